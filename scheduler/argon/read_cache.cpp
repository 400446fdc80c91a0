#include "scheduler/argon/read_cache.h"

#include "core/extent_map.h"

namespace prostore {
namespace {

// A stream that has been away this long has no claim on the cache.
constexpr Duration kAbsence = 30s;
// The thresholds are far apart, so that a short run or a stray read does not resize the partitions
// (Argon 4.4).
constexpr double kStartsScanning = 0.9;
constexpr double kStopsScanning = 0.5;
constexpr double kWeightOfAnAccess = 1.0 / 32;

}  // namespace

ReadCache::Partition& ReadCache::partition_of(const Stream& stream) {
  return config_.partition == ArgonConfig::Partition::kNone ? common_ : partitions_[stream];
}

Bytes ReadCache::held_by(const Stream& stream) const {
  const Partition* partition = partitions_.find(stream);
  return partition == nullptr ? Bytes{} : partition->size;
}

bool ReadCache::use(Extent extent) {
  Lba next = extent.start;
  for (auto run = first_reaching(runs_, next);
       next < extent.end() && run != runs_.end() && run->first <= next; ++run) {
    std::list<Lba>& order = run->second.owner->order;
    order.splice(order.end(), order, run->second.place);
    next = run->second.end;
  }
  return next >= extent.end();
}

void ReadCache::add(const Stream& stream, Extent extent) {
  Partition& owner = partition_of(stream);
  auto run = first_reaching(runs_, extent.start);
  for (Lba next = extent.start; next < extent.end(); next = run++->second.end) {
    if (run == runs_.end() || run->first > next) {
      const Lba end = run == runs_.end() ? extent.end() : std::min(run->first, extent.end());
      if (owner.order.empty()) {
        holders_.push_back(&owner);
      }
      run = runs_.emplace_hint(run, next,
                               Run{end, &owner, owner.order.insert(owner.order.end(), next)});
      owner.size += to_bytes(end - next);
      size_ += to_bytes(end - next);
    }
  }
  while (size_ > config_.cache) {
    evict_from(victim(owner));
  }
}

// The shares add up to the cache's size, so an overfull cache has a partition that is over its
// share.
ReadCache::Partition& ReadCache::victim(Partition& grower) {
  if (grower.size > share(grower)) {
    return grower;
  }
  for (std::size_t left = holders_.size();
       left > 0 && holders_.front()->size <= share(*holders_.front()); --left) {
    holders_.splice(holders_.end(), holders_, holders_.begin());
  }
  return *holders_.front();
}

void ReadCache::evict_from(Partition& partition) {
  const auto run = runs_.extract(partition.order.front());
  const Bytes size = to_bytes(run.mapped().end - run.key());
  partition.order.pop_front();
  partition.size -= size;
  size_ -= size;
  if (partition.order.empty()) {
    holders_.remove(&partition);
  }
}

void ReadCache::clear() {
  while (!holders_.empty()) {
    evict_from(*holders_.front());
  }
}

// Each call also looks at one active partition, to find those that have gone away.
void ReadCache::on_access(const Stream& stream, bool sequential, Bytes wanted) {
  scan_room_ = wanted;
  Partition& own = partition_of(stream);
  own.last_access = clock_.now();
  own.sequential += (double(sequential) - own.sequential) * kWeightOfAnAccess;
  if (!own.active) {
    active_.push_back(&own);
  }
  classify(own, true, own.sequential > (own.scans ? kStopsScanning : kStartsScanning));

  if (Partition& other = *active_.front(); clock_.now() - other.last_access > kAbsence) {
    classify(other, false, false);
    active_.pop_front();
  } else {
    active_.splice(active_.end(), active_, active_.begin());
  }
}

void ReadCache::classify(Partition& partition, bool active, bool scans) {
  partition.active = active;
  scanners_ += int(scans) - int(std::exchange(partition.scans, scans));
}

Bytes ReadCache::share(const Partition& partition) const {
  if (config_.partition == ArgonConfig::Partition::kNone) {
    return &partition == &common_ ? config_.cache : Bytes{};
  }
  if (!partition.active) {
    return {};
  }
  const Bytes equal = config_.cache / std::ssize(active_);
  const std::int64_t others = std::ssize(active_) - scanners_;
  if (config_.partition == ArgonConfig::Partition::kEqual || others == 0) {
    return equal;
  }
  const Bytes scan_room = std::min(scan_room_, equal);
  return partition.scans ? scan_room : (config_.cache - scan_room * scanners_) / others;
}

}  // namespace prostore
