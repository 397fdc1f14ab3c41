// Bank transfers that throw half-way. Destructors and handlers read what a
// callee stored just before it threw, and undo it.
#include "workload.h"
#include <map>
#include <memory>
#include <stdexcept>
#include <string>

#define HELPER __attribute__((noinline))

namespace {

int open_transactions, stage;
long fees, rollbacks, stages_reached;

struct Overdrawn : std::runtime_error {
  explicit Overdrawn(long missing) : std::runtime_error("overdrawn"), missing(missing) {}
  long missing;
};

struct Account {
  virtual ~Account() = default;
  HELPER virtual void withdraw(long amount) {
    balance -= amount;
    if (balance < 0)
      throw Overdrawn(-balance);
  }
  long balance = 1000;
};

struct Savings : Account {
  HELPER void withdraw(long amount) override {
    stage = 2;
    fees++;
    Account::withdraw(amount + 1);
    stage = 1;
  }
};

struct Transaction {
  HELPER explicit Transaction(Account &account) : account(account), before(account.balance) {
    open_transactions++;
  }
  HELPER ~Transaction() {
    open_transactions--;
    if (!committed) {
      account.balance = before;
      rollbacks++;
    }
  }
  Account &account;
  long before;
  bool committed = false;
};

std::map<std::string, std::unique_ptr<Account>> accounts;

std::string name(unsigned number) { return "account " + std::to_string(number); }

HELPER void transfer(unsigned from, unsigned to, long amount) {
  stage = 0;
  Transaction transaction(*accounts.at(name(from)));
  stage = 1;
  try {
    transaction.account.withdraw(amount);
  } catch (const Overdrawn &) {
    fees += open_transactions;
    throw;
  }
  stage = 3;
  accounts.at(name(to))->balance += amount;
  transaction.committed = true;
  stage = 0;
}

} // namespace

int main() {
  for (unsigned i = 0; i < 50; i++)
    accounts[name(i)] = i % 3 ? std::make_unique<Account>() : std::make_unique<Savings>();
  uint32_t state = 1;
  long missing = 0, unknown = 0;
  for (int i = 0; i < 25000; i++) {
    unsigned from = random_below(&state, 51), to = random_below(&state, 51);
    stage = 0;
    try {
      transfer(from, to, random_below(&state, 100));
    } catch (const Overdrawn &error) {
      missing += error.missing;
    } catch (const std::out_of_range &) {
      unknown++;
    }
    stages_reached += stage;
  }
  require(open_transactions == 0 && rollbacks > 0, "unwinding");
  printf("missing %ld, unknown %ld, fees %ld, rollbacks %ld, stages %ld\n", missing, unknown, fees,
         rollbacks, stages_reached);
}
