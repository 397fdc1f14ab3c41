// Parses JSON, validates it against a schema, and writes it back.
#include "workload.h"
#include <rapidjson/prettywriter.h>
#include <rapidjson/schema.h>

using namespace rapidjson;

static const char rules[] = R"({"type": "array", "items": {"required": ["id", "name"],
  "properties": {"id": {"type": "integer", "minimum": 0}, "name": {"maxLength": 40},
                 "load": {"anyOf": [{"type": "string"}, {"maximum": 0}]}}}})";

int main() {
  const char *text = json_records(200);
  SchemaDocument schema(Document().Parse(rules));
  StringBuffer written;
  for (int round = 0; round < 10; round++) {
    Document records;
    require(!records.Parse(text).HasParseError(), "parse");
    SchemaValidator validator(schema);
    require(records.Accept(validator), "validate");
    written.Clear();
    PrettyWriter<StringBuffer> writer(written);
    records.Accept(writer);
  }
  printf("%08x\n", checksum(written.GetString(), written.GetSize()));
}
