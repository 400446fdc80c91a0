// Writes, syncs, stops, kills and reconnects a real `attach` in a random order, and holds the
// target's data to a record of what was promised. --gtest_random_seed repeats a run.
#include <sys/uio.h>

#include <future>

#include "core/random.h"
#include "tests/support/attached.h"
#include "tests/support/plain_tgtd.h"
#include "tests/support/raw_client.h"
#include "tests/support/relay.h"

namespace prostore {
namespace {

struct AttachSetUp {
  bool is_prostore;
  const char* cache;
};

class AttachPromises : public Attach, public testing::WithParamInterface<AttachSetUp> {
 protected:
  enum Step {
    kPlainWrite,
    kOSyncWrite,
    kODsyncWrite,
    kRwfDsyncWrite,
    kFsync,
    kFdatasync,
    kStopUnderLoad,
    kKill,
    kCutWithAWriteHeldUp,
    kSteps
  };

  void start() {
    direct_url_ = GetParam().is_prostore ? serve({"--size", "64M"}) : plain_.emplace().url();
    url = relay_.emplace(direct_url_).url();
    attach_and_open({"--cache", GetParam().cache});
  }
  void TearDown() override {
    Attach::TearDown();
    relay_.reset();
  }

  void take(Step step) {
    const std::int64_t page = random.below(kPages);
    switch (step) {
      case kPlainWrite:
        return write_or_fail(page, 0, 0);
      case kOSyncWrite:
        return write_or_fail(page, O_SYNC, 0);
      case kODsyncWrite:
        return write_or_fail(page, O_DSYNC, 0);
      case kRwfDsyncWrite:
        return write_or_fail(page, 0, RWF_DSYNC);
      case kFsync:
        return sync(fsync);
      case kFdatasync:
        return sync(fdatasync);
      case kStopUnderLoad:
        return stop_under_load();
      case kKill:
        file.close();
        client->stop(SIGKILL);
        return start_again();
      default:
        return cut_with_a_write_held_up(page);
    }
  }

  // A page may be newer than was promised, but never older.
  void expect_the_target_to_have_what_was_promised() const {
    RawClient raw(direct_url_);
    const Buffer& data = raw.read(Bytes{}, kPageSize * kPages).data;
    for (std::int64_t page = 0; page < kPages; ++page) {
      std::int64_t version = 0;
      std::memcpy(&version, &data[(kPageSize * page).count()], sizeof version);
      ASSERT_GE(version, promised_[page]) << "page " << page;
    }
  }

  int seed = testing::UnitTest::GetInstance()->random_seed();
  Random random{static_cast<std::uint64_t>(seed)};

 private:
  static constexpr std::int64_t kPages = 256;
  using Versions = std::array<std::int64_t, kPages>;

  // Fills the pages with a new version number.
  bool write(std::int64_t first, std::int64_t count, int open_flags, int write_flags) {
    const FileDescriptor opened(open((mount / "disk").c_str(), O_WRONLY | O_CLOEXEC | open_flags));
    std::vector data((kPageSize * count).count() / sizeof last_version_, ++last_version_);
    const iovec whole{data.data(), data.size() * sizeof last_version_};
    const ssize_t written =
        pwritev2(opened.get(), &whole, 1, (kPageSize * first).count(), write_flags);
    const std::int64_t pages = std::max(Bytes{written}, Bytes{}) / kPageSize;
    std::fill_n(&acknowledged_[first], pages, last_version_);
    std::fill_n(&promised_[first], (open_flags | write_flags) == 0 ? 0 : pages, last_version_);
    return pages == count;
  }
  void write_or_fail(std::int64_t page, int open_flags, int write_flags) {
    ASSERT_TRUE(write(page, 1, open_flags, write_flags)) << client->errors();
  }
  void sync(int (*call)(int)) {
    ASSERT_EQ(call(file.get()), 0) << client->errors();
    promised_ = acknowledged_;
  }

  // Each write is larger than the cache, so one is nearly always waiting for room.
  void stop_under_load() {
    constexpr std::int64_t kPagesAWrite = 32;
    std::atomic<std::int64_t> writes = 0;
    std::jthread writer([&] {
      while (write(writes * kPagesAWrite % kPages, kPagesAWrite, 0, 0)) {
        ++writes;
      }
    });
    EXPECT_TRUE(eventually([&] { return writes > 4; }));
    file.close();
    EXPECT_EQ(client->stop(), 0) << client->errors();
    writer.join();
    promised_ = acknowledged_;
    start_again();
  }

  // Our disk loses power meanwhile, so that only what was flushed is left.
  void start_again() {
    ASSERT_TRUE(eventually([this] { return !relay_->is_connected(); }));
    if (GetParam().is_prostore) {
      ctl({"fault", "power-loss"});
    }
    acknowledged_ = promised_;
    attach_and_open({"--cache", GetParam().cache});
  }

  void cut_with_a_write_held_up(std::int64_t page) {
    sync(fsync);
    relay_->hold();
    auto held_up = std::async([&] { return write(page, 1, 0, 0) && fsync(file.get()) == 0; });
    EXPECT_TRUE(eventually([this] { return relay_->held() > kPageSize; }));
    relay_->cut();
    EXPECT_TRUE(held_up.get()) << client->errors();
    write_or_fail(page, 0, 0);
    sync(fsync);
    relay_->deliver_held();
  }

  std::optional<PlainTgtd> plain_;
  std::optional<Relay> relay_;
  std::string direct_url_;
  std::int64_t last_version_ = 0;
  Versions acknowledged_{};
  Versions promised_{};
};

// Each round takes every step once, and more plain writes.
TEST_P(AttachPromises, AreKeptThroughEveryWayToWriteSyncStopAndReconnect) {
  start();
  for (int round = 0; round < 4; ++round) {
    std::vector<Step> steps(kSteps, kPlainWrite);
    for (int step = 0; step < kSteps; ++step) {
      steps.insert(steps.begin() + random.below(std::ssize(steps) + 1), static_cast<Step>(step));
    }
    for (const Step step : steps) {
      take(step);
      expect_the_target_to_have_what_was_promised();
      ASSERT_FALSE(HasFailure()) << "after step " << step << " with --gtest_random_seed=" << seed;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(On, AttachPromises,
                         testing::Values(AttachSetUp{true, "64K"}, AttachSetUp{true, "0"},
                                         AttachSetUp{false, "64K"}, AttachSetUp{false, "0"}),
                         [](const auto& each) {
                           return std::string(each.param.is_prostore ? "Prostore" : "PlainTgtd") +
                                  "WithCache" + each.param.cache;
                         });

}  // namespace
}  // namespace prostore
