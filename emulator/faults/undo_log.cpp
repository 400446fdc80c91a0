#include "emulator/faults/undo_log.h"

#include "core/pages.h"

namespace prostore {
namespace {

// More than any cache holds. Past it, the oldest writes count as being on the platters.
constexpr Bytes kMostMemory = 512_MiB;
constexpr Bytes kSlack = 1_MiB;

}  // namespace

// It reads the old data without looking for holes, since some file systems scan the whole image for
// those.
IoStatus UndoLog::write(Lba start, std::span<const std::byte> data) {
  if (started_ && !data.empty()) {
    if (!unclaimed_) {
      unclaimed_ = std::make_shared<char>();
    }
    Entry entry{
        {start, to_sectors(size_of(data))}, unclaimed_, std::vector<std::byte>(data.size())};
    if (inner().read(start, entry.replaced) != IoStatus::kOk) {
      entry.write.reset();
    } else if (all_zeros(entry.replaced)) {
      entry.replaced = std::vector<std::byte>();
    }
    add(std::move(entry));
  }
  return inner().write(start, data);
}

// A discard is durable at once, since no emulated drive caches one.
IoStatus UndoLog::discard(Extent extent) {
  const IoStatus status = inner().discard(extent);
  if (!entries_.empty() && status == IoStatus::kOk) {
    add({.extent = extent});
  }
  return status;
}

void UndoLog::add(Entry entry) {
  memory_ += entry.memory();
  entries_.push_back(std::move(entry));
  if (memory_ > memory_in_use_ + memory_in_use_ / 2 + kSlack) {
    forget_written();
  }
}

void UndoLog::forget_written() {
  ExtentSet written;
  std::deque<Entry> unwritten;
  memory_ = {};
  for (; !entries_.empty(); entries_.pop_back()) {
    Entry& entry = entries_.back();
    if (entry.write.expired() || memory_ > kMostMemory) {
      written.add(entry.extent);
      continue;
    }
    written.for_each(entry.extent, [&entry](Extent part) { entry.settled.add(part); });
    memory_ += entry.memory();
    unwritten.push_front(std::move(entry));
  }
  entries_ = std::move(unwritten);
  memory_in_use_ = memory_;
}

ExtentSet UndoLog::roll_back() {
  forget_written();
  ExtentSet undone;
  for (; !entries_.empty(); entries_.pop_back()) {
    const Entry& entry = entries_.back();
    ExtentSet parts;
    parts.add(entry.extent);
    entry.settled.for_each(entry.extent, [&parts](Extent part) { parts.erase(part); });
    parts.for_each(entry.extent, [&](Extent part) {
      undone.add(part);
      entry.replaced.empty()
          ? inner().discard(part)
          : inner().write(part.start, slice(entry.replaced, entry.extent.start, part));
    });
  }
  memory_ = memory_in_use_ = {};
  return undone;
}

}  // namespace prostore
