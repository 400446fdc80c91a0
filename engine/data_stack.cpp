#include "engine/data_stack.h"

#include "core/payload.h"

namespace prostore {
namespace {

// A trace may have a write of gigabytes, whose data is made up piece by piece.
constexpr Sectors kLongestSyntheticWrite = to_sectors(64_MiB);

}  // namespace

DataStack::DataStack(Hardware& hardware, Actuator& actuator, const AppHost& apps)
    : hardware_(hardware),
      actuator_(actuator),
      apps_(apps),
      faults_(hardware.device(), synthetic_, to_sectors(hardware.lun_size()),
              [this](const ExtentSet& undone) { forget_undone(undone); }) {}

void DataStack::use_store(Store& store) {
  faults_.use_store(store);
  has_store_ = true;
  hardware_.on_store(store);
}

IoStatus DataStack::move(Request& request) {
  const bool of_client = request.cause != Cause::kBackground;
  IoStatus status = IoStatus::kOk;
  if (request.payload != nullptr) {
    ObservedStore observed = view(request.client);
    status = request.payload->move(of_client ? static_cast<Store&>(observed) : faults_.media());
  } else if (of_client && !has_store_) {
    synthesize(request);
  }
  request.unwritten = faults_.take_unwritten();
  return status;
}

// Stands in for the data of a request that has no payload. Handling data would be most of a
// simulated request's cost, so data is made up only if a fault or an app needs it.
void DataStack::synthesize(const Request& request) {
  if (request.op == Op::kRead) {
    faults_.on_read(request.extent);
  } else if (request.op == Op::kDiscard) {
    view(request.client).discard(request.extent);
  } else if (request.op == Op::kWrite && (faults_.needs_data() || apps_.any_needs_data())) {
    const bool distinct = faults_.needs_data();
    Extent rest = request.extent;
    do {
      const Extent piece{rest.start, std::min(rest.length, kLongestSyntheticWrite)};
      view(request.client).write(piece.start, synthetic_.synthesize(piece.length, distinct));
      rest = Extent::between(piece.end(), rest.end());
    } while (!rest.empty());
  } else if (request.op == Op::kWrite) {
    actuator_.on_write(request.client, request.extent);
  }
}

// No client wrote the sectors that were put back, so every shim's pushed copy of them is stale.
void DataStack::forget_undone(const ExtentSet& undone) {
  constexpr auto kNobody = static_cast<ClientId>(UINT32_MAX);
  undone.for_each(ExtentSet::kEverywhere,
                  [this](Extent part) { actuator_.on_write(kNobody, part); });
  apps_.for_each_data_role([](DataRole& app) { app.on_power_loss(); });
  listener_();
}

}  // namespace prostore
