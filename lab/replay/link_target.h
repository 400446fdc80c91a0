#pragma once

#include "core/clock.h"
#include "initiator_shim/block_link.h"
#include "lab/replay/target.h"

namespace prostore::replay {

// A LUN behind a link. What is left open is how its clock runs.
class LinkTarget : public Target {
 public:
  TargetShape shape() const override;
  void submit(std::span<Io* const> batch) override;
  void collect(Instant deadline, std::vector<Io*>& completed) override;

 protected:
  LinkTarget(Clock& clock, BlockLink& link);

  // Does what is ready now.
  virtual void poll() = 0;
  virtual void run_until(const std::function<bool()>& done) = 0;

 private:
  BlockLink& link_;
  Timer alarm_;
  // Reads can share this. A link copies into it on one thread, after the storage has checked the
  // data, and nothing looks at it again.
  std::vector<std::byte> incoming_;
  std::vector<std::byte> outgoing_;
  std::vector<Io*> completed_;
};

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
