#include "core/text.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

TEST(Text, BareLettersAreBinaryAndSiUnitsDecimal) {
  EXPECT_EQ(parse<Bytes>("64M"), 64_MiB);
  EXPECT_EQ(parse<Bytes>(" 8 gib "), 8_GiB);
  EXPECT_EQ(parse<Bytes>("1.5k"), Bytes{1536});
  EXPECT_EQ(parse<Bytes>("8TB"), Bytes{8'000'000'000'000});
  EXPECT_EQ(parse<Bytes>("1152921504606846975"), kLargestSize - Bytes{1});
}

TEST(Text, RefusesWhatIsNotASize) {
  for (const char* text : {"", "M", "-1", "4k?", "1,5G", "1.2.3M", "1e3", "0x10", "."}) {
    EXPECT_THAT(error_from([&] { parse<Bytes>(text); }), HasSubstr("is not a size")) << text;
  }
}

TEST(Text, ATimeNeedsItsUnitUnlessItIsZero) {
  EXPECT_EQ(parse<Duration>("140ms"), 140ms);
  EXPECT_EQ(parse<Duration>("0.25 µs"), 250ns);
  EXPECT_EQ(parse<Duration>("0"), 0s);
  EXPECT_THAT(error_from([] { parse<Duration>("140"); }), HasSubstr("with its unit"));
}

TEST(Text, SwitchesTakeTheUsualWords) {
  for (const char* text : {"on", "ON", "true", "yes", "1"}) {
    EXPECT_TRUE(parse<bool>(text)) << text;
  }
  for (const char* text : {"off", "False", "no", "0"}) {
    EXPECT_FALSE(parse<bool>(text)) << text;
  }
  EXPECT_THAT(error_from([] { parse<bool>("maybe"); }), HasSubstr("on or off"));
}

TEST(Text, RefusesNumbersThatAreNotFiniteOrNotWhole) {
  EXPECT_THAT(error_from([] { parse<double>("nan"); }), HasSubstr("not a number"));
  EXPECT_THAT(error_from([] { parse<int>("1.5"); }), HasSubstr("not a whole number"));
  EXPECT_THAT(error_from([] { parse<double>("inf"); }), HasSubstr("not a number"));
}

TEST(Text, ANumberOfAnyKindThatIsTooLargeGetsItsLimit) {
  EXPECT_EQ(error_from([] { parse<Duration>("10000000h"); }),
            "\"10000000h\" is too large; give at most 320255h");
  EXPECT_THAT(error_from([] { parse<Bytes>("2000P"); }),
              HasSubstr("is too large; give at most 1024PiB"));
  EXPECT_THAT(error_from([] { parse<Bytes>(std::string(6000, '9')); }), HasSubstr("too large"));
  EXPECT_THAT(error_from([] { parse<int>("99999999999"); }),
              HasSubstr("is too large; give at most 2147483647"));
  EXPECT_THAT(error_from([] { parse<int>("-99999999999"); }),
              HasSubstr("is too small; give at least -2147483648"));
  EXPECT_THAT(error_from([] { parse<double>("1e999"); }),
              HasSubstr("is too large; give at most 1.79"));
}

TEST(Text, PrintsTheLargestExactUnit) {
  EXPECT_EQ(to_text(2_MiB), "2MiB");
  EXPECT_EQ(to_text(Bytes{146'000'000'000}), "146GB");
  EXPECT_EQ(to_text(Bytes{513}), "513");
  EXPECT_EQ(to_text(Duration{4700us}), "4700us");
  EXPECT_EQ(to_text(Duration{120s}), "2min");
}

}  // namespace
}  // namespace prostore
