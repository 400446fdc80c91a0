#include "tests/support/trace_test.h"

namespace prostore {
namespace {

using VscsiTest = TraceTest;

std::string command(char opcode, char sector, char sectors, char microseconds) {
  std::string record(32, '\0');
  record[5] = static_cast<char>(2 * sectors);
  record[12] = opcode;
  record[15] = 1;
  record[16] = sector;
  record[24] = microseconds;
  return record;
}

TEST_F(VscsiTest, TheOpcodeSaysWhatARecordIs) {
  options.with_flushes_and_trims = true;
  EXPECT_THAT(lines_of(read(command(0x28, 8, 1, 5) + command(0x12, 0, 0, 6) +
                            command('\x8a', 1, 8, 7) + command(0x35, 9, 0, 8))),
              ElementsAre("0 d0 read 4096+512", "2000 d0 write 512+4096", "3000 d0 flush 0+0"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("left out 1 command")));
}

TEST_F(VscsiTest, RefusesAPartOfARecordAndAnotherFormat) {
  EXPECT_THAT(refusal_of(command(0x28, 8, 1, 5) + "x"), HasSubstr("at byte 32: the file ends"));
  options.format = "vscsi";
  EXPECT_THAT(refusal_of(std::string(32, 'x')), HasSubstr("at byte 0: no vscsi record"));
}

TEST_F(VscsiTest, VersionTwoHasAnotherOrderAndAResponseTime) {
  const auto version_two = [](const std::string& one, char response) {
    return one.substr(12, 3) + '\2' + one.substr(0, 12) + one.substr(16) + response +
           std::string(7, '\0');
  };
  EXPECT_THAT(lines_of(read(version_two(command(0x28, 8, 1, 5), 3) +
                            version_two(command(0x2a, 1, 8, 7), 9))),
              ElementsAre("0 d0 read 4096+512 in 3000", "2000 d0 write 512+4096 in 9000"));
}

}  // namespace
}  // namespace prostore
