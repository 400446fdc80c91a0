#include "lab/sim/testbed/simulated_shim.h"

namespace prostore {

SimulatedShim::SimulatedShim(Clock& clock, Engine& engine, std::string_view client, int lun,
                             const CacheConfig& config)
    : clock_(clock),
      actuator_(engine.actuator()),
      link_(engine, client, lun),
      cache_(clock, config, link_),
      handler_(clock, cache_, *this, config.keep),
      delivery_(clock, [this] { deliver_first(); }),
      id_(engine.actuator().connect({link_.client(), lun, engine.volume(lun),
                                     [this](const Signal& signal) { transmit(signal); }})) {
  link_.set_shim(id_);
  handler_.on_report_wanted();
}

void SimulatedShim::transmit(const Signal& signal) {
  if (!frozen_) {
    in_transit_.push_back({signal, clock_.now() + kSignalDelay});
    delivery_.start_at(in_transit_.front().due);
  }
}

// A read waits for this copy, so its way to the disk takes time too.
void SimulatedShim::lend_copy(int loan, std::span<const std::byte> data, Done done) {
  link_.answer(true, [this, loan, data, done = std::move(done)](std::error_code /*none*/) {
    link_.answer(actuator_.lend_copy(id_, loan, data), done);
  });
}

void SimulatedShim::deliver_first() {
  const Signal signal = in_transit_.front().signal;
  in_transit_.pop_front();
  if (!in_transit_.empty()) {
    delivery_.start_at(in_transit_.front().due);
  }
  handler_.on_signal(signal);
}

}  // namespace prostore
