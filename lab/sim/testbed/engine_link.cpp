#include "lab/sim/testbed/engine_link.h"

#include <fmt/format.h>

#include "core/error.h"

namespace prostore {
namespace {

std::error_code error_unless(bool good) {
  return good ? std::error_code{} : std::make_error_code(std::errc::io_error);
}

}  // namespace

void take_lease(Engine& engine, int lun, ClientId client) {
  if (const ClientId holder = engine.hardware().lease(lun, client); holder != client) {
    throw InputError(fmt::format(
        "{} uses LUN {} while {} has its lease; give each its own LUN, or --set fast.lease=0",
        engine.workload().client(client).name, lun, engine.workload().client(holder).name));
  }
}

EngineLink::EngineLink(Engine& engine, std::string_view client, int lun)
    : engine_(engine),
      client_(engine.identify(client)),
      lun_number_(lun),
      first_sector_(engine.volume(lun).start),
      lun_{.size = engine.lun_size(), .can_discard = true},
      timer_(engine.clock(), [this] { run_first(); }) {}

void EngineLink::read(Lba start, std::span<std::byte> data, Cause cause, Done done) {
  const IoStatus status = engine_.data().has_store()
                              ? engine_.data().shared().read(on_disk(start), data)
                              : IoStatus::kOk;
  if (status == IoStatus::kNotYet) {
    after(kStoreRetryDelay, [this, start, data, cause, done] { read(start, data, cause, done); });
  } else {
    submit(Op::kRead, {start, to_sectors(size_of(data))}, cause, status, std::move(done));
  }
}

void EngineLink::write(Lba start, std::span<const std::byte> data, Cause cause, Done done) {
  engine_.data().shared().act_for(client_);
  submit(Op::kWrite, {start, to_sectors(size_of(data))}, cause,
         engine_.data().has_store() ? engine_.data().shared().write(on_disk(start), data)
                                    : IoStatus::kOk,
         std::move(done));
}

void EngineLink::flush(Done done) {
  submit(Op::kFlush, {}, Cause::kDemand, IoStatus::kOk, std::move(done));
}

void EngineLink::discard(Extent extent, Done done) {
  engine_.data().shared().act_for(client_);
  submit(Op::kDiscard, extent, Cause::kDemand,
         engine_.data().has_store()
             ? engine_.data().shared().discard({on_disk(extent.start), extent.length})
             : IoStatus::kOk,
         std::move(done));
}

void EngineLink::check(std::span<const PushedExtent> extents, Done done) {
  answer(engine_.actuator().check(shim_, extents), std::move(done));
}

void EngineLink::answer(bool good, Done done) {
  after(kRoundTrip, [good, done = std::move(done)] { done(error_unless(good)); });
}

void EngineLink::submit(Op op, Extent extent, Cause cause, IoStatus status, Done done) {
  take_lease(engine_, lun_number_, client_);
  const auto request = requests_.insert(
      requests_.end(), {op, {on_disk(extent.start), extent.length}, client_, cause});
  request->on_done = [this, request, status, done = std::move(done),
                      losses = engine_.faults().power_losses()] {
    requests_.erase(request);
    const bool interrupted =
        engine_.data().has_store() && losses != engine_.faults().power_losses();
    done(error_unless(status == IoStatus::kOk && !interrupted));
  };
  engine_.submit(*request);
}

void EngineLink::after(Duration delay, std::function<void()> action) {
  later_.emplace(engine_.clock().now() + delay, std::move(action));
  timer_.start_at(later_.begin()->first);
}

void EngineLink::run_first() {
  const auto first = later_.extract(later_.begin());
  if (!later_.empty()) {
    timer_.start_at(later_.begin()->first);
  }
  first.mapped()();
}

}  // namespace prostore
