#include "tests/support/trace_test.h"

namespace prostore {
namespace {

using testing::Contains;

struct LayoutTest : TraceTest {
  // Reads the text with the first list that its refusal offers.
  std::vector<std::string> as_advised(const std::string& text) {
    const std::string message = refusal_of(text);
    const std::size_t start = message.find("--fields") + std::string("--fields=").size();
    options.fields = message.substr(start, message.find(' ', start) - start);
    std::vector<std::string> lines = lines_of(read(text));
    options.fields.clear();
    return lines;
  }
};

TEST_F(LayoutTest, TencentCountsSecondsAndSectorsAndZeroMeansRead) {
  const std::string rows = "1538400000,80,8,1,2001\n1538400002,16,1,0,7\n";
  for (const std::string header : {"", "Timestamp,Offset,Size,IOType,VolumeID\n"}) {
    EXPECT_THAT(lines_of(read(header + rows)),
                ElementsAre("0 d2001 write 40960+4096", "2000000000 d7 read 8192+512"));
  }
  options.time_unit = TraceOptions::TimeUnit::kSeconds;
  EXPECT_EQ(read(rows).back().time, 2s);
  options.time_unit = TraceOptions::TimeUnit::kMilliseconds;
  EXPECT_THAT(refusal_of(rows), HasSubstr("tencent format has its own unit"));
}

TEST_F(LayoutTest, NanosecondsThatLookLikeDatesAreNotTakenForTencents) {
  EXPECT_THAT(refusal_of("1538400000 2 4000 1 0\n1538400100 3 5000 1 1\n"),
              HasSubstr("--time-unit ns"));
}

TEST_F(LayoutTest, SystorMayLackALatencyOrAType) {
  const std::string rows =
      "1457000000.000001000,,,1,0,512\n1457000000.000002000,0.000003000,W,4,512,1024\n"
      "1457000000.000005000,,R,0,0,512\n";
  for (const std::string header : {"", "Timestamp,Response,IOType,LUN,Offset,Size\n"}) {
    EXPECT_THAT(lines_of(read(header + rows)),
                ElementsAre("0 d4 write 512+1024 in 3000", "3000 d0 read 0+512"));
    EXPECT_THAT(notes, Contains(HasSubstr("left out 1 row")));
  }
}

TEST_F(LayoutTest, FiuCountsNanosecondsAndSectorsAndItsProcessesMayHaveSpaces) {
  const std::string first = "7000 12 nfsd 8 8 W 0 3 0123456789abcdef\n";
  const std::string second = "7005 13 my editor 16 1 R 6 0 fedcba9876543210\n";
  EXPECT_THAT(lines_of(read(first + second)),
              ElementsAre("0 d3 write 4096+4096", "5 d6291456 read 8192+512"));
  EXPECT_THAT(lines_of(read(second)), ElementsAre("0 d6291456 read 8192+512"));
}

TEST_F(LayoutTest, CloudPhysicsHasScsiOpcodesAndSecondsOrMicroseconds) {
  for (const std::string header : {"", "version,time,op,size,lbn\n"}) {
    EXPECT_THAT(lines_of(read(header + "1,52000,28,512,8\n1,52003,2a,1024,16\n")),
                ElementsAre("0 d0 read 4096+512", "3000000000 d0 write 8192+1024"));
    EXPECT_EQ(read(header + "1,5200000000000,28,512,8\n1,5200000000003,28,512,8\n")[1].time, 3us);
  }
  const std::string unclear = "1,0,28,512,8\n1,250000,2a,512,8\n";
  EXPECT_THAT(refusal_of(unclear), HasSubstr("--time-unit s or --time-unit us"));
  options.time_unit = TraceOptions::TimeUnit::kMicroseconds;
  EXPECT_EQ(read(unclear)[1].time, 250ms);
}

TEST_F(LayoutTest, SpcMayHaveOptionalFieldsButADecimalCommaIsNotOne) {
  for (const char* format : {"", "spc"}) {
    options.format = format;
    EXPECT_THAT(lines_of(read("0,1,512,R,0.5,a,7\n1,2,512,w,1.0\n0,3,512,r,1.5,b\n")),
                ElementsAre("0 d0 read 512+512", "500000000 d1 write 1024+512",
                            "1000000000 d0 read 1536+512"));
    EXPECT_THAT(notes, ElementsAre(HasSubstr("optional fields of 2 requests")));
    EXPECT_THAT(refusal_of("0,1,512,R,0\n0,1,512,R,0,5\n"), HasSubstr("t.csv:2: "));
  }
}

TEST_F(LayoutTest, AnExponentWithEveryDigitIsExact) {
  EXPECT_EQ(read("1.29000000000000001E+17,h,0,Read,0,512,1\n"
                 "1.29000000000000004E+17,h,0,Read,0,512,1\n")[1]
                .time,
            300ns);
}

TEST_F(LayoutTest, FiveColumnsThatMayBeBytesAreRefusedWithBothReadings) {
  const std::string text = "0.0 0 2147483648 4096 1\n1.5 0 8192 16384 0\n";
  EXPECT_THAT(refusal_of(text), AllOf(HasSubstr("t.csv:1: "), HasSubstr("bytes or sectors"),
                                      HasSubstr("--format disksim for requests of 5120.0 KiB")));
  EXPECT_THAT(as_advised(text),
              ElementsAre("0 d0 read 2147483648+4096", "1500000 d0 write 8192+16384"));
  EXPECT_THAT(as_advised("0.0 0 500000000000 1024 1\n"),
              ElementsAre("0 d0 read 500000000000+1024"));
  EXPECT_THAT(as_advised("time,disk,lba,size,op\n0.0,0,3,4096,1\n"),
              ElementsAre("0 d0 read 1536+4096"));
  options.format = "disksim";
  EXPECT_EQ(read(text)[0].size, 2_MiB);
}

TEST_F(LayoutTest, AlignedDiskSimTracesAreStillRead) {
  EXPECT_EQ(read("0.0 0 0 8 1\n1.0 0 2048 256 0\n")[1].size, 128_KiB);
  EXPECT_THAT(notes, IsEmpty());
  EXPECT_EQ(read("0.0 0 0 2048 1\n1.0 0 2048 2048 0\n")[1].size, 1_MiB);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("if they are bytes, give --fields")));
  EXPECT_EQ(read("time,device,sector,sectors,flags\n0.0,0,0,8192,1\n")[0].size, 4_MiB);
}

