#include "lab/traces/trace_reader.h"

#include <sys/stat.h>

#include <thread>

#include "lab/traces/formats/row.h"
#include "lab/traces/time_sorter.h"
#include "tests/support/trace_test.h"

namespace prostore {
namespace {

const std::string kFirst = "128166386783630075,hm,0,Write,3164164096,40960,2896";
const std::string kSecond = "128166386783630308,hm,0,Read,512,4096,2663";
const std::string kHeader = "Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime";

std::string utf16(const std::string& ascii, bool little_endian) {
  std::string wide;
  for (const char letter : ascii) {
    wide += little_endian ? std::string{letter, '\0'} : std::string{'\0', letter};
  }
  return wide;
}

std::string repeated(const std::string& line, std::size_t count) {
  std::string text;
  for (; count > 0; --count) {
    text += line;
  }
  return text;
}

using TraceReaderTest = TraceTest;

TEST_F(TraceReaderTest, MsrTicksAreExactThoughADoubleWouldRoundThem) {
  const Records records = read(kFirst + "\n" + kSecond);
  ASSERT_EQ(records.size(), 2U);
  EXPECT_EQ(records[0].op, Op::kWrite);
  EXPECT_EQ(records[0].offset, Bytes{3164164096});
  EXPECT_EQ(records[0].size, 40_KiB);
  EXPECT_EQ(records[0].measured, 289'600ns);
  EXPECT_EQ(records[1].time, 23'300ns);
  EXPECT_THAT(notes, IsEmpty());
}

TEST_F(TraceReaderTest, TheSameDiskNumberOnAnotherHostIsAnotherDevice) {
  const Records records = read("1,a,2,Read,0,512,1\n2,b,2,Read,0,512,1\n3,A,2,Read,0,512,1\n");
  EXPECT_EQ(records[1].device, 1002);
  EXPECT_EQ(records[2].device, 2);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("2 hosts")));
}

TEST_F(TraceReaderTest, DiskSimCountsSectorsAndMillisecondsAndBitZeroMeansRead) {
  const Records records = read("13.191135\t30\t8\t5\t1\n  17.829285 20 0 6 1a\n1.8e1 0 0 1 3\n");
  EXPECT_EQ(records[0].device, 30);
  EXPECT_EQ(records[0].offset, 4_KiB);
  EXPECT_EQ(records[0].size, Bytes{2560});
  EXPECT_EQ(records[1].time, 4'638'150ns);
  EXPECT_EQ(records[1].op, Op::kWrite);
  EXPECT_EQ(records[2].time, 4'808'865ns);
  EXPECT_EQ(records[2].op, Op::kRead);
}

TEST_F(TraceReaderTest, SpcCountsSectorsAndSecondsAndKeepsEqualTimesInOrder) {
  EXPECT_THAT(lines_of(read("2,8,512,W,0.5\n0,1,8192,r,0.5\n1,0,512,R,0.500000001\n")),
              ElementsAre("0 d2 write 4096+512", "0 d0 read 512+8192", "1 d1 read 0+512"));
}

TEST_F(TraceReaderTest, AlibabaCountsBytesAndMicrosecondsSince1970) {
  EXPECT_THAT(lines_of(read("device_id,opcode,offset,length,timestamp\n"
                            "419,W,8792731648,16384,1577808144360767\n"
                            "725,R,512,4096,1577808144360813\n")),
              ElementsAre("0 d419 write 8792731648+16384", "46000 d725 read 512+4096"));
  EXPECT_THAT(refusal_of("419,W,0,512,1.57781E+15\n"), HasSubstr("rounded by a spreadsheet"));
}

TEST_F(TraceReaderTest, RowsComeInOrderOfTimeAsFarAsTheWindowReaches) {
  EXPECT_THAT(lines_of(read("0,R,0,512,5\n1,R,0,512,3\n2,R,0,512,5\n")),
              ElementsAre("0 d1 read 0+512", "2000 d0 read 0+512", "2000 d2 read 0+512"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("moved 1 request into order")));

  EXPECT_EQ(read(repeated("0,R,0,512,5\n", kTraceWindow) + "0,R,0,512,3\n").back().time, 0ns);
  const Records late = read(repeated("0,R,0,512,5\n", kTraceWindow + 1) + "0,R,0,512,3\n");
  EXPECT_EQ(std::ranges::min(late, {}, &TraceRecord::time).time, -2us);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("left 1 request out of order")));
}

TEST_F(TraceReaderTest, ALargeTraceIsNotLoadedWhole) {
  write_file(path, repeated("0,R,0,512,5\n", 2 * kTraceWindow) + "broken\n");
  EXPECT_EQ(TraceReader::open(path, options)->next()->size, kSectorSize);
  EXPECT_THAT(error_from([&] { read_path(path); }), HasSubstr("t.csv:131073: "));
}

