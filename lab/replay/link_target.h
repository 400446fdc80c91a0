#pragma once

#include "core/clock.h"
#include "initiator_shim/block_link.h"
#include "lab/replay/target.h"

namespace prostore::replay {

// Replays to a LUN through a BlockLink. A subclass decides how time advances.
class LinkTarget : public Target {
 public:
  TargetShape shape() const override;
  void submit(std::span<Io* const> batch) override;
  void collect(Instant deadline, std::vector<Io*>& completed) override;

 protected:
  // The clock and the link must outlive the target.
  LinkTarget(Clock& clock, BlockLink& link);

  // Handles the events that are ready now, without waiting.
  virtual void poll() = 0;
  // Handles events, and lets time pass, until `done` returns true.
  virtual void run_until(const std::function<bool()>& done) = 0;

 private:
  BlockLink& link_;
  Timer alarm_;
  // All reads can share this buffer: a link fills it on one thread, after the storage has checked
  // the data, and nothing reads it afterwards.
  std::vector<std::byte> incoming_;
  std::vector<std::byte> outgoing_;
  std::vector<Io*> completed_;
};

// A LinkTarget on a simulated clock, where waiting takes no real time.
class VirtualTarget final : public LinkTarget {
 public:
  VirtualTarget(Clock& clock, BlockLink& link) : LinkTarget(clock, link), clock_(clock) {}

  Instant now() override { return clock_.now(); }

 private:
  void poll() override { clock_.advance_to(clock_.now()); }
  void run_until(const std::function<bool()>& done) override {
    while (!done() && clock_.step()) {
    }
  }

  Clock& clock_;
};

}  // namespace prostore::replay
