/* Fills, indexes, joins, updates and checks an in-memory database. */
#include "sqlite3.h"
#include "workload.h"

static const char script[] =
    "CREATE TABLE customer(id INTEGER PRIMARY KEY, name TEXT UNIQUE, region INT, spent INT);"
    "CREATE TABLE sale(id INTEGER PRIMARY KEY, customer INT, amount INT, note TEXT);"
    "CREATE TRIGGER tally AFTER INSERT ON sale BEGIN"
    "  UPDATE customer SET spent = spent + new.amount WHERE id = new.customer; END;"
    "CREATE VIEW n AS WITH RECURSIVE c(i) AS"
    "  (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 3000) SELECT i FROM c;"
    "INSERT INTO customer SELECT i, printf('c%05x', i * 7919), i % 7, 0 FROM n LIMIT 400;"
    "INSERT INTO sale SELECT i, i * 31 % 400 + 1, i * i % 997, hex(i * 104729) FROM n;"
    "CREATE INDEX by_customer ON sale(customer, amount);"
    "ANALYZE;"
    "SELECT region, count(*), sum(amount), max(note) FROM sale"
    "  JOIN customer ON customer.id = customer GROUP BY region;"
    "SELECT name, spent, rank() OVER (PARTITION BY region ORDER BY spent DESC) AS r"
    "  FROM customer ORDER BY r, name LIMIT 10;"
    "BEGIN; DELETE FROM sale WHERE amount % 3 = 0; SELECT count(*) FROM sale; ROLLBACK;"
    "UPDATE sale SET note = replace(note, '3', 'three') WHERE note LIKE '%35%';"
    "SELECT sum(json_extract(json_object('a', amount, 'n', note), '$.a')) FROM sale;"
    "SELECT count(DISTINCT substr(note, 1, 9)) FROM sale"
    "  WHERE customer IN (SELECT id FROM customer WHERE spent > 3500);"
    "PRAGMA integrity_check;";

static int print_row(void *unused, int columns, char **values, char **names) {
  for (int i = 0; i < columns; i++)
    printf("%s%c", values[i] ? values[i] : "NULL", i + 1 < columns ? '|' : '\n');
  return 0;
}

int main(void) {
  sqlite3 *db;
  require(sqlite3_open(":memory:", &db) == SQLITE_OK, "open");
  int status = sqlite3_exec(db, script, print_row, NULL, NULL);
  require(status == SQLITE_OK, sqlite3_errmsg(db));
  /* One statement at a time, to give the parser and the planner their share. */
  for (int i = 1; i <= 300; i++) {
    char *query = sqlite3_mprintf("SELECT name, min(amount) FROM customer c, sale s"
                                  " WHERE s.customer = c.id AND c.id = %d", i);
    require(sqlite3_exec(db, query, print_row, NULL, NULL) == SQLITE_OK, query);
    sqlite3_free(query);
  }
  return sqlite3_close(db);
}
