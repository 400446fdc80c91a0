#include "tests/support/trace_test.h"

namespace prostore {
namespace {

using FieldsTest = TraceTest;
using testing::Contains;

TEST_F(FieldsTest, NameTheColumnsAndUnitsOfAnyTable) {
  options.fields = "-,size:sectors,op,latency:us,device,offset:bytes,time:ms";
  EXPECT_THAT(lines_of(read("a,8,Read,2.5,3,512,10\nb,1,W,7,0,1024,10.5,more,columns\n")),
              ElementsAre("0 d3 read 512+4096 in 2500", "500000 d0 write 1024+512 in 7000"));
  EXPECT_THAT(notes, IsEmpty());
}

TEST_F(FieldsTest, OverruleTheHeaderAndTheGuess) {
  options.fields = "time:s,-,offset:bytes,size:bytes,op:read=0";
  EXPECT_THAT(lines_of(read("time device sector count flags\n1 7 8 8 1\n2 7 16 8 0\n")),
              ElementsAre("0 d0 write 8+8", "1000000000 d0 read 16+8"));
}

TEST_F(FieldsTest, OpTakesTheUsualWordsAndTheKernelsLetters) {
  options.fields = "time:ns,op,offset:sectors,size:sectors";
  options.with_flushes_and_trims = true;
  EXPECT_THAT(
      lines_of(read("0 READ 1 1\n1 wr 1 1\n2 flush\n3 Discard 1 8\n4 trim 1 8\n5 RA 1 1\n"
                    "6 WFS 1 1\n7 FWS 1 1\n8 FWS 0 0\n9 N 0 0\n9 W 18446744073709551615 0\n")),
      ElementsAre("0 d0 read 512+512", "1 d0 write 512+512", "2 d0 flush 0+0", "3 d0 trim 512+4096",
                  "4 d0 trim 512+4096", "5 d0 read 512+512", "6 d0 write 512+512", "7 d0 flush 0+0",
                  "7 d0 write 512+512", "8 d0 flush 0+0"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("left out 2 rows")));
  EXPECT_THAT(refusal_of("0 Raed 1 1\n"), HasSubstr("t.csv:1: op \"Raed\" is unknown"));
  EXPECT_THAT(refusal_of("0 1 1 1\n"), HasSubstr("as in op:read=1"));
  EXPECT_THAT(refusal_of("0 R 1 1\n1 R 1\n"), HasSubstr("t.csv:2: size \"\" is missing"));
}

TEST_F(FieldsTest, AThirdNumberDoesNotPassAsAWrite) {
  options.fields = "time:s,op:read=0,offset:bytes,size:bytes";
  EXPECT_THAT(refusal_of("0,0,0,512\n1,1,0,512\n2,2,0,512\n"),
              HasSubstr("t.csv:3: op \"2\" is neither the read's 0 nor the write's 1"));
}

TEST_F(FieldsTest, DevicesMayHaveNamesAndLatenciesMayBeMissing) {
  options.fields = "time:ns,device,op,offset:bytes,size:bytes,latency:ns";
  EXPECT_THAT(lines_of(read("0,sdb,R,0,512,4\n1,sda,R,0,512,\n2,sdb,R,0,512,-1\n")),
              ElementsAre("0 d0 read 0+512 in 4", "1 d1 read 0+512", "2 d0 read 0+512"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr(R"(numbered from 0: "sdb", "sda")"),
                                 HasSubstr("no latency for 2 requests")));
}

TEST_F(FieldsTest, ATableWithoutTimesArrivesAtOnce) {
  options.fields = "op,offset:sectors,size:bytes";
  EXPECT_THAT(lines_of(read("kind lba bytes\nR 1 512\nW 2 512\n")),
              ElementsAre("0 d0 read 512+512", "0 d0 write 1024+512"));
  EXPECT_THAT(notes, Contains(HasSubstr("no times")));
}

TEST_F(FieldsTest, CellsKeepTheirColumns) {
  options.fields = "time:ns,-,op,offset:bytes,size:bytes";
  for (const char* text :
       {"0,\"a,W,1,1,\",R,0,512\n1,b,R,0,512\n", "0\t\tR\t0\t512\n1\t\tR\t0\t512\n",
        "0\tmy app\tR\t0\t512\n1\tb\tR\t0\t512\n"}) {
    EXPECT_THAT(lines_of(read(text)), ElementsAre("0 d0 read 0+512", "1 d0 read 0+512")) << text;
  }
  std::string row;
  options.fields.clear();
  for (int column = 0; column < 40; ++column) {
    options.fields += "-,";
    row += "7,";
  }
  options.fields += "op,offset:bytes,size:bytes";
  EXPECT_THAT(lines_of(read(row + "W,0,512")), ElementsAre("0 d0 write 0+512"));
}

TEST_F(FieldsTest, TimesThatASpreadsheetRoundedAreRefused) {
  options.fields = "time:us,op,offset:bytes,size:bytes";
  EXPECT_THAT(refusal_of("1.57781E+15,R,0,512\n"), HasSubstr("rounded by a spreadsheet"));
}

TEST_F(FieldsTest, AWrongListIsRefusedWithItsRemedy) {
  Settings settings;
  options.declare(settings);
  for (const auto& [list, message] : std::vector<std::pair<std::string, std::string>>{
           {"when:s,op", "\"when:s\" is unknown; choose from time:UNIT"},
           {"time,op", "has no unit; write time:s, time:ms, time:us or time:ns"},
           {"size:ms", "has a wrong unit; write size:bytes or size:sectors"},
           {"op:read", "op:read=N"},
           {"op,op", "have op twice"},
           {"time:s,op,size:bytes", "have no offset"},
           {"major,op,offset:bytes,size:bytes", "both major and minor"}}) {
    const Assignment assignment{"fields", list, "--fields"};
    EXPECT_THAT(error_from([&] { settings.apply(assignment); }), HasSubstr(message));
  }
  EXPECT_EQ(options.fields, "");
}

TEST_F(FieldsTest, DoNotGoWithAFormatOrABinaryTrace) {
  options.fields = "op,offset:bytes,size:bytes";
  EXPECT_THAT(refusal_of(blktrace_of({{0, BLK_TA_ISSUE, BLK_TC_READ, 0, 512}})),
              HasSubstr("leave out --fields"));
  options.time_unit = TraceOptions::TimeUnit::kSeconds;
  EXPECT_THAT(refusal_of("R,0,512\n"), HasSubstr("leave out --time-unit"));
  options.format = "spc";
  EXPECT_THAT(refusal_of("R,0,512\n"), HasSubstr("leave out --format"));
}

}  // namespace
}  // namespace prostore
