#pragma once

#include <set>

#include "core/settings.h"
#include "scheduler/time_slices.h"

namespace prostore {

// QBox's tunables. docs/schedulers.md describes each.
struct QBoxConfig {
  enum class Basis { kTime, kThroughput };

  Basis basis = Basis::kTime;
  Duration batch = 200ms;
  Duration patience = 25ms;

  void declare(Settings& settings);
};

// QBox's order of time slices (QBox 2). Work with an estimated cost e advances its stream's
// deadline by e / share, and the earliest deadline goes first. The paper relies on the device to
// sort 200 requests of all streams into runs. Here each stream's requests go in batches, which has
// the same effect on any device and lets the measured time correct each estimate afterwards.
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
  // A virtual time in seconds. Only the order of deadlines matters.
  using Deadline = double;

  const QBoxConfig& config_;
  const Streams& streams_;
  ByStream<Deadline> deadlines_;
  std::set<std::tuple<Deadline, std::size_t, Stream*>> queue_;
  // The earliest deadline for a stream that joins: one batch before the latest batch that started.
  Deadline present_ = 0;
};

}  // namespace prostore
