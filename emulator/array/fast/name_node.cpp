#include "emulator/array/fast/name_node.h"

namespace prostore::arrays {

Extent NameNode::chunk_at(Lba lba) const {
  const Extent volume{Lba{} + volume_length_ * volume_of(lba), volume_length_};
  return volume.intersection(
      {volume.start + (lba - volume.start).round_down(chunk_length_), chunk_length_});
}

std::optional<NameNode::Place> NameNode::find(Extent chunk) const {
  const auto found = numbers_.find(chunk.start);
  return found == numbers_.end() ? std::nullopt : std::optional(place_of(found->second));
}

NameNode::Place NameNode::allocate(Extent chunk) {
  numbers_[chunk.start] = chunks();
  allocated_.push_back(chunk.start);
  return place_of(chunks() - 1);
}

Lba NameNode::owner_of(Place place) const {
  const std::int64_t number = (place.start - Lba{}) / chunk_length_ * groups_ + place.group;
  return allocated_.empty() ? Lba{} : allocated_[std::min(number, chunks() - 1)];
}

ClientId NameNode::lease(int volume, ClientId client, Instant now, Duration term) {
  std::optional<Lease>& lease = leases_[volume];
  if (!lease || lease->holder == client || now >= lease->renewed + term) {
    lease = {client, now};
  }
  return lease->holder;
}

void NameNode::renew(int volume, ClientId client, Instant now) {
  if (std::optional<Lease>& lease = leases_[volume]; lease && lease->holder == client) {
    lease->renewed = now;
  }
}

}  // namespace prostore::arrays
