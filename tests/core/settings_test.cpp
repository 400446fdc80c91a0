#include "core/settings.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct SettingsTest : testing::Test {
  enum class Colour { kRed, kGreen };

  SettingsTest() {
    settings.declare("cache.size", size, {4_KiB, 1_GiB}, "");
    settings.declare("cache.write-back", write_back, "");
    settings.declare_choice("colour", colour, {"red", "green"}, "");
  }

  Bytes size = 1_MiB;
  bool write_back = false;
  Colour colour = Colour::kRed;
  Settings settings;
};

TEST_F(SettingsTest, KeysIgnoreLetterCaseAndUnderscores) {
  settings.apply({"Cache.Write_Back", "on", ""});
  settings.apply({"colour", "GREEN", ""});
  EXPECT_TRUE(write_back);
  EXPECT_EQ(settings.at("colour").get(), "green");
}

TEST_F(SettingsTest, ABadValueNamesThePlaceAndTheRangeAndChangesNothing) {
  EXPECT_EQ(error_from([&] {
              settings.apply({"cache.size", "2G", "a.xml:7"});
            }),
            "a.xml:7: cache.size: 2G is out of range; give a value from 4KiB to 1GiB");
  EXPECT_EQ(size, 1_MiB);
}

TEST_F(SettingsTest, AnUnknownKeyGetsItsNeighbours) {
  EXPECT_THAT(error_from([&] { settings.at("cache.sise"); }),
              HasSubstr("choose from cache.size, cache.write-back"));
  EXPECT_THAT(error_from([&] { settings.at("nothing"); }),
              HasSubstr("choose from cache.*, colour"));
}

TEST_F(SettingsTest, AnUnknownChoiceGetsTheChoices) {
  EXPECT_EQ(error_from([&] {
              settings.apply({"colour", "blue", "--colour"});
            }),
            "--colour: \"blue\" is unknown; choose from red, green");
}

TEST_F(SettingsTest, AValueTooLargeForItsTypeGetsTheSettingsOwnLimit) {
  EXPECT_EQ(error_from([&] {
              settings.apply({"cache.size", "2000P", "--set"});
            }),
            "--set: cache.size: \"2000P\" is too large; give at most 1GiB");
}

}  // namespace
}  // namespace prostore
