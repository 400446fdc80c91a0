#include <map>

#include "core/random.h"
#include "lab/replay/dispatcher.h"
#include "lab/replay/lookahead.h"
#include "tests/support/helpers.h"

namespace prostore::replay {
namespace {

class Records final : public TraceReader {
 public:
  explicit Records(std::vector<TraceRecord> records) : records_(std::move(records)) {}
  std::optional<TraceRecord> next() override {
    return given_ < records_.size() ? std::optional(records_[given_++]) : std::nullopt;
  }
  std::vector<std::string> notes() const override { return {}; }

 private:
  std::vector<TraceRecord> records_;
  std::size_t given_ = 0;
};

// On a clock of its own, which each call moves on as a real machine's would.
struct FakeTarget final : Target {
  struct Issue {
    Instant time;
    Op op;
    Extent extent;
  };

  TargetShape shape() const override { return {64_GiB, block_size, can_discard}; }
  Instant now() override { return time += reading_cost; }

  void submit(std::span<Io* const> batch) override {
    for (Io* io : batch) {
      const bool real = io->op != Op::kRead || !io->extent.empty();
      if (real) {
        issues.push_back({time, io->op, io->extent});
        free_at = (one_at_a_time ? std::max(free_at, time) : time) + latency;
      }
      io->completed = real ? free_at : time;
      io->error = real && io->extent.start == bad_sector ? std::make_error_code(std::errc::io_error)
                                                         : std::error_code();
      pending.emplace(io->completed, io);
    }
    time += call_cost;
  }

  void collect(Instant deadline, std::vector<Io*>& completed) override {
    const Instant wake = std::min(deadline, pending.empty() ? deadline : pending.begin()->first);
    time = wake > time ? wake + oversleep : time;
    while (!pending.empty() && pending.begin()->first <= time) {
      completed.push_back(pending.extract(pending.begin()).mapped());
    }
  }

  Duration since_first(std::size_t issue) const { return issues.at(issue).time - issues[0].time; }

  Duration latency = 1ms;
  bool one_at_a_time = false;
  Duration call_cost{};
  Duration reading_cost{};
  Duration oversleep{};
  Bytes block_size = kSectorSize;
  bool can_discard = true;
  Lba bad_sector{-1};

  Instant time;
  Instant free_at;
  std::multimap<Instant, Io*> pending;
  std::vector<Issue> issues;
};

struct Replay : testing::Test {
  static std::vector<TraceRecord> reads(int count, Duration gap) {
    std::vector<TraceRecord> records;
    records.reserve(count);
    for (int index = 0; index < count; ++index) {
      records.push_back({.offset = kPageSize * index, .size = kPageSize, .time = gap * index});
    }
    return records;
  }
  std::shared_ptr<Script> script_of(std::vector<TraceRecord> records) {
    return std::make_shared<Script>(std::make_unique<Records>(std::move(records)), "t", config,
                                    target.shape());
  }
  Outcome play(std::vector<TraceRecord> records) {
    const std::shared_ptr<Script> script = script_of(std::move(records));
    Outcome outcome = dispatch(*script, target, config.pace, on_progress);
    notes = script->notes();
    return outcome;
  }

