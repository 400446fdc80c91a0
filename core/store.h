#pragma once

#include <cstddef>
#include <span>

#include "core/io_status.h"

namespace prostore {

// Holds the bytes of a disk. Sectors that were never written, or were discarded, read as zeros.
// Callers must stay within the disk, and use one thread except where noted.
class Store {
 public:
  // Consecutive sectors that are either all allocated or all holes.
  struct Run {
    Sectors length;
    bool allocated;
  };

  virtual ~Store() = default;

  // Buffers are whole sectors.
  virtual IoStatus read(Lba start, std::span<std::byte> data) = 0;
  virtual IoStatus write(Lba start, std::span<const std::byte> data) = 0;
  virtual IoStatus discard(Extent extent) = 0;

  // Gives the run at the start of `extent`, which must not be empty. The next run may be of the
  // same kind.
  virtual Run first_run(Extent extent) = 0;
  virtual Bytes allocated() const = 0;
  virtual bool read_only() const = 0;

  // Says whether the bytes outlive the process, and so whether `sync` has anything to do.
  virtual bool persistent() const = 0;
  // Makes earlier writes durable. It blocks, and may be called from another thread.
  virtual IoStatus sync() = 0;
};

// Passes every call to another store. A layer derives from it and overrides what it changes.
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