TEST_F(TraceReaderTest, WarnsOfSectorsWhereBytesBelong) {
  read("1,h,0,Read,2048,8,1\n2,h,0,Read,2056,8,1\n");
  EXPECT_THAT(notes, ElementsAre(HasSubstr("if they count sectors")));
}

// A trace without a header gives one, and its view points nowhere.
TEST(TraceRow, AnAbsentLineHasNoFields) {
  Row row;
  for (const char separator : Row::kSeparators) {
    row.split({}, separator);
    EXPECT_EQ(row.size(), 0U);
  }
}

TEST_F(TraceReaderTest, ReadsNumbersOfEveryLength) {
  std::string digits;
  for (const char digit : std::string("987654321012345678")) {
    digits += digit;
    EXPECT_EQ(read("0,R," + digits + ",512,5")[0].offset.count(), std::stoll(digits));
    for (const char* stray : {":", "/", "\xb9"}) {
      EXPECT_THAT(refusal_of("0,R," + digits + stray + "1,512,5"), HasSubstr("not a number"));
    }
  }
}

TEST_F(TraceReaderTest, AValidateTraceIsAClosedLoop) {
  const Records records = read("R Miss  564347     2     14095.370     13876.270\n");
  EXPECT_EQ(records[0].measured, 14'095'370ns);
  EXPECT_EQ(records[0].think, 13'876'270ns);
}

TEST_F(TraceReaderTest, TimesThatMayBeNanosecondsNeedTheirUnit) {
  const std::string mqsim = "938513000 4 264719034 16 0\n938828000 3 197570570 16 0\n";
  EXPECT_THAT(refusal_of(mqsim), AllOf(HasSubstr("t.csv:1: "), HasSubstr("--time-unit ns")));
  EXPECT_EQ(read("0 0 0 8 1\n20 0 8 8 1\n")[1].time, 20ms);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("read as milliseconds")));

  options.time_unit = TraceOptions::TimeUnit::kNanoseconds;
  EXPECT_EQ(read(mqsim)[1].time, 315us);
  EXPECT_THAT(refusal_of(kFirst), HasSubstr("leave out --time-unit"));
}

TEST_F(TraceReaderTest, AFileAsPeopleSaveItReadsAsACleanOne) {
  const std::string clean = kFirst + "\n" + kSecond + "\n";
  const std::vector<std::string> texts = {
      "\xef\xbb\xbf" + clean,
      "\xff\xfe" + utf16(clean, true),
      "\xfe\xff" + utf16(clean, false),
      utf16(clean, true),
      "\xef\xbb\xbf" + kFirst + "\n\xef\xbb\xbf" + kSecond,
      kFirst + "\r\n\r\n,,,,,,\r\n" + kSecond + ",,\r\n",
      kFirst + "\r" + kSecond + "\r",
      "Export of 2024-01-05,,\n\n" + kHeader + "\n" + kFirst + "\n" + kHeader + "\n" + kSecond,
      kFirst + "\n# 1 2 3 4\n" + kSecond,
      std::string("128166386783630075; hm; 0; WRITE; 3164164096; 40960; 2896\n"
                  "\"128166386783630308\";\"hm\";0;read;512;4096.0;2663\n"),
  };
  for (const std::string& text : texts) {
    const Records records = read(text);
    ASSERT_EQ(records.size(), 2U) << text;
    EXPECT_EQ(records[1].time, 23'300ns);
    EXPECT_EQ(records[0].size + records[1].size, 44_KiB);
  }
  EXPECT_EQ(read("0,0;0;0;8;1\n1,5;0;0;8;1\n")[1].time, 1500us);
}

TEST_F(TraceReaderTest, SaysWhichLinesItSkipped) {
  read(kHeader + "\n" + kFirst + "\n# done\n");
  EXPECT_THAT(notes, ElementsAre(HasSubstr("skipped 2 title, header or comment lines")));
}

TEST_F(TraceReaderTest, ABrokenLineIsNamedWithItsCause) {
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"1,hm,0,Read,0,4k?,1", "size \"4k?\" is not a number; expected bytes in column 6"},
           {"1,hm,0,Read,-512,512,1", "offset \"-512\" is negative"},
           {"1,hm,0,Read,99999999999999999999,512,1", "offset \"99999999999999999999\" is too"},
           {"#VALUE!,hm,0,Read,0,512,1", "timestamp \"#VALUE!\" is not a number"},
           {"1,hm,0,Trim,0,512,1", "type \"Trim\" is unknown"},
           {"1.28166E+17,hm,0,Read,0,512,1", "timestamp \"1.28166E+17\" was rounded by a spread"},
           {"1,hm,0,Read,0,512,1", "timestamp \"1\" is over a century from the first"},
           {"1,hm,0,Read,0", "\"1,hm,0,Read,0\" does not have the 7 fields of msr"},
           {std::string(70'000, '1'), "the line is longer than 64KiB"},
       }) {
    EXPECT_THAT(refusal_of((kFirst + "\n\n").append(line)), HasSubstr("t.csv:3: " + message));
  }
}

