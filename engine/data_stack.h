#pragma once

#include "emulator/synthetic_store.h"
#include "engine/hardware.h"
#include "engine/observed_store.h"

namespace prostore {

// The path that a request's bytes take: through the apps' data hooks and the fault injector, down
// to the store. Bytes move in one step when a request arrives, and that takes no modelled time.
class DataStack {
 public:
  DataStack(Hardware& hardware, Actuator& actuator, const AppHost& apps);

  // Sets the store that holds the disk's bytes. Call it before the first request. Without a store,
  // as in a simulation, the data of writes is made up whenever an app or a fault could notice it.
  void use_store(Store& store);
  const bool& has_store() const { return has_store_; }

  // Gives the bytes as the client sees them.
  ObservedStore view(ClientId client) { return {faults_, actuator_, apps_, client}; }

  // Moves the request's bytes, and sets its `unwritten` token if it wrote any. An app's own request
  // bypasses the apps' data hooks.
  IoStatus move(Request& request);

  // `listener` is called after each power loss.
  void on_power_loss(std::function<void()> listener) { listener_ = std::move(listener); }

  Faults& faults() { return faults_; }
  const Faults& faults() const { return faults_; }

 private:
  void synthesize(const Request& request);
  void forget_undone(const ExtentSet& undone);

  Hardware& hardware_;
  Actuator& actuator_;
  const AppHost& apps_;
  SyntheticStore synthetic_;
  bool has_store_ = false;
  Faults faults_;
  std::function<void()> listener_;
};

}  // namespace prostore
