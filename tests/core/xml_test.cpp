#include "core/xml.h"

#include <absl/strings/str_replace.h>

#include "core/text_file.h"
#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

constexpr XmlFormat kFormat{.root = "top", .version = 1, .repeated = "item"};

std::vector<std::string> read(std::string_view xml) {
  std::vector<std::string> lines;
  for (const Assignment& assignment : parse_xml(xml, "f.xml", kFormat)) {
    lines.push_back(assignment.origin + " " + assignment.key + "=" + assignment.value);
  }
  return lines;
}

std::string refusal(std::string_view xml) {
  return error_from([&] { read(xml); });
}

TEST(Xml, TheRepeatedElementIsNumbered) {
  EXPECT_THAT(read("<top><item/>\n<ITEM a='1'><b>2</b></ITEM></top>"),
              ElementsAre("f.xml:1 item.1=", "f.xml:2 item.2=", "f.xml:2 item.2.a=1",
                          "f.xml:2 item.2.b=2"));
}

TEST(Xml, AttributesAndElementsBothSpellKeys) {
  EXPECT_THAT(read("<top version='1' a='1'>\n<B c='2'>\n<d_e> 3 <!-- why --></d_e></B><f/></top>"),
              ElementsAre("f.xml:1 a=1", "f.xml:2 b.c=2", "f.xml:3 b.d-e=3", "f.xml:3 f="));
}

TEST(Xml, EachMistakeNamesItsLine) {
  EXPECT_THAT(refusal("<top>\n<a>\n</b></top>"), HasSubstr("f.xml:2: bad XML"));
  EXPECT_THAT(refusal("<top>\n\n<a b=1/></top>"), HasSubstr("f.xml:3: bad XML"));
  EXPECT_THAT(refusal("\n<other/>"), HasSubstr("f.xml:2: expected <top>"));
  EXPECT_THAT(refusal("<top/>\n<a/>"), HasSubstr("f.xml:2: <a> is outside the root"));
  EXPECT_THAT(refusal("<top a='1'>\n<a>2</a></top>"),
              HasSubstr("f.xml:2: a is also set on line 1"));
  EXPECT_THAT(refusal("<top>oops</top>"), HasSubstr("f.xml:1: stray text"));
  EXPECT_THAT(refusal(""), HasSubstr("f.xml:1: bad XML"));
  EXPECT_THAT(refusal(std::string("<top/>\n\0", 8)), HasSubstr("f.xml:2: a NUL byte"));
}

TEST(Xml, IsReadInTheEncodingThatItDeclaresUnlessItIsUtf8) {
  const TemporaryDirectory folder;
  const auto saved = [&](const std::string& encoding, const std::string& text) {
    return read_text_file(write_file(folder.path() / "f.xml",
                                     "<?xml version='1.0' encoding='" + encoding + "'?>" + text));
  };
  EXPECT_THAT(saved("windows-1252", "<a>Zo\xeb</a>"), HasSubstr("Zoë"));
  EXPECT_THAT(saved("windows-1252", "<a>Zoë</a>"), HasSubstr("Zoë"));
  EXPECT_THAT(error_from([&] { saved("runes", "<a>\xeb</a>"); }), HasSubstr("save the file as"));
}

TEST(Xml, OnceReadItDeclaresUtf8) {
  const TemporaryDirectory folder;
  const auto saved = [&](const std::string& text) {
    return read_text_file(write_file(folder.path() / "f.xml", text));
  };
  const auto declaring = [](const std::string& encoding) {
    return "<?xml version='1.0' encoding='" + encoding + "'?><a>Zo";
  };
  const std::string expected = declaring("UTF-8") + "ë</a>";
  EXPECT_EQ(saved(declaring("windows-1252") + "\xeb</a>"), expected);
  EXPECT_EQ(saved(declaring("windows-1252") + "ë</a>"), expected);
  EXPECT_EQ(saved("\xef\xbb\xbf" + declaring("UTF-16") + "ë</a>"), "\xef\xbb\xbf" + expected);
  std::string utf16 = "\xff\xfe";
  for (const char letter : declaring("UTF-16") + "\xeb</a>") {
    utf16 += {letter, '\0'};
  }
  EXPECT_EQ(saved(utf16), expected);
}

