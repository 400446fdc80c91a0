#pragma once

#include <list>

#include "scheduler/argon/config.h"
#include "scheduler/time_slices.h"

namespace prostore {

// Argon's order (4.5): round robin, with a quantum for each stream in proportion to its weight.
// What a stream overruns or leaves of one is carried over to its next.
class Quanta final : public SliceOrder {
 public:
  Quanta(const ArgonConfig& config, const Streams& streams, AccessCost drive)
      : config_(config), streams_(streams), drive_(drive) {}

  void join(Stream& stream) override;
  void leave(Stream& stream) override;
  TimeSlice next() override;
  void charge(Stream& stream, Duration time) override;
  Duration patience(const Stream& /*stream*/) const override {
    return plain_ * config_.idle_quanta;
  }

 private:
  struct Place {
    std::list<Stream*>::iterator in_round;
    Duration balance{};
  };

  void size_quanta();

  const ArgonConfig& config_;
  const Streams& streams_;
  AccessCost drive_;
  std::list<Stream*> round_;  // The next first.
  ByStream<Place> places_;
  std::size_t slices_until_sizing_ = 0;
  Duration shortest_{};
  Duration plain_{};     // What that would be without deep queues.
  double lightest_ = 1;  // The weight that gets the shortest quantum.
};

}  // namespace prostore
