#include "experiments/engine_link.h"

namespace prostore {

EngineLink::EngineLink(Engine& engine, std::string_view client, int lun)
    : engine_(engine),
      client_(engine.identify(client)),
      first_sector_(engine.volume(lun).start),
      lun_{.size = engine.lun_size(), .can_discard = true} {}

void EngineLink::read(Lba start, std::span<std::byte> data, Cause cause, Done done) {
  submit(Op::kRead, {start, to_sectors(size_of(data))}, cause, std::move(done));
}

void EngineLink::write(Lba start, std::span<const std::byte> data, Cause cause, Done done) {
  submit(Op::kWrite, {start, to_sectors(size_of(data))}, cause, std::move(done));
}

void EngineLink::flush(Done done) { submit(Op::kFlush, {}, Cause::kDemand, std::move(done)); }

void EngineLink::discard(Extent extent, Done done) {
  submit(Op::kDiscard, extent, Cause::kDemand, std::move(done));
}

void EngineLink::submit(Op op, Extent extent, Cause cause, Done done) {
  extent.start = first_sector_ + (extent.start - Lba{});
  const auto request = requests_.insert(requests_.end(), {op, extent, client_, cause});
  request->on_done = [this, request, done = std::move(done)] {
    requests_.erase(request);
    done({});
  };
  engine_.submit(*request);
}

}  // namespace prostore
