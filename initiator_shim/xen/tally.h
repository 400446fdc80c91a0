#pragma once

#include "initiator_shim/client_cache.h"
#include "initiator_shim/join.h"

namespace prostore::xen {

// Waits for the parts of a signal as a Join does, and calls `done` with the sum of their sectors.
class Tally {
 public:
  explicit Tally(ClientCache::Handled done)
      : join_([sum = sum_, done = std::move(done)](std::error_code /*error*/) { done(*sum); }) {}

  ClientCache::Handled branch() const {
    return [sum = sum_, branch = join_.branch()](Sectors done) {
      *sum += done;
      branch({});
    };
  }
  void close() const { join_.close(); }

 private:
  std::shared_ptr<Sectors> sum_ = std::make_shared<Sectors>();
  Join join_;
};

}  // namespace prostore::xen