TEST_F(LayoutTest, ColumnsWhoseValuesDoNotSuitTheFormatAreRefused) {
  for (const auto& [text, column] : std::vector<std::pair<std::string, std::string>>{
           {"0,70000,8,1,3\n1,90000,8,1,3\n2,20000,16,0,3\n", "column 2"},
           {"0.5 0 1 300 4096\n0.7 0 0 900 8192\n", "column 5"},
           {"0.5 2 800 1 8\n0.7 2 900 0 16\n", "column 4"},
           {"1000,R,0,512,90\n5000,W,0,512,70\n9000,R,0,512,80\n", "column 1"}}) {
    EXPECT_THAT(refusal_of(text), AllOf(HasSubstr(column + " does not look like"),
                                        HasSubstr("--fields"), HasSubstr("--format")))
        << text;
  }
}

TEST_F(LayoutTest, WarnsOfOffsetsThatSeemToHaveTheOtherUnit) {
  std::string sectors_for_bytes;
  std::string bytes_for_sectors;
  for (int row = 0; row < 20; ++row) {
    sectors_for_bytes += fmt::format("0,R,{},4096,{}\n", 8 * row, row);
    bytes_for_sectors += fmt::format("0,{},4096,R,{}.0\n", 4096 * row, row);
  }
  read(sectors_for_bytes);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("--fields=device,op,offset:sectors,")));
  read(bytes_for_sectors);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("--fields=device,offset:bytes,")));
}

TEST_F(LayoutTest, WarnsOfTimesThatLookLikeDatesInAnotherUnit) {
  read("1700000000000000,h,0,Read,0,512,1\n");
  EXPECT_THAT(notes, ElementsAre(HasSubstr("--fields=time:us,host,")));
  read("1700000000.5 0 8 8 1\n");
  EXPECT_THAT(notes, ElementsAre(HasSubstr("--fields=time:s,device,")));
}

TEST_F(LayoutTest, AHeadersUnitsReplaceTheFormats) {
  for (const std::string time : {"time_s", "Time (sec)", "# timeSeconds"}) {
    EXPECT_EQ(read(time + ",device,sector,count,flags\n1,0,8,8,1\n3,0,8,8,0\n")[1].time, 2s)
        << time;
  }
  EXPECT_THAT(lines_of(read("timestamp_us,hostname,disk,type,offset,size_kb,response (µs)\n"
                            "10,h,0,Read,0,4,5\n12,h,0,Read,0,8,6\n")),
              ElementsAre("0 d0 read 0+4096 in 5000", "2000 d0 read 0+8192 in 6000"));
  EXPECT_THAT(notes, Contains(HasSubstr("read it as --fields=time:us,")));
  EXPECT_THAT(refusal_of("minutes_time,device,sector,count,flags\n1,0,8,8,1\n"),
              HasSubstr("names a unit that is not read"));
}

