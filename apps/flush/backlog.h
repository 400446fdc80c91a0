#pragma once

#include "core/device.h"
#include "core/extent_set.h"
#include "monitors/shim.h"

namespace prostore {

// What the disk has learnt about one shim's dirty data, from its reports and from earlier pulls.
//
// Pulls go in *rounds*. A round takes as much data as was dirty when it began, so the data that is
// left after it is taken to be younger than that.
class Backlog {
 public:
  // Call these as a pull is sent, as each of its writes completes, and as it is answered. The last
  // gives the number of writes.
  void on_pull(const Shim& shim, Instant now);
  void on_write(Extent extent, Instant now);
  int on_answer();
  // Says that the head took this long for the latest pull alone, once it was among the shim's data.
  void on_written(const AccessCost& cost, Duration time);
  // Call before any question below.
  void update(const Shim& shim, Instant now);

  // The age of the oldest dirty data.
  Duration age(Instant now) const { return now - oldest_; }
  bool in_round() const { return quota_ > Sectors{}; }
  // Whether pulls keep meeting sectors that were pulled a short while ago. Such data is rewritten
  // or appended to, so that waiting saves writes.
  bool gains_by_waiting() const;
  // Whether the shim has lately had to write back by itself, although it was being pulled.
  bool outran_pulls(Instant now) const { return now < outrun_until_; }
  // The time within which the oldest data should be pulled, or none if the shim has not said.
  std::optional<Duration> slack(const Shim& shim, Instant now) const;

  // These estimate the writes that this much data makes, and the disk's time to reach each.
  double writes_in(Sectors data) const { return double(data.count()) / sectors_per_write_; }
  Duration time_per_write(const AccessCost& cost) const {
    return time_per_write_.value_or(cost.positioning / 2);
  }

 private:
  Instant oldest_;
  Instant round_start_;
  Sectors quota_;
  std::optional<Instant> full_at_;  // When it will reach its flush point, if it is halfway there.
  Instant outrun_until_;
  Duration lifetime_{};  // The longest time to its own write-back that the shim has reported.

  int writes_ = 0;  // These two count for the latest pull.
  Sectors written_;

  double sectors_per_write_ = double(to_sectors(kPageSize).count());
  std::optional<Duration> time_per_write_;

  // What was pulled lately, and before that.
  ExtentSet recent_;
  ExtentSet earlier_;
  Instant recent_since_;
  double repeated_ = 0;  // The share of recent writes that met those sets.
  int samples_ = 0;
};

}  // namespace prostore
