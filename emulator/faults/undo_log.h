#pragma once

#include <deque>
#include <utility>
#include <vector>

#include "core/extent_set.h"
#include "core/request.h"
#include "core/store.h"

namespace prostore {

// Lets a power failure take back the writes that have not reached the platters. Data goes to the
// store on arrival, so this keeps what each write replaced for as long as anything holds the
// write's Unwritten: its request, or a cache that has taken it over.
class UndoLog final : public ForwardingStore {
 public:
  using ForwardingStore::ForwardingStore;

  // Until then it keeps nothing.
  void start() { started_ = true; }

  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;

  // For the request whose data has just been written. Null if none has.
  Unwritten claim() { return std::exchange(unclaimed_, nullptr); }
  // Gives the sectors that it put back.
  ExtentSet roll_back();

 private:
  struct Entry {
    Extent extent;
    std::weak_ptr<const void> write;
    std::vector<std::byte> replaced;  // Empty for zeros.
    ExtentSet settled;                // A later write of these is on the platters.

    Bytes memory() const { return size_of(replaced) + Bytes{sizeof(Entry)}; }
  };

  void add(Entry entry);
  void forget_written();

  bool started_ = false;
  Unwritten unclaimed_;
  std::deque<Entry> entries_;  // Oldest first.
  Bytes memory_;
  Bytes memory_in_use_;  // When it last looked.
};

}  // namespace prostore
