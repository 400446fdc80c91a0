#pragma once

#include <optional>
#include <span>
#include <utility>

#include "core/request.h"
#include "core/store.h"

namespace prostore {

// The bytes of a request, and what is to be done with them.
class Payload {
 public:
  // A further trip of the request to the device, which takes time and moves no bytes.
  struct Pass {
    Op op;
    Extent extent;
  };

  virtual ~Payload() = default;

  // Does all of the command's reading and writing in one step. After kNotYet nothing has changed,
  // and it may be called again. A real device calls it on another thread.
  virtual IoStatus move(Store& store) = 0;

  // The passes that run in order after the request's first, until one fails. COMPARE AND WRITE has
  // its write here, and UNMAP its other ranges.
  std::span<const Pass> later_passes;

  // Covers every sector that the command touches. This and `buffer` are for a real device.
  Extent footprint;

  // Is set for a plain read or write of the footprint, which the device can then do without `move`.
  // A read's buffer may be shorter than the footprint.
  std::optional<std::span<std::byte>> buffer;
};

// Merges a request's passes into one, so that on a real device no other request can run between
// them. The request becomes a write if any later pass is one.
inline void merge_passes(Request& request) {
  for (const Payload::Pass& pass : std::exchange(request.payload->later_passes, {})) {
    request.op = pass.op == Op::kWrite ? Op::kWrite : request.op;
  }
}

// One read, write or discard of whole sectors, for an emulated disk. It does not own its data.
class SimplePayload final : public Payload {
 public:
  // Each takes the request that it is for, and the data must be as long as that request.
  static SimplePayload read(const Request& request, std::span<std::byte> data) {
    return {request, data, {}};
  }
  static SimplePayload write(const Request& request, std::span<const std::byte> data) {
    return {request, {}, data};
  }

  // A discard has no data, and a flush does nothing to a store.
  explicit SimplePayload(const Request& request) : SimplePayload(request, {}, {}) {}

  IoStatus move(Store& store) override {
    switch (op_) {
      case Op::kRead:
        return store.read(footprint.start, in_);
      case Op::kWrite:
        return store.write(footprint.start, out_);
      case Op::kDiscard:
        return store.discard(footprint);
      case Op::kFlush:
        break;
    }
    return IoStatus::kOk;
  }

 private:
  SimplePayload(const Request& request, std::span<std::byte> in, std::span<const std::byte> out)
      : op_(request.op), in_(in), out_(out) {
    footprint = request.extent;
  }

  Op op_;
  std::span<std::byte> in_;
  std::span<const std::byte> out_;
};

}  // namespace prostore
