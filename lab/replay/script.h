#pragma once

#include <queue>

#include "lab/replay/pace.h"
#include "lab/replay/target.h"
#include "lab/traces/placement.h"

namespace prostore::replay {

// A request, ready to be issued, and its context in the trace.
struct Step {
  Op op = Op::kRead;
  Extent extent;
  Duration time{};  // Since the first step, at the replay's speed. It never falls.
  // Requests that were outstanding when it was issued; none if the trace has no latencies.
  std::optional<int> load;
  Duration idle{};  // With a load of zero: since the last completion, at the replay's speed.
  bool closed_loop = false;
};

class Steps {
 public:
  virtual ~Steps() = default;
  // None at the end. Throws InputError.
  virtual std::optional<Step> next() = 0;
  // Whether `next` would return without waiting for more of the trace.
  virtual bool ready() { return true; }
};

// What is done with a trace's writes and trims.
enum class Writes {
  kRefuse,
  kSkip,
  kAllow,
  kInPlaceOfReads,  // To give data to the blocks that the trace reads.
};

// CaR's trace parser (thesis 6.5): fits a trace to a target, and works out its load profile.
class Script final : public Steps {
 public:
  struct Config {
    Pace pace;
    PlacementConfig placement;
    Writes writes = Writes::kRefuse;
    Duration duration{};  // At the replay's speed. Zero: to the end.
  };

  // `name` is the trace's, for messages. Throws InputError.
  Script(std::unique_ptr<TraceReader> reader, std::string name, const Config& config,
         TargetShape target);

  // A trace of which nothing is left to replay is an InputError.
  std::optional<Step> next() override;
  // For the user, once it has ended.
  std::vector<std::string> notes() const;

 private:
  std::optional<TraceRecord> next_record();
  bool admits(TraceRecord& record);
  Extent blocks_of(const TraceRecord& record);
  void add_context(const TraceRecord& record, Step& step);

  std::unique_ptr<TraceReader> reader_;
  std::string name_;
  Config config_;
  TargetShape target_;
  Placement placement_;

  // In the trace's own time.
  std::optional<Duration> first_time_;
  Duration last_time_{};
  Duration closed_loop_time_{};
  Duration last_completion_{};
  std::priority_queue<Duration, std::vector<Duration>, std::greater<>> completions_;

  std::int64_t steps_ = 0;
  std::int64_t skipped_writes_ = 0;
  std::int64_t skipped_trims_ = 0;
  std::int64_t widened_ = 0;
  std::int64_t out_of_order_ = 0;
  std::int64_t without_latency_ = 0;
  bool cut_short_ = false;
};

}  // namespace prostore::replay
