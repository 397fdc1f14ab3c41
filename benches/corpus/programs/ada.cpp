// Parses, resolves and edits URLs, some with international host names.
#include "ada.h"
#include "workload.h"
#include <algorithm>

int main() {
  const char *text = expand("",
                            "https://@:@\x01www.@.example:%/@/../@ %/./x?@=%&q=a b#@\n"
                            "HTTP://B\xc3\xbc" "cher.@.example/@\nws://0x7f.%/@\n"
                            "http://[2001:db8::%]:80/@\nfile:///C|/@/%\n../@/%?@\n",
                            50, "");
  std::string urls = text;
  std::replace(urls.begin(), urls.end(), '\x01', '@');
  auto base = ada::parse<ada::url_aggregator>("https://base.example/a/b/c");
  for (int round = 0; round < 35; round++) {
    size_t bytes = 0;
    for (size_t at = 0, end; (end = urls.find('\n', at)) != urls.npos; at = end + 1) {
      auto url = ada::parse(std::string_view(urls).substr(at, end - at), &*base);
      require(url.has_value(), "parse");
      url->set_port("8080");
      url->set_search("round=next one");
      bytes += url->get_href().size() + url->get_origin().size();
    }
    printf("%zu bytes\n", bytes);
  }
}
