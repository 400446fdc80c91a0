#include "lab/sim/testbed/engine_link.h"

#include <fmt/format.h>

#include "core/error.h"

namespace prostore {
namespace {

std::error_code error_unless(bool good) {
  return good ? std::error_code{} : std::make_error_code(std::errc::io_error);
}

}  // namespace

bool execute_simulated(Engine& engine, Request& request) {
  const bool started = engine.execute(request);
  if (!started && request.status == IoStatus::kLeaseHeld) {
    const int lun = engine.hardware().lun_at(request.extent.start);
    throw InputError(fmt::format(
        "{} uses LUN {} while {} has its lease; give each its own LUN, or --set fast.lease=0",
        engine.workload().client(request.client).name, lun,
        engine.workload().client(engine.hardware().lease(lun, request.client)).name));
  }
  return started;
}

EngineLink::EngineLink(Engine& engine, std::string_view client, int lun)
    : engine_(engine),
      client_(engine.identify(client)),
      first_sector_(engine.volume(lun).start),
      lun_{.size = engine.lun_size(), .can_discard = true},
      timer_(engine.clock(), [this] { run_first(); }) {}

void EngineLink::read(Lba start, std::span<std::byte> data, Cause cause, Done done) {
  Command& command = add(Op::kRead, {start, to_sectors(size_of(data))}, cause, std::move(done));
  run(command, SimplePayload::read(command.request, data));
}

void EngineLink::write(Lba start, std::span<const std::byte> data, Cause cause, Done done) {
  Command& command = add(Op::kWrite, {start, to_sectors(size_of(data))}, cause, std::move(done));
  run(command, SimplePayload::write(command.request, data));
}

void EngineLink::write_through(Lba start, std::span<const std::byte> data, Done done) {
  Command& command =
      add(Op::kWrite, {start, to_sectors(size_of(data))}, Cause::kDemand, std::move(done));
  command.request.fua = true;
  run(command, SimplePayload::write(command.request, data));
}

void EngineLink::flush(Done done) {
  execute(add(Op::kFlush, {}, Cause::kDemand, std::move(done)).request);
}

void EngineLink::discard(Extent extent, Done done) {
  Command& command = add(Op::kDiscard, extent, Cause::kDemand, std::move(done));
  run(command, SimplePayload(command.request));
}

void EngineLink::check(std::span<const PushedExtent> extents, Done done) {
  answer(engine_.actuator().check(shim_, extents), std::move(done));
}

void EngineLink::answer(bool good, Done done) {
  after(kRoundTrip, [good, done = std::move(done)] { done(error_unless(good)); });
}

// A client without data has nothing to lose, so it hears of no failure.
EngineLink::Command& EngineLink::add(Op op, Extent extent, Cause cause, Done done) {
  if (spare_.empty()) {
    spare_.push_back(&commands_.emplace_back());
  }
  Command& command = *spare_.back();
  spare_.pop_back();
  command.done = std::move(done);
  command.request = {op, {on_disk(extent.start), extent.length}, client_, cause};
  command.request.on_done = [this, &command] {
    const bool good = command.request.status == IoStatus::kOk || !engine_.data().has_store();
    spare_.push_back(&command);
    std::exchange(command.done, nullptr)(error_unless(good));
  };
  return command;
}

void EngineLink::run(Command& command, const SimplePayload& payload) {
  if (engine_.data().has_store()) {
    command.request.payload = &command.payload.emplace(payload);
  }
  execute(command.request);
}

void EngineLink::execute(Request& request) {
  if (!execute_simulated(engine_, request)) {
    after(kStoreRetryDelay, [this, &request] { execute(request); });
  }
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
