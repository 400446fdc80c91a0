#pragma once

#include <set>

#include "core/settings.h"
#include "scheduler/time_slices.h"

namespace prostore {

struct QBoxConfig {
  enum class Basis { kTime, kThroughput };

  Basis basis = Basis::kTime;
  Duration batch = 200ms;
  Duration patience = 25ms;

  void declare(Settings& settings);
};

// QBox's order (section 2): work that is estimated to cost e moves its stream's deadline on by
// e / share, and the earliest deadline goes first. The paper's device sorts 200 requests of all
// streams into runs. Here a stream's requests go in batches, which does that for any device, and
// lets the measured time correct each estimate afterwards.
class Deadlines final : public SliceOrder {
 public:
  Deadlines(const QBoxConfig& config, const Streams& streams)
      : config_(config), streams_(streams) {}

  void join(Stream& stream) override;
  void leave(Stream& stream) override { queue_.erase({deadlines_[stream], stream.index, &stream}); }
  TimeSlice next() override;
  void charge(Stream& stream, Duration time) override;
  Duration patience(const Stream& stream) const override;

 private:
  // Seconds. Only their order matters.
  using Deadline = double;

  const QBoxConfig& config_;
  const Streams& streams_;
  ByStream<Deadline> deadlines_;
  std::set<std::tuple<Deadline, std::size_t, Stream*>> queue_;
  Deadline present_ = 0;  // A batch before the latest that has started.
};

}  // namespace prostore
