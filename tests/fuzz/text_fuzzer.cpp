// Values with their units, the decoding of text files, and XML as settings.
#include "core/text_file.h"
#include "core/xml.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {
namespace {

template <class T>
void test_value(std::string_view text) {
  attempt([text] {
    const T value = parse<T>(text);
    require(must([value] { return parse<T>(to_text(value)); }) == value, "a value reads back");
  });
}

void test_xml(const std::string& text) {
  constexpr XmlFormat kFormat{.root = "top", .version = 2, .repeated = "item group.item"};
  for (const Assignment& assignment : parse_xml(text, "f.xml", kFormat)) {
    const std::vector<Assignment> one{{"key", assignment.value}};
    const auto again = must([&] { return parse_xml(to_xml(one, kFormat), "g.xml", kFormat); });
    // XML reads any line end as a line feed.
    require(
        again.at(0).value == assignment.value || assignment.value.find('\r') != std::string::npos,
        "a value reads back from XML");
  }
}

}  // namespace

void test(std::string_view input) {
  test_value<bool>(input);
  test_value<int>(input);
  test_value<double>(input);
  test_value<Bytes>(input);
  test_value<Duration>(input);
  attempt([input] { parse_assignment(input, "--set"); });
  test_xml(read_text_file(save("f.xml", input)));
}

}  // namespace prostore::fuzz