  FakeTarget target;
  Script::Config config{.writes = Writes::kAllow};
  OnProgress on_progress = [](const Outcome& /*so_far*/) { return true; };
  std::vector<std::string> notes;
};

TEST_F(Replay, KeepsGapsOfNanosecondsAtAnySpeed) {
  config.pace.speed = 0.5;
  const Outcome outcome = play(reads(1000, 1001ns));
  EXPECT_EQ(target.since_first(999), 999 * 2002ns);
  EXPECT_EQ(outcome.accuracy.lateness().max(), 0ns);
  EXPECT_EQ(outcome.accuracy.iops_error(), 0);
}

TEST_F(Replay, DoesNotDriftOnAMachineThatOversleepsAndIsSlowToIssue) {
  target.oversleep = 200us;
  target.call_cost = 30us;
  target.reading_cost = 1us;
  const Outcome outcome = play(reads(5000, 2ms));
  EXPECT_GT(outcome.calibration.wake_margin, target.oversleep);
  EXPECT_LT(outcome.accuracy.lateness().max(), 10us);
  EXPECT_LT(std::chrono::abs(target.since_first(4999) - 4999 * 2ms), 10us);
}

TEST_F(Replay, BatchesRequestsThatAreCloserThanACallTakes) {
  target.call_cost = 20us;
  target.reading_cost = 10ns;
  const Outcome outcome = play(reads(10000, 5us));
  EXPECT_LT(outcome.calls, 10000 / 3);
  EXPECT_LT(std::chrono::abs(target.since_first(9999) - 9999 * 5us), 25us);
}

TEST_F(Replay, EndsOnlyWhenEveryRequestIsServed) {
  target.latency = 1h;
  const Outcome outcome = play(reads(3000, 1us));
  EXPECT_EQ(outcome.of(Op::kRead).latency.count(), 3000);
  EXPECT_TRUE(outcome.filled_queue);
  EXPECT_GT(outcome.wall, 3h);
}

TEST_F(Replay, FastModeKeepsTheOrderAndTheDepth) {
  config.pace = {.mode = Mode::kFast, .depth = 4};
  const Outcome outcome = play(reads(100, 1h));
  EXPECT_EQ(outcome.wall, 25ms);
  EXPECT_EQ(outcome.accuracy.load().replay.percentile(100), 3);
  EXPECT_TRUE(std::ranges::is_sorted(target.issues, {},
                                     [](const auto& issue) { return issue.extent.start; }));
}

TEST_F(Replay, LoadModeKeepsTheOutstandingOnSlowerAndOnFasterStorage) {
  std::vector<TraceRecord> trace = reads(5000, 0s);
  Random random(1);
  Duration time{};
  for (TraceRecord& record : trace) {
    record.time = time += scaled(1ms, random.exponential());
    record.measured = scaled(6ms, random.exponential());
  }
  target.one_at_a_time = true;
  for (const Duration latency : {Duration(4ms), Duration(20us)}) {
    target.latency = latency;
    config.pace.mode = Mode::kTimed;
    EXPECT_GT(play(trace).accuracy.load_error(), 5);
    config.pace.mode = Mode::kLoad;
    const Accuracy accuracy = play(trace).accuracy;
    EXPECT_LT(accuracy.load_error(), 0.1);
    EXPECT_EQ(accuracy.load().replay.percentile(90), accuracy.load().trace.percentile(90));
  }
}

TEST_F(Replay, LoadModeKeepsIdlePeriods) {
  config.pace.mode = Mode::kLoad;
  std::vector<TraceRecord> trace = reads(2, 10s);
  trace[0].measured = trace[1].measured = 1s;
  play(trace);
  EXPECT_EQ(target.since_first(1), 9s + target.latency);
}

TEST_F(Replay, LoadModeRefusesATraceWithoutLatencies) {
  config.pace.mode = Mode::kLoad;
  for (const int length : {1, 1000}) {
    EXPECT_THAT(error_from([&] { play(reads(length, 1ms)); }), HasSubstr("t: it has no latencies"));
  }
}

TEST_F(Replay, AClosedLoopThinksAfterEachCompletion) {
  play({{.size = kPageSize, .think = 5ms, .measured = 9ms},
        {.size = kPageSize, .think = 7ms, .measured = 9ms},
        {.size = kPageSize, .think = 0ms, .measured = 9ms}});
  EXPECT_EQ(target.since_first(1), 6ms);
  EXPECT_EQ(target.since_first(2), 14ms);
}

TEST_F(Replay, AWriteThatIsLeftOutOfAClosedLoopStillTakesItsTime) {
  config.writes = Writes::kSkip;
  play({{.size = kPageSize, .think = 5ms, .measured = 9ms},
        {.op = Op::kWrite, .size = kPageSize, .think = 1s, .measured = 1s},
        {.size = kPageSize, .think = 0ms, .measured = 9ms}});
  EXPECT_EQ(target.since_first(1), 2006ms);
}

TEST_F(Replay, ADepthThatHoldsNothingUpIsNoComplaint) {
  config.pace.depth = 1;
  EXPECT_FALSE(play(reads(10, 10ms)).filled_queue);
  EXPECT_TRUE(play(reads(10, 10us)).filled_queue);
}

TEST_F(Replay, AWriteBeyondTheDurationNeedsNoPermission) {
  config = {.duration = 1s};
  EXPECT_EQ(play({{.size = kPageSize}, {.op = Op::kWrite, .size = kPageSize, .time = 9s}})
                .accuracy.steps(),
            1);
}

TEST_F(Replay, ATraceThatStallsCostsLatenessAndNoLatency) {
  struct Stalling final : Steps {
    explicit Stalling(const Instant& clock) : now(clock) {}
    bool ready() override { return given != 1 || now > Instant(5s); }
    std::optional<Step> next() override {
      return ++given > 2 ? std::nullopt : std::optional(Step{.extent = sectors(0, 8)});
    }
    const Instant& now;
    int given = 0;
  } steps(target.time);
  const Outcome outcome = dispatch(steps, target, {}, on_progress);
  EXPECT_TRUE(outcome.starved);
  EXPECT_EQ(outcome.of(Op::kRead).latency.max(), target.latency);
  EXPECT_GT(outcome.accuracy.lateness().max(), 4s);
}

TEST_F(Replay, AHugeTrimIsOneCommandAndAHugeReadGoesInPieces) {
  const Outcome outcome = play({{.op = Op::kDiscard, .size = 60_GiB},
                                {.op = Op::kFlush, .time = 1s},
                                {.op = Op::kRead, .size = 40_MiB, .time = 2s}});
  ASSERT_EQ(target.issues.size(), 5U);
  EXPECT_EQ(target.issues[0].extent.bytes(), 60_GiB);
  EXPECT_EQ(target.issues[1].op, Op::kFlush);
  EXPECT_EQ(target.issues[4].extent, Extent::covering(32_MiB, 8_MiB));
  EXPECT_EQ(outcome.of(Op::kRead).bytes, 40_MiB);
  EXPECT_EQ(outcome.of(Op::kRead).latency.count(), 1);
}

TEST_F(Replay, SaysWhatItWidenedWrappedOrLeftOut) {
  target.block_size = kPageSize;
  target.can_discard = false;
  play({{.offset = Bytes{5000}, .size = Bytes{8}, .time = 1s},
        {.offset = 64_GiB + kPageSize, .size = Bytes{16}},
        {.op = Op::kDiscard, .size = kPageSize}});
  EXPECT_EQ(target.issues[0].extent, sectors(8, 8));
  EXPECT_EQ(target.issues[1].extent, sectors(8, 8));
  EXPECT_THAT(notes,
              ElementsAre(HasSubstr("wrapped 1 request"), HasSubstr("left out 1 trim,"),
                          HasSubstr("widened 2 requests"), HasSubstr("played 1 request with")));
}

TEST_F(Replay, WritesAreRefusedOrLeftOutUnlessAllowed) {
  const std::vector<TraceRecord> trace{{.op = Op::kWrite, .size = kPageSize},
                                       {.op = Op::kDiscard, .size = kPageSize},
                                       {.op = Op::kRead, .size = kPageSize}};
  config.writes = Writes::kRefuse;
  EXPECT_THAT(error_from([&] { play(trace); }), HasSubstr("give --allow-writes"));
  config.writes = Writes::kSkip;
  play(trace);
  EXPECT_EQ(target.issues.size(), 1U);
  EXPECT_THAT(notes, ElementsAre("t: left out 2 writes or trims"));
  EXPECT_THAT(error_from([&] { play({trace[0]}); }), HasSubstr("no request is left"));
}

TEST_F(Replay, AFailedRequestEndsItOnceTheOthersAreBack) {
  target.bad_sector = Lba{80};
  EXPECT_THAT(error_from<Failure>([this] { play(reads(1000, 100us)); }),
              HasSubstr("a read of 4096 bytes at offset 40960 failed"));
  EXPECT_LT(target.issues.size(), 30U);
  EXPECT_THAT(target.pending, IsEmpty());
}

TEST_F(Replay, StopsWhenAskedOrAtItsDuration) {
  config.duration = 5s;
  EXPECT_EQ(play(reads(100, 1s)).accuracy.steps(), 5);
  on_progress = [](const Outcome& so_far) { return so_far.wall < 2s; };
  const Outcome outcome = play(reads(1000, 10ms));
  EXPECT_TRUE(outcome.stopped);
  EXPECT_EQ(outcome.of(Op::kRead).latency.count(), outcome.of(Op::kRead).issued);
  EXPECT_LT(outcome.wall, 2200ms);
}

TEST_F(Replay, ALookaheadGivesEveryStepInOrderAndAMistakeAtOnce) {
  for (const int length : {1, 256, 140'000}) {
    Lookahead steps(script_of(reads(length, 1ns)));
    int count = 0;
    for (std::optional<Step> step; (step = steps.next()) && step->time == Duration(count);) {
      ++count;
    }
    EXPECT_EQ(count, length);
  }
  config.writes = Writes::kRefuse;
  std::vector<TraceRecord> trace = reads(5000, 1ms);
  trace.back().op = Op::kWrite;
  EXPECT_THAT(error_from([&] { const Lookahead steps(script_of(trace)); }),
              HasSubstr("it has writes"));
}

TEST(Accuracy, ComparesEachSecondAndKeepsItsSumsWhenWindowsMerge) {
  Accuracy accuracy;
  accuracy.on_issue({.time = 0s, .load = 0}, 0s, 0s, 0);
  accuracy.on_issue({.time = 900ms, .load = 3}, 1100ms, 200ms, 1);
  EXPECT_EQ(accuracy.iops_error(), 1);
  EXPECT_EQ(accuracy.worst_window_gap_error(), 100ms);
  EXPECT_EQ(accuracy.load_error(), 1);

  accuracy.on_issue({.time = 24h}, 24h, 0s, 0);
  EXPECT_EQ(accuracy.window_length(), 32s);
  EXPECT_EQ(accuracy.windows().front().requests.replay, 2);
  EXPECT_EQ(accuracy.iops_error(), 0);
}

}  // namespace
}  // namespace prostore::replay
