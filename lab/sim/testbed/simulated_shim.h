#pragma once

#include <deque>

#include "initiator_shim/cache.h"
#include "initiator_shim/signal_handler.h"
#include "lab/sim/testbed/engine_link.h"

namespace prostore {

// The shim's own cache and signal handler, joined to an engine on the virtual clock. Once it is
// destroyed, the clock must not run again.
class SimulatedShim : private SignalLink {
 public:
  // The time that a signal takes from the actuator to the handler.
  static constexpr Duration kSignalDelay = 100us;

  SimulatedShim(Clock& clock, Engine& engine, std::string_view client, int lun = 1,
                const CacheConfig& config = {});

  Cache& cache() { return cache_; }
  const Cache& cache() const { return cache_; }
  ShimId id() const { return id_; }

  void return_copies(Done done) { handler_.return_copies(std::move(done)); }
  // Drops every new signal until `thaw`, to imitate a client that has hung.
  void freeze() { frozen_ = true; }
  void thaw() { frozen_ = false; }

 private:
  struct InTransit {
    Signal signal;
    Instant due;
  };

  void transmit(const Signal& signal);
  void deliver_first();

  void send(const Report& report) override { actuator_.on_report(id_, report); }
  void fetch_copy(int slot, std::span<std::byte> data, Done done) override {
    link_.answer(actuator_.fetch_copy(id_, slot, data), std::move(done));
  }
  void return_copy(int slot, std::span<const std::byte> data, Done done) override {
    link_.answer(actuator_.return_copy(id_, slot, data), std::move(done));
  }
  void lend_copy(int loan, std::span<const std::byte> data, Done done) override;

  Clock& clock_;
  Actuator& actuator_;
  EngineLink link_;
  Cache cache_;
  SignalHandler handler_;
  std::deque<InTransit> in_transit_;
  Timer delivery_;
  bool frozen_ = false;
  ShimId id_;
};

}  // namespace prostore
