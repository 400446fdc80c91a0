#include "lab/traces/conversion.h"

#include "tests/support/trace_test.h"

namespace prostore {
namespace {

using testing::Contains;
using testing::EndsWith;

const std::string kTwoDevices =
    "0,7 0 1 0.000000000 1 D R 8 + 8 [x]\n"
    "0,7 0 2 0.000250000 0 C R 8 + 8 [0]\n"
    "0,3 0 3 0.001000400 1 D FWS 4096 + 16 [x]\n"
    "0,7 0 4 0.002000000 1 D D 2048 + 2048 [x]\n";

struct ConversionTest : TraceTest {
  std::string convert(const std::string& text, const std::string& output,
                      const std::vector<Assignment>& flags = {}) {
    Conversion conversion;
    Settings settings;
    conversion.declare(settings);
    for (const Assignment& flag : flags) {
      settings.apply(flag);
    }
    conversion.prepare_for(output);
    std::ostringstream out;
    notes = conversion.run(write_file(folder.path() / "in", text), out);
    return out.str();
  }
  std::vector<std::string> placed(const std::string& text, const std::vector<Assignment>& flags) {
    options.with_flushes_and_trims = true;
    return lines_of(read(convert(text, "out", flags)));
  }
  std::string refusal_with(const std::vector<Assignment>& flags, const std::string& output = "o") {
    return error_from([&] { convert(kTwoDevices, output, flags); });
  }
};

TEST_F(ConversionTest, WritesAndReadsTheStoredIolog) {
  EXPECT_EQ(convert(kTwoDevices, "out.iolog"), read_file(fixture("converted-v1.iolog")));
  options.with_flushes_and_trims = true;
  EXPECT_THAT(lines_of(read_path(fixture("converted-v1.iolog"))),
              ElementsAre("0 d0 read 4096+4096", "1000000 d1 flush 0+0",
                          "1000000 d1 write 2097152+8192", "2000000 d0 trim 1048576+1048576"));
}

TEST_F(ConversionTest, WritesAndReadsTheStoredMsrForm) {
  EXPECT_EQ(convert(kTwoDevices, "out.CSV"), read_file(fixture("converted-v1.csv")));
  EXPECT_THAT(notes, AllOf(Contains(HasSubstr("left out 1 flush and 1 trim")),
                           Contains(HasSubstr("a response of 0 for 1 request"))));
  EXPECT_THAT(lines_of(read_path(fixture("converted-v1.csv"))),
              ElementsAre("0 d7 read 4096+4096 in 250000", "1000400 d3 write 2097152+8192 in 0"));
}

TEST_F(ConversionTest, GapsOfNanosecondsAreNotRoundedAway) {
  std::string text;
  for (int request = 0; request <= 1000; ++request) {
    text += fmt::format("{} 0 0 8 1\n", request * 400);
  }
  EXPECT_EQ(read(convert(text, "out", {{"time-unit", "ns"}})).back().time, 400us);
}

TEST_F(ConversionTest, SelectsAndMapsDevices) {
  EXPECT_EQ(convert(kTwoDevices, "o.csv", {{"devices", "3"}}), "0,host0,3,Write,2097152,8192,0\n");
  EXPECT_EQ(convert(kTwoDevices, "o.csv", {{"devices", "3:5"}}),
            "0,host0,5,Write,2097152,8192,0\n");
  EXPECT_THAT(convert(kTwoDevices, "o", {{"luns", "1"}, {"target", "/x"}}),
              EndsWith(" /x trim 1048576 1048576\n2001 /x close\n"));
  EXPECT_THAT(notes, Contains(HasSubstr("share the addresses of 1 LUN")));
}

TEST_F(ConversionTest, NeverMergesDevicesUnasked) {
  EXPECT_THAT(refusal_with({{"target", "/x"}}), HasSubstr("merge them with --luns 1"));
}

TEST_F(ConversionTest, AWrappedTrimIsCutAndNotMovedOverOtherData) {
  EXPECT_THAT(placed("fio version 2 iolog\nf trim 1572864 4194304\nf read 2096640 1024\n",
                     {{"size", "1M"}}),
              ElementsAre("0 d0 trim 524288+524288", "0 d0 read 1047552+1024"));
}

TEST_F(ConversionTest, ScalingShrinksATrimAndKeepsARunAcrossAFlush) {
  EXPECT_THAT(placed("fio version 2 iolog\nf write 1048576 8192\nf sync 0 0\n"
                     "f trim 2097152 2097152\nf write 1056768 4096\n",
                     {{"size", "1M"}, {"oversize", "scale"}}),
              ElementsAre("0 d0 write 262144+8192", "0 d0 flush 0+0", "0 d0 trim 524288+524288",
                          "0 d0 write 270336+4096"));
}

TEST_F(ConversionTest, AClosedLoopGetsTheTimesOfItsDrive) {
  EXPECT_EQ(read(convert("R x 0 8 100.0 50.0\nW x 8 8 10.0 0.0\n", "o"))[1].time, 150us);
}

TEST_F(ConversionTest, RefusesSettingsThatWouldDoNothingOrMislead) {
  EXPECT_THAT(refusal_with({{"devices", "9"}}), HasSubstr("no request is left"));
  EXPECT_THAT(refusal_with({{"oversize", "scale"}}), HasSubstr("give --size"));
  EXPECT_THAT(refusal_with({{"target", "a b{}"}}), HasSubstr("without spaces"));
  EXPECT_THAT(refusal_with({}, "out.csv.gz"), HasSubstr("pipe it to the compressor"));
}

}  // namespace
}  // namespace prostore
