#include "core/random.h"
#include "os/process.h"
#include "tests/support/trace_test.h"

namespace prostore {
namespace {

constexpr std::size_t kRequests = 20'000;

struct ArchiveTest : TraceTest {
  ArchiveTest() {
    Random random(1);
    std::string text;
    for (std::size_t line = 0; line < kRequests; ++line) {
      text += fmt::format("0,R,{},512,{}\n", random.below(1 << 30), line);
    }
    write_file(folder.path() / "a", text);
  }

  std::string output_of(const std::string& script) const {
    const Outcome outcome =
        run({.arguments = {"/bin/sh", "-c", script}, .directory = folder.path()}, 60s);
    EXPECT_EQ(outcome.status, 0) << script << ": " << outcome.errors;
    return outcome.output;
  }
};

TEST_F(ArchiveTest, EachKindReadsAsThePlainFile) {
  const auto plain = lines_of(read_path(folder.path() / "a"));
  for (const char* script :
       {"gzip -c a", "xz -0c a", "zstd -c a", "tar -c a", "tar -cz a", "tar -c a | zstd",
        "gzip -k a; tar -c a.gz", "head -c 999 a | gzip; tail -c +1000 a | gzip",
        "mkdir d; cp a d; echo x >d/._a; tar -c d", "bzip2 -c a", "tar -cj a",
        "head -c 999 a | bzip2; tail -c +1000 a | bzip2", "zip -qr d.zip d; cat d.zip",
        "zip -q - a | cat", "zip -q0 s.zip a.gz; cat s.zip"}) {
    EXPECT_TRUE(lines_of(read(output_of(script))) == plain) << script;
  }
}

TEST_F(ArchiveTest, ATruncatedOneIsAnError) {
  for (const char* script :
       {"gzip -c a", "xz -0c a", "zstd -c a", "tar -cz a", "tar -c a | xz -0"}) {
    const std::string whole = output_of(script);
    for (const std::size_t size : {std::size_t{9}, whole.size() / 2, whole.size() - 1}) {
      EXPECT_THAT(refusal_of(whole.substr(0, size)), HasSubstr("truncated or corrupt"))
          << script << " cut to " << size;
    }
  }
  const std::string tar = output_of("tar -b1 -c a");
  EXPECT_THAT(refusal_of(tar.substr(0, tar.size() / 2)), HasSubstr("truncated or corrupt"));
  EXPECT_THAT(refusal_of(tar.substr(0, tar.size() - 1024)), HasSubstr("no end mark"));
}

TEST_F(ArchiveTest, AWrongChecksumIsAnError) {
  for (const auto& [script, from_end] : {std::pair{"gzip -c a", 6},
                                         {"tar -cz a", 6},
                                         {"zstd -c a", 2},
                                         {"xz -0c a", 28},
                                         {"bzip2 -c a", 3},
                                         {"zip -q0 z.zip a; cat z.zip", 200}}) {
    std::string damaged = output_of(script);
    damaged[damaged.size() - from_end] ^= 1;
    EXPECT_THAT(refusal_of(damaged), HasSubstr("truncated or corrupt")) << script;
  }
}

TEST_F(ArchiveTest, ATarOfSeveralTracesIsRefusedWithTheWayToChoose) {
  EXPECT_THAT(refusal_of(output_of("cp a b; tar -c a b")), HasSubstr("tar -xOf"));
  EXPECT_THAT(refusal_of(output_of("echo Hello >README; tar -c README a")), HasSubstr("tar -xOf"));
  EXPECT_THAT(refusal_of(output_of("zip -q - a b")), HasSubstr("unzip -p"));
}

TEST_F(ArchiveTest, OneThatCannotBeReadIsNamed) {
  for (const char* script : {"zip -q - a | head -c 9999", "bzip2 -c a | head -c 9999"}) {
    EXPECT_THAT(refusal_of(output_of(script)), HasSubstr("truncated or corrupt")) << script;
  }
  EXPECT_THAT(refusal_of(output_of("zip -qP word - a")), HasSubstr("encrypted"));
  EXPECT_THAT(refusal_of(output_of("mkdir xl; cp a xl; zip -qr - xl")), HasSubstr("as CSV"));
  EXPECT_THAT(refusal_of("7z\xbc\xaf\x27\x1c"), HasSubstr("`7z x -so FILE`"));
}

TEST_F(ArchiveTest, ATarOfBlktraceFilesIsMerged) {
  write_file(folder.path() / "s.0", blktrace_of({{9, BLK_TA_COMPLETE, BLK_TC_READ, 0, 512}}));
  write_file(folder.path() / "s.1", "");
  write_file(folder.path() / "s.2", blktrace_of({{2, BLK_TA_ISSUE, BLK_TC_READ, 0, 512}}));
  for (const char* script : {"tar -cz s.*", "zip -q - s.*"}) {
    EXPECT_THAT(lines_of(read(output_of(script))), ElementsAre("0 d1 read 0+512 in 7"));
  }
}

TEST_F(ArchiveTest, ASmallOneOfBlktraceFilesCannotFillTheDisk) {
  for (const char* name : {"s.0", "s.1"}) {
    const auto file =
        write_file(folder.path() / name, blktrace_of({{2, BLK_TA_ISSUE, BLK_TC_READ, 0, 512}}));
    std::filesystem::resize_file(file, 10 << 20);
  }
  for (const char* script : {"tar -c s.* | zstd", "tar -cS s.*", "zip -q - s.*"}) {
    EXPECT_THAT(refusal_of(output_of(script)),
                AllOf(HasSubstr("over 100 times its size"), HasSubstr("unpack it")))
        << script;
  }
}

}  // namespace
}  // namespace prostore