TEST(Xml, RefusesALaterVersion) {
  EXPECT_THAT(refusal("<top version='2'/>"), HasSubstr("reads up to version 1"));
}

// A # in `pattern` stands for the number of its copy.
std::string copies(int count, const std::string& pattern) {
  std::string text;
  for (int number = 0; number < count; ++number) {
    text += absl::StrReplaceAll(pattern, {{"#", std::to_string(number)}});
  }
  return text;
}

TEST(Xml, EachLimitCanBeReachedButNotPassed) {
  const auto check = [](int limit, const auto& make_body, const char* cause) {
    EXPECT_THAT(refusal("<top>" + make_body(limit) + "</top>"), IsEmpty());
    EXPECT_THAT(refusal("<top>" + make_body(limit + 1) + "</top>"), HasSubstr(cause));
  };
  check(
      16, [](int deep) { return copies(deep - 1, "<a>") + copies(deep - 1, "</a>"); },
      "nest too deeply, over 16");
  check(
      256, [](int count) { return "<a" + copies(count, " b#='\">'") + "/>"; },
      "over 256 attributes");
  check(
      256, [](int length) { return "<a " + std::string(length - 2, 'b') + "='1'/>"; },
      "a key of over 256 characters");
  check(
      4096, [](int count) { return copies(count, "<item/>"); }, "over 4096 <item> elements");
  check(
      100'000, [](int count) { return copies(count, "<a#/>"); }, "over 100000 values");
}

TEST(Xml, RefusesEndlessNesting) {
  EXPECT_THAT(refusal("<top>" + copies(100'000, "<a>")), HasSubstr("nest too deeply, over 16"));
}

TEST(Xml, RefusesEntitiesAndReferencesToNoCharacter) {
  for (const char* declarations : {"<!ENTITY a 'b'>", "<!ELEMENT top ANY><!ENTITY a SYSTEM 'b'>"}) {
    EXPECT_THAT(refusal("\n<!DOCTYPE top [" + std::string(declarations) + "]><top a='&a;'/>"),
                HasSubstr("f.xml:2: bad XML: entities are not expanded"));
  }
  for (const std::string reference : {"&#", "&#0;", "&#x110000;", "&#4294967361;", "&#6 5;"}) {
    EXPECT_THAT(refusal("<top a='1" + reference + "'/>"), HasSubstr("names no character"));
    EXPECT_THAT(refusal("<top><a>" + reference + "</a></top>"), HasSubstr("names no character"));
  }
  EXPECT_THAT(read("<!DOCTYPE top><top a='&#65;&#xe9;'><!-- it's <!ENTITY &# -->"
                   "<b><![CDATA[\"&#]]></b><c>it's a && b</c></top>"),
              ElementsAre("f.xml:1 a=Aé", "f.xml:1 b=\"&#", "f.xml:1 c=it's a && b"));
}

TEST(Xml, ReadsFilesAsWindowsSavesThem) {
  const TemporaryDirectory folder;
  const std::string xml = "<?xml version=\"1.0\"?>\r\n<top>\r\n<a>1</a></top>\r\n";
  std::string little = "\xff\xfe";
  std::string big = "\xfe\xff";
  for (const char letter : xml) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  for (const std::string& saved : {"\xef\xbb\xbf" + xml, little, big}) {
    EXPECT_THAT(read(read_text_file(write_file(folder.path() / "f.xml", saved))),
                ElementsAre("f.xml:3 a=1"));
  }
}

TEST(Xml, RefusesAFileThatIsMissingOrEndless) {
  EXPECT_THAT(error_from([] { read_text_file("/no/such.xml"); }),
              HasSubstr("/no/such.xml: No such"));
  EXPECT_THAT(error_from([] { read_text_file("/dev/zero"); }), HasSubstr("larger than 4MiB"));
  EXPECT_THAT(error_from([] { read_text_file("/"); }), HasSubstr("Is a directory"));
}

TEST(Xml, WhatItWritesReadsBack) {
  const std::vector<Assignment> values = {{"a", "<&\">", ""}, {"b.c", "1", ""}, {"b.d", "2", ""}};
  EXPECT_THAT(read(to_xml(values, kFormat)),
              ElementsAre("f.xml:2 a=<&\">", "f.xml:4 b.c=1", "f.xml:5 b.d=2"));
}

}  // namespace
}  // namespace prostore
