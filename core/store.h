#pragma once

#include <cstddef>
#include <span>

#include "core/io_status.h"

namespace prostore {

// The bytes of a disk. What was never written, or was discarded, reads as zeros. Callers keep
// within the disk, and to one thread except where noted.
class Store {
 public:
  // Sectors that all take space, or all take none.
  struct Run {
    Sectors length;
    bool allocated;
  };

  virtual ~Store() = default;

  // Buffers are whole sectors.
  virtual IoStatus read(Lba start, std::span<std::byte> data) = 0;
  virtual IoStatus write(Lba start, std::span<const std::byte> data) = 0;
  virtual IoStatus discard(Extent extent) = 0;

  // The run at the start of `extent`, which is not empty. It may stop short of the next change.
  virtual Run first_run(Extent extent) = 0;
  virtual Bytes allocated() const = 0;
  virtual bool read_only() const = 0;

  // Whether the bytes outlive the process, and so whether `sync` has anything to do.
  virtual bool persistent() const = 0;
  // Makes earlier writes durable. It blocks, and may be called from another thread.
  virtual IoStatus sync() = 0;
};

// The base of a layer over another store.
class ForwardingStore : public Store {
 public:
  explicit ForwardingStore(Store& inner) : inner_(&inner) {}

  void forward_to(Store& inner) { inner_ = &inner; }

  IoStatus read(Lba start, std::span<std::byte> data) override { return inner_->read(start, data); }
  IoStatus write(Lba start, std::span<const std::byte> data) override {
    return inner_->write(start, data);
  }
  IoStatus discard(Extent extent) override { return inner_->discard(extent); }
  Run first_run(Extent extent) override { return inner_->first_run(extent); }
  Bytes allocated() const override { return inner_->allocated(); }
  bool read_only() const override { return inner_->read_only(); }
  bool persistent() const override { return inner_->persistent(); }
  IoStatus sync() override { return inner_->sync(); }

 protected:
  Store& inner() { return *inner_; }

 private:
  Store* inner_;
};

}  // namespace prostore
