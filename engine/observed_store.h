#pragma once

#include "apps/app_host.h"
#include "engine/faults.h"

namespace prostore {

// The media as one client sees it. It shows every read and write to the apps' data hooks, and tells
// the actuator of each write, since a write makes pushed copies stale.
class ObservedStore final : public ForwardingStore {
 public:
  ObservedStore(Faults& faults, Actuator& actuator, const AppHost& apps, ClientId client)
      : ForwardingStore(faults.media()),
        faults_(faults),
        actuator_(actuator),
        apps_(apps),
        client_(client) {}

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;
  Run first_run(Extent extent) override;

 private:
  Faults& faults_;
  Actuator& actuator_;
  const AppHost& apps_;
  ClientId client_;
};

}  // namespace prostore
