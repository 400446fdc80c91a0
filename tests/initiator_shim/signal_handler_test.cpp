#include "initiator_shim/signal_handler.h"

#include "initiator_shim/cache.h"
#include "tests/support/fake_link.h"

namespace prostore {
namespace {

struct SignalHandlerTest : testing::Test, SignalLink {
  void send(const Report& report) override {
    traits = report.traits;
    reports.push_back({report.id, report.done, report.dirty});
  }
  void lend_copy(int loan, std::span<const std::byte> data, Done done) override {
    return_copy(loan, data, std::move(done));
  }
  void fetch_copy(int slot, std::span<std::byte> data, Done done) override {
    std::ranges::fill(data, static_cast<std::byte>(slot));
    link.flush(done);
  }
  void return_copy(int /*slot*/, std::span<const std::byte> data, Done done) override {
    returned.assign(data.begin(), data.end());
    link.flush(done);
  }
  Sectors answer_to(SignalKind kind, int slot, Sectors length) {
    handler.on_signal({.id = SignalId{1}, .kind = kind, .length = length, .slot = slot});
    link.complete_all();
    return reports.back().done;
  }

  void write(Bytes offset) {
    cache.write(offset, page, [](std::error_code /*error*/) {});
  }

  Clock clock;
  FakeLink link{1_MiB};
  Cache cache{clock, {}, link};
  std::vector<Report> reports;
  SignalHandler handler{clock, cache, *this, 1_MiB};
  ShimTraits traits;
  Buffer returned;
  Buffer page = filled(kPageSize, 1);
};

TEST_F(SignalHandlerTest, AnnouncesDirtyDataOnceForABurstOfWrites) {
  write(Bytes{});
  write(64_KiB);
  clock.advance_by(10s);
  EXPECT_THAT(reports, ElementsAre(Report{.dirty = Sectors{16}}));
}

TEST_F(SignalHandlerTest, SaysNothingOfDataThatIsSyncedAtOnce) {
  write(Bytes{});
  cache.sync([](std::error_code /*error*/) {});
  clock.advance_by(10s);
  EXPECT_THAT(reports, IsEmpty());
}

TEST_F(SignalHandlerTest, AnswersAPullWhenItsWritesHaveCompleted) {
  write(Bytes{});
  write(64_KiB);
  handler.on_signal({.id = SignalId{5}, .length = Sectors{8}});
  EXPECT_THAT(reports, IsEmpty());
  link.complete_all();
  EXPECT_THAT(reports, ElementsAre(Report{SignalId{5}, Sectors{8}, Sectors{8}}));
}

TEST_F(SignalHandlerTest, AnswersAPushWithWhatItNowHolds) {
  handler.on_signal({SignalId{6}, SignalKind::kPush, Lba{2040}, Sectors{64}});
  link.complete_all();
  EXPECT_THAT(reports, ElementsAre(Report{SignalId{6}, Sectors{8}, Sectors{}}));
}

TEST_F(SignalHandlerTest, InvitesAPullAgainAfterOneThatCouldWriteNothing) {
  write(Bytes{});
  cache.sync([](std::error_code /*error*/) {});
  write(Bytes{});
  handler.on_signal({.id = SignalId{7}, .length = Sectors{8}});
  link.complete_all();
  clock.advance_by(1ms);
  EXPECT_THAT(reports,
              ElementsAre(Report{SignalId{7}, Sectors{}, Sectors{8}}, Report{.dirty = Sectors{8}}));
}

TEST_F(SignalHandlerTest, InvitesAPullAgainASecondAfterOneFailed) {
  write(Bytes{});
  handler.on_signal({.id = SignalId{7}, .length = Sectors{8}});
  link.complete(0, std::errc::no_space_on_device);
  clock.advance_by(999ms);
  EXPECT_EQ(reports.size(), 1U);
  clock.advance_by(2ms);
  EXPECT_EQ(reports.back(), Report{.dirty = Sectors{8}});
}

TEST_F(SignalHandlerTest, SaysWhatItCanDo) {
  handler.on_report_wanted();
  EXPECT_EQ(
      traits,
      (ShimTraits{.checks_pushes = true, .keep_room = 1_MiB, .lends = true, .lists_dirty = true}));
}

TEST_F(SignalHandlerTest, HandsEachKeptCopyBackOnce) {
  EXPECT_EQ(answer_to(SignalKind::kKeep, 2, Sectors{8}), Sectors{8});
  EXPECT_EQ(answer_to(SignalKind::kKeep, 3, Sectors{16}), Sectors{16});
  EXPECT_EQ(answer_to(SignalKind::kReturn, 2, Sectors{8}), Sectors{8});
  EXPECT_EQ(returned, filled(4_KiB, 2));
  EXPECT_EQ(answer_to(SignalKind::kReturn, 2, Sectors{8}), Sectors{});
}

TEST_F(SignalHandlerTest, KeepsNoMoreThanItsRoom) {
  EXPECT_EQ(answer_to(SignalKind::kKeep, 4, Sectors{8}), Sectors{});
  EXPECT_EQ(answer_to(SignalKind::kKeep, 0, Sectors{513}), Sectors{});
}

}  // namespace
}  // namespace prostore
