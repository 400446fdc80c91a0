#include "core/strings.h"

#include "core/encoding.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

TEST(Strings, SplittingKeepsEmptyPartsAndAListDoesNot) {
  EXPECT_THAT(split_at(",a,,b;", ",;"), testing::ElementsAre("", "a", "", "b", ""));
  EXPECT_THAT(split_at("", ","), testing::ElementsAre(""));
  EXPECT_THAT(split_list(" a,\tb ,, c\n"), testing::ElementsAre("a", "b", "c"));
  EXPECT_THAT(split_list("a b; ;c", ";"), testing::ElementsAre("a b", "c"));
}

TEST(Strings, AReplacementIsNotSearchedAgain) {
  EXPECT_EQ(replace_all("a,b,", ",", ",,"), "a,,b,,");
  EXPECT_EQ(trim(" \t a b \r\n"), "a b");
  EXPECT_EQ(trim(" "), "");
}

TEST(Strings, AnIntegerHasOneSignAndFits) {
  EXPECT_EQ(to_integer(" +12 "), 12);
  EXPECT_EQ(to_integer("-9223372036854775808"), INT64_MIN);
  for (const char* text : {"", "+", "+-1", "++1", "1 2", "1.0", "0x1", "9223372036854775808"}) {
    EXPECT_EQ(to_integer(text), std::nullopt) << text;
  }
}

TEST(Encoding, Utf16ShowsByItsMarkOrByItsZeros) {
  using namespace std::string_view_literals;
  EXPECT_STREQ(detect_utf16("\xfe\xff")->encoding, "UTF-16BE");
  EXPECT_EQ(detect_utf16("\xff\xfe<\0"sv)->mark_size, 2U);
  EXPECT_STREQ(detect_utf16("<\0a\0"sv)->encoding, "UTF-16LE");
  EXPECT_EQ(detect_utf16("\0<\0a"sv)->mark_size, 0U);
  EXPECT_FALSE(detect_utf16("<a/>"));
  EXPECT_FALSE(detect_utf16("\0\0\0\0"sv));
}

}  // namespace
}  // namespace prostore
