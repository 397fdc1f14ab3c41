// The assertions of libstdc++ go.
//
// DEFINE: %{cc} = clang++ -std=c++20 -O2 -D_GLIBCXX_ASSERTIONS -S -emit-llvm %s -o -
// RUN: %{cc} -fpass-plugin=%plugin | FileCheck %s --implicit-check-not=glibcxx_assert_fail \
// RUN:   --implicit-check-not=throw_out_of_range
// RUN: %{cc} | FileCheck %s --check-prefix=PLAIN
// CHECK: define
// PLAIN-COUNT-4: call void @{{.*}}glibcxx_assert_fail

#include <array>
#include <span>
#include <string_view>
#include <vector>

size_t compact(std::vector<int> &items) {
  size_t kept = 0;
  for (size_t i = 0; i < items.size(); i++)
    if (items[i]) items[kept++] = items[i];
  return kept;
}

size_t lower_bound(const std::vector<int> &keys, int key) {
  size_t low = 0, high = keys.size();
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (keys[middle] < key) low = middle + 1; else high = middle;
  }
  return low;
}

std::string_view trim(std::string_view text) {
  size_t first = 0, end = text.size();
  while (first < end && text[first] == ' ') first++;
  while (end > first && text[end - 1] == ' ') end--;
  return text.substr(first, end - first);
}

void ring(char item, bool (*wants)(const char *)) {
  std::array<char, 10> room;
  for (size_t at = 0; wants(room.data());) {
    room[at] = item;
    if (++at == room.size()) at = 0;
  }
}

bool is_palindrome(std::span<const char> text) {
  for (size_t i = 0; i < text.size() / 2; i++)
    if (text[i] != text[text.size() - 1 - i]) return false;
  return true;
}
