#pragma once

#include <deque>
#include <utility>
#include <vector>

#include "core/extent_set.h"
#include "core/request.h"
#include "core/store.h"

namespace prostore {

// Lets a power failure undo the writes that have not reached the platters. Data goes to the store
// on arrival, so the log keeps what each write replaced. It does so while the write's Unwritten
// token is held, by the request or by a cache that has acknowledged it.
class UndoLog final : public ForwardingStore {
 public:
  using ForwardingStore::ForwardingStore;

  // Starts logging. Writes before this call cannot be undone.
  void start() { started_ = true; }

  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;

  // Gives the token for the writes since the last call, to be put in their request. It is null if
  // none was logged.
  Unwritten claim() { return std::exchange(unclaimed_, nullptr); }
  // Undoes every write whose token is still held, and gives the sectors that were restored.
  ExtentSet roll_back();

 private:
  struct Entry {
    Extent extent;
    std::weak_ptr<const void> write;
    std::vector<std::byte> replaced;  // Empty for zeros.
    ExtentSet settled;  // Sectors that a later, durable write has replaced. They are not undone.

    Bytes memory() const { return size_of(replaced) + Bytes{sizeof(Entry)}; }
  };

  void add(Entry entry);
  void forget_written();

  bool started_ = false;
  Unwritten unclaimed_;
  std::deque<Entry> entries_;  // Oldest first.
  Bytes memory_;
  Bytes memory_in_use_;  // What `memory_` was after the last `forget_written`.
};

}  // namespace prostore
