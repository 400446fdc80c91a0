#include "core/xml.h"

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

TEST(Xml, RefusesALaterVersion) {
  EXPECT_THAT(refusal("<top version='2'/>"), HasSubstr("reads up to version 1"));
}

TEST(Xml, RefusesDeepNesting) {
  std::string xml = "<top>";
  for (int depth = 0; depth < 100'000; ++depth) {
    xml += "<a>";
  }
  EXPECT_THAT(refusal(xml), HasSubstr("nest too deeply"));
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
