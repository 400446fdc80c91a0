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
  // When it is due, counted from the first step at the replay's speed. It never decreases.
  Duration time{};
  // How many other requests were outstanding when the trace issued this one. Unset if the trace has
  // no latencies.
  std::optional<int> load;
  Duration idle{};  // If `load` is zero: the time since the last completion, at the replay's speed.
  bool closed_loop = false;
};

// A source of requests to replay, in order.
class Steps {
 public:
  virtual ~Steps() = default;
  // Returns the next step, or nullopt at the end. It may block. Throws InputError.
  virtual std::optional<Step> next() = 0;
  // Whether `next` would return without waiting for more of the trace.
  virtual bool ready() { return true; }
};

// What is done with a trace's writes and trims.
enum class Writes {
  kRefuse,
  kSkip,
  kAllow,
  // Each read becomes a write and all else is dropped, to fill the blocks that the trace reads.
  kInPlaceOfReads,
};

// Turns a trace's records into steps, as CaR's trace parser does (thesis 6.5). It fits their
// addresses to the target, and works out the load that each request met in the trace.
class Script final : public Steps {
 public:
  struct Config {
    Pace pace;
    PlacementConfig placement;
    Writes writes = Writes::kRefuse;
    Duration duration{};  // How much to replay, at the replay's speed. Zero means the whole trace.
  };

  // `name` is what messages call the trace. Throws InputError.
  Script(std::unique_ptr<TraceReader> reader, std::string name, const Config& config,
         TargetShape target);

  // Also throws InputError if the trace ends without a single request to replay.
  std::optional<Step> next() override;
  // Returns warnings about what was changed or left out. They are complete once `next` has returned
  // nullopt.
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

  // The following times are the trace's own, not scaled to the replay's speed.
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
