#pragma once

#include <list>

#include "scheduler/argon/config.h"
#include "scheduler/time_slices.h"

namespace prostore {

// Argon's order of time slices (Argon 4.5): round robin, with a quantum for each stream in
// proportion to its weight. Time that a stream overruns or leaves unused is carried over to its
// next quantum.
class Quanta final : public SliceOrder {
 public:
  Quanta(const ArgonConfig& config, const Streams& streams, AccessCost drive)
      : config_(config), streams_(streams), drive_(drive) {}

  void join(Stream& stream) override;
  void leave(Stream& stream) override;
  TimeSlice next() override;
  void charge(Stream& stream, Duration time) override;
  Duration patience(const Stream& /*stream*/) const override {
    return base_quantum_ * config_.idle_quanta;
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
  std::list<Stream*> round_;  // The stream whose time slice comes next is first.
  ByStream<Place> places_;
  std::size_t slices_until_sizing_ = 0;
  Duration shortest_{};
  Duration base_quantum_{};  // What `shortest_` would be without the allowance for deep queues.
  double lightest_ = 1;      // The weight that gets the shortest quantum.
};

}  // namespace prostore
