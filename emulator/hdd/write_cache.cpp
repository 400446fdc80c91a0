#include "emulator/hdd/write_cache.h"

namespace prostore {

// The list is capped, since an entry can be rewritten without limit while reads keep the head busy.
void WriteCache::Entry::hold(const Unwritten& write) {
  constexpr std::ptrdiff_t kMostWrites = 16'384;
  if (std::ssize(writes) == kMostWrites) {
    writes.erase(writes.begin(), writes.begin() + kMostWrites / 2);
  }
  if (write) {
    writes.push_back(write);
  }
}

bool WriteCache::holds(Extent extent) const {
  const auto covers = [extent](const Entry& entry) { return entry.extent.contains(extent); };
  return std::ranges::any_of(waiting_, covers) || (destaging_ && covers(*destaging_));
}

double WriteCache::fill() const {
  return std::max(double(entries()) / firmware_.write_cache_entries,
                  double(used_.count()) / double(firmware_.write_cache_size.count()));
}

bool WriteCache::has_room_for(Extent extent) const {
  return entries() == 0 || (entries() < firmware_.write_cache_entries &&
                            used_ + extent.bytes() <= firmware_.write_cache_size);
}

void WriteCache::add(const Request& write, Instant ready) {
  const Extent extent = write.extent;
  for (Entry& entry : waiting_) {
    if (entry.extent.contains(extent)) {
      entry.hold(write.unwritten);
      return;
    }
    // An entry grows to a track at most, so that no read waits long for a destage.
    if (entry.extent.end() == extent.start &&
        entry.extent.length + extent.length <= Sectors{entry.location.track_sectors}) {
      entry.extent.length += extent.length;
      entry.hold(write.unwritten);
      used_ += extent.bytes();
      return;
    }
  }
  waiting_.push_back({extent, ready, mechanics_.geometry().locate(extent.start), next_number_++});
  waiting_.back().hold(write.unwritten);
  used_ += extent.bytes();
}

void WriteCache::drop_entries() {
  waiting_.clear();
  used_ = destaging_ ? destaging_->extent.bytes() : Bytes{};
}

bool WriteCache::is_clean_before(Mark mark) const {
  return (waiting_.empty() || waiting_.front().number >= mark) &&
         (!destaging_ || destaging_->number >= mark);
}

Candidate WriteCache::best(Instant now, Mark mark) const {
  Candidate best;
  for (std::size_t index = 0; index < waiting_.size() && waiting_[index].number < mark; ++index) {
    const Entry& entry = waiting_[index];
    const Instant start = std::max(now, entry.ready);
    const Duration cost =
        start - now + mechanics_.positioning_time(entry.location, Op::kWrite, start);
    if (cost < best.cost) {
      best = {index, cost};
    }
  }
  return best;
}

const WriteCache::Entry& WriteCache::start_destage(Candidate candidate) {
  destaging_ = std::move(waiting_[candidate.index]);
  waiting_.erase(waiting_.begin() + static_cast<std::ptrdiff_t>(candidate.index));
  return *destaging_;
}

void WriteCache::finish_destage() {
  if (destaging_) {
    used_ -= destaging_->extent.bytes();
    destaging_.reset();
  }
}

}  // namespace prostore