TEST_F(TraceReaderTest, ABrokenFirstRequestIsNotTakenForATitle) {
  EXPECT_THAT(refusal_of("1,hm,0,Raed,0,512,1\n" + kFirst), HasSubstr("t.csv:1: "));
}

TEST_F(TraceReaderTest, FollowsAHeaderThatNamesEveryColumn) {
  EXPECT_THAT(lines_of(read("timestamp;length;offset;opcode;device_id;Remarks\n"
                            "5;512;8.792731648E+09;W;4;checked\n6;1024;0;R;3;\n")),
              ElementsAre("0 d4 write 8792731648+512", "1000 d3 read 0+1024"));
  EXPECT_THAT(notes, testing::Contains(HasSubstr("left out 1 column")));
}

TEST_F(TraceReaderTest, RefusesAHeaderWithSomeColumnsInAnotherOrder) {
  const std::string text = "When,Hostname,Disk,Type,Size,Offset,Response\n" + kFirst;
  EXPECT_THAT(refusal_of(text), HasSubstr("no heading is a known name for the time"));
  options.format = "msr";
  EXPECT_THAT(refusal_of(text), HasSubstr("the header has size in column 5"));
}

TEST_F(TraceReaderTest, RefusesWhatIsNotATrace) {
  EXPECT_THAT(refusal_of(""), HasSubstr("no requests"));
  EXPECT_THAT(refusal_of(kHeader + "\n"), HasSubstr("no requests, only text such as \"Timestamp"));
  EXPECT_THAT(refusal_of("0,1024,512,0.5\n"), HasSubstr("name each column with --fields"));
  EXPECT_THAT(refusal_of("\x1f\x8b\x08"), HasSubstr("truncated or corrupt"));
  EXPECT_THAT(refusal_of("\xff\xfe" + utf16(kFirst, true) + "1"), HasSubstr("broken UTF-16"));
  EXPECT_THAT(error_from([&] { read_path(folder.path()); }), HasSubstr("Is a directory"));
  options.format = "disksim";
  EXPECT_THAT(refusal_of(kFirst), HasSubstr("expected the fields of disksim (time, device"));
  options.format = "msrr";
  EXPECT_THAT(refusal_of(kFirst), HasSubstr("choose from spc, msr"));
}

TEST_F(TraceReaderTest, StreamsFromAPipeAcrossManyBuffers) {
  std::string text;
  for (int line = 0; line < 20'000; ++line) {
    text += std::to_string(line) + ".5 0 0 8 1\r\n";
  }
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  const std::jthread writer([&] { write_file(path, utf16(text, true)); });
  const Records records = read_path(path);
  ASSERT_EQ(records.size(), 20'000U);
  EXPECT_EQ(records.back().time, 19'999ms);
}

// Their licences keep the public traces out of this repository.
TEST_F(TraceReaderTest, PublicTracesAddUpToTheirKnownTotals) {
  const auto traces = std::filesystem::path(PROSTORE_SOURCE_DIR) / "../shared/data/traces";
  std::ifstream table(traces / "expected.tsv");
  if (!table) {
    GTEST_SKIP() << "no public traces in " << traces;
  }
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    std::string file;
    std::array<std::int64_t, 5> expected{};
    double seconds = 0;
    const bool roughly = line.find("\tabout ") != std::string::npos;
    std::istringstream(roughly ? line.erase(line.find("about "), 6) : line) >> file >>
        expected[0] >> expected[1] >> expected[2] >> expected[3] >> expected[4] >> seconds;
    options.time_unit = file.starts_with("disksim/mqsim") ? TraceOptions::TimeUnit::kNanoseconds
                                                          : TraceOptions::TimeUnit::kUnstated;
    const Records records = read_path(traces / file);
    std::array<std::int64_t, 5> totals{std::ssize(records)};
    for (const TraceRecord& record : records) {
      ++totals[record.op == Op::kRead ? 1 : 2];
      totals[record.op == Op::kRead ? 3 : 4] += record.size.count();
    }
    EXPECT_EQ(totals, expected) << file;
    EXPECT_NEAR(to_seconds(records.back().time), seconds, roughly ? 1 : 1e-9) << file;
  }
}

}  // namespace
}  // namespace prostore
