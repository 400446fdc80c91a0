#include "lab/replay/file_target.h"

#include "os/temporary_directory.h"
#include "tests/support/direct_io.h"

namespace prostore::replay {
namespace {

struct FileTargetTest : testing::Test {
  void SetUp() override {
    if (!open_direct(write_file(path, ""))) {
      GTEST_SKIP() << kNeedsDirectIo;
    }
  }

  // Submits them all at once, and waits for them all.
  static void run_reads(FileTarget& target, std::vector<Io>& reads) {
    std::vector<Io*> batch;
    std::ranges::transform(reads, std::back_inserter(batch), [](Io& io) { return &io; });
    target.submit(batch);
    for (std::vector<Io*> completed; completed.size() < reads.size();) {
      target.collect(target.now() + 1s, completed);
    }
  }

  TemporaryDirectory folder;
  std::filesystem::path path = folder.path() / "image";
};

TEST_F(FileTargetTest, EachOutstandingReadHasABufferOfItsOwn) {
  std::string content;
  std::vector<Io> reads;
  for (int index = 1; index <= 20; ++index) {
    reads.push_back({.extent = Extent::covering(size_of(content), kPageSize * index)});
    content.append((kPageSize * index).count(), char(index));
  }
  FileTarget target(write_file(path, content), DirectFile::Access::kRead, 32);
  run_reads(target, reads);
  for (int index = 1; index <= 20; ++index) {
    EXPECT_TRUE(std::ranges::equal(reads[index - 1].buffer, filled(kPageSize * index, index)));
  }
}

TEST_F(FileTargetTest, ReadsBeyondItsMemoryWaitAndComplete) {
  resize_file(path, Io::kLongestTransfer.count());
  std::vector<Io> reads(FileTarget::kMostBytesBeingRead / Io::kLongestTransfer + 3,
                        {.extent = Extent::covering(Bytes{}, Io::kLongestTransfer)});
  FileTarget target(path, DirectFile::Access::kRead, 32);
  run_reads(target, reads);
  for (const Io& io : reads) {
    EXPECT_FALSE(io.error);
    EXPECT_EQ(size_of(io.buffer), Io::kLongestTransfer);
  }
}

TEST(ReadBuffers, NeighboursThatAreGivenBackServeALargerRead) {
  ReadBuffers buffers(12_KiB, Bytes{});
  const auto first = buffers.take(kSectorSize).value();
  const auto second = buffers.take(4_KiB).value();
  const auto third = buffers.take(4_KiB).value();
  EXPECT_TRUE(AlignedBuffer::is_aligned(second));
  EXPECT_FALSE(buffers.take(kSectorSize).has_value());
  buffers.give_back(first);
  buffers.give_back(third);
  EXPECT_FALSE(buffers.take(8_KiB).has_value());
  buffers.give_back(second);
  EXPECT_TRUE(buffers.take(12_KiB).has_value());
}

}  // namespace
}  // namespace prostore::replay