TEST_F(LayoutTest, SaysHowItReadAHeaderWithOtherNames) {
  EXPECT_EQ(read("when,disk,lba,length,kind\n0.0,0,8,8,1\n1.5,0,8,8,0\n")[1].time, 1500us);
  EXPECT_THAT(notes, Contains(HasSubstr("read it as --fields=time:ms,device,offset:sectors,")));
}

TEST_F(LayoutTest, ANamedFormatIsObeyedAgainstTheHeaderWithAWarning) {
  options.format = "disksim";
  EXPECT_THAT(lines_of(read("time_s,dev,offset,size,is_write\n1.0,0,8,8,1\n3.0,0,8,8,1\n")),
              ElementsAre("0 d0 read 4096+4096", "2000000 d0 read 4096+4096"));
  EXPECT_THAT(notes, AllOf(Contains(HasSubstr("\"is_write\" as the flags")),
                           Contains(HasSubstr("\"time_s\" as milliseconds"))));
}

TEST_F(LayoutTest, AHeaderAloneCanDescribeATable) {
  EXPECT_THAT(
      lines_of(read("TIME(s) COMM PID DISK T SECTOR BYTES LAT(ms)\n"
                    "0.0 my app 5 sdb W 8 512 1.5\n0.5 dd 6 sda R 16 1024 0.25\n")),
      ElementsAre("0 d0 write 4096+512 in 1500000", "500000000 d1 read 8192+1024 in 250000"));
  EXPECT_THAT(lines_of(read("simtime,devno,blkno,blkcnt,flags,queueDepth\n"
                            "0.0,2,8,1,0,1\n1.5,2,16,2,1,1\n")),
              ElementsAre("0 d2 write 4096+512", "1500000 d2 read 8192+1024"));
  EXPECT_THAT(lines_of(read("size,offset,rw,timestamp\n4096,512,W,1700000000000\n"
                            "512,0,R,1700000000002\n")),
              ElementsAre("0 d0 write 512+4096", "2000000 d0 read 0+512"));
}

TEST_F(LayoutTest, WhatAHeaderLeavesOpenIsAskedFor) {
  const std::string text = "ts,dev,offset,size,is_write\n0.5,0,512,4096,1\n2.5,0,1024,8192,0\n";
  EXPECT_THAT(refusal_of(text), HasSubstr("whether \"ts\" is time:s or time:ms"));
  const auto right = ElementsAre("0 d0 write 512+4096", "2000000000 d0 read 1024+8192");
  EXPECT_THAT(as_advised(text), right);
  options.time_unit = TraceOptions::TimeUnit::kSeconds;
  EXPECT_THAT(lines_of(read(text)), right);
  EXPECT_THAT(refusal_of("time,type,offset,size\n0,1,0,4096\n"),
              HasSubstr("whether \"type\" is op:read=0 or op:read=1"));
  EXPECT_THAT(refusal_of("time,action,rwbs,sector,bytes\n0,D,W,8,4096\n"),
              HasSubstr("whether \"action\" or \"rwbs\" is the op"));
}

TEST_F(LayoutTest, ADataFramesColumnNumbersAreNotARequest) {
  EXPECT_THAT(lines_of(read("0,1,2,3,4\n0.5,0,8,8,1\n")), ElementsAre("0 d0 read 4096+4096"));
}

TEST_F(LayoutTest, FiosLatencyLogIsNamed) {
  EXPECT_THAT(refusal_of("0, 90, 0, 4096, 0\n2, 70, 1, 4096, 0\n"),
              AllOf(HasSubstr("fio's latency log"), HasSubstr("write_iolog")));
  EXPECT_THAT(as_advised("0, 90, 0, 4096, 512, 0\n2, 70, 1, 4096, 1024, 0\n"),
              ElementsAre("0 d0 read 512+4096 in 90", "2000000 d0 write 1024+4096 in 70"));
}

TEST_F(LayoutTest, OtherToolsTablesAreNamedWithFieldsThatReadThem) {
  const std::string diskmon = "1\t0.5\t0.001\t2\tWrite\t8\t1\n";
  EXPECT_THAT(refusal_of(diskmon), HasSubstr("DiskMon"));
  EXPECT_THAT(as_advised(diskmon), ElementsAre("0 d2 write 4096+512 in 1000000"));
  const std::string blkparse = "0,3,1,0.000000100,42,RA,8,1\n";
  EXPECT_THAT(refusal_of(blkparse), HasSubstr("blkparse -f"));
  EXPECT_THAT(as_advised(blkparse), ElementsAre("0 d3 read 4096+512"));
}

}  // namespace
}  // namespace prostore
