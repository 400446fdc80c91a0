#include "os/async_io.h"

#include <sys/resource.h>

#include <csignal>

#include "os/aligned_buffer.h"
#include "os/temporary_directory.h"
#include "tests/support/direct_io.h"

namespace prostore {
namespace {

struct AsyncIoTest : testing::Test {
  void SetUp() override {
    if (!file) {
      GTEST_SKIP() << kNeedsDirectIo;
    }
  }

  AsyncIo::Done record() {
    return [this](std::error_code error) { results.push_back(error); };
  }
  std::error_code await() {
    EXPECT_THAT(results, IsEmpty());
    loop.run_until([this] { return !results.empty(); });
    return std::exchange(results, {}).front();
  }

  TemporaryDirectory folder;
  std::filesystem::path path = filled_file(folder.path() / "file", 1_MiB, 1);
  FileDescriptor file = open_direct(path);
  AlignedBuffer buffer{1_MiB};
  std::span<std::byte> two_pages = buffer.bytes().first((8_KiB).count());
  EventLoop loop;
  std::optional<AsyncIo> io{std::in_place, loop, 4};
  std::vector<std::error_code> results;
};

TEST_F(AsyncIoTest, WritesSyncsAndReads) {
  std::ranges::fill(two_pages, std::byte{7});
  io->write(file.get(), 4_KiB, two_pages, AsyncIo::Durability::kOnMedia, record());
  EXPECT_FALSE(await());
  io->sync(file.get(), record());
  EXPECT_FALSE(await());
  io->read(file.get(), Bytes{}, two_pages, record());
  EXPECT_FALSE(await());
  EXPECT_EQ(two_pages.front(), std::byte{1});
  EXPECT_EQ(two_pages.back(), std::byte{7});
  EXPECT_EQ(bytes_in(path, 4_KiB, 8_KiB), filled(8_KiB, 7));
}

TEST_F(AsyncIoTest, TakesMoreThanItsCapacity) {
  constexpr std::size_t kPages = 256;
  std::ranges::fill(buffer.bytes(), std::byte{});
  for (std::size_t page = 0; page < kPages; ++page) {
    const Bytes offset = kPageSize * page;
    io->read(file.get(), offset, buffer.bytes().subspan(offset.count(), kPageSize.count()),
             record());
  }
  loop.run_until([this] { return results.size() == kPages; });
  EXPECT_THAT(results, testing::Each(std::error_code()));
  EXPECT_TRUE(std::ranges::equal(buffer.bytes(), filled(1_MiB, 1)));
}

TEST_F(AsyncIoTest, AReadPastTheEndFails) {
  io->read(file.get(), 1_MiB - 4_KiB, two_pages, record());
  EXPECT_EQ(await(), std::errc::io_error);
}

// The limit lets the first page through, and refuses the second when it is asked for again.
TEST_F(AsyncIoTest, AShortWriteGoesOnAndReportsWhatStopsIt) {
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit limit{static_cast<rlim_t>((4_KiB).count()), before.rlim_max};
  std::ranges::fill(two_pages, std::byte{7});
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &limit);
  io->write(file.get(), Bytes{}, two_pages, AsyncIo::Durability::kCached, record());
  const std::error_code error = await();
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(error, std::errc::file_too_large);
  EXPECT_EQ(bytes_in(path, Bytes{}, 4_KiB), filled(4_KiB, 7));
}

TEST_F(AsyncIoTest, WhatTheKernelRefusesAtOnceStillEndsFromTheLoop) {
  const FileDescriptor read_only = open_direct(path, O_RDONLY);
  io->write(read_only.get(), Bytes{}, two_pages, AsyncIo::Durability::kCached, record());
  EXPECT_EQ(await(), std::errc::bad_file_descriptor);
}

TEST_F(AsyncIoTest, ItsEndWaitsForTheKernelAndCallsNobody) {
  std::ranges::fill(buffer.bytes(), std::byte{});
  io->read(file.get(), Bytes{}, buffer.bytes(), record());
  io.reset();
  EXPECT_EQ(buffer.bytes().back(), std::byte{1});
  EXPECT_THAT(results, IsEmpty());
}

}  // namespace
}  // namespace prostore
