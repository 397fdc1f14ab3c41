// Parses JSON into values, edits them, and writes them back.
#include "workload.h"
#include <nlohmann/json.hpp>

int main() {
  std::string text = json_records(200);
  for (int indent = -1; indent < 5; indent++) {
    nlohmann::json records = nlohmann::json::parse(text);
    for (auto &record : records)
      record["tags"].push_back(record["id"].get<int>() + indent);
    text = records.dump(indent);
  }
  printf("%08x\n", checksum(text.data(), text.size()));
}
