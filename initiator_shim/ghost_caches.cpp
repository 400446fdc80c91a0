#include "initiator_shim/ghost_caches.h"

namespace prostore {

GhostCaches::Place GhostCaches::read(PageNumber page, Bytes room) {
  const std::int64_t room_pages = std::max<std::int64_t>(room / kPageSize, 0);
  const std::int64_t hit_pages = std::min(ghost_pages_, room_pages);
  resize(Place::kSafe, room_pages - hit_pages);
  resize(Place::kGhostHit, hit_pages);
  for (Part& missed = part(Place::kGhostMiss); std::ssize(missed) > ghost_pages_;) {
    entries_.erase(missed.back());
    missed.pop_back();
  }

  Part& safe = part(Place::kSafe);
  const auto known = entries_.find(page);
  if (known == entries_.end()) {
    entries_.emplace(page, Entry{Place::kSafe, safe.insert(safe.begin(), page)});
    return Place::kUnknown;
  }
  const Place place = known->second.place;
  move(known->second, Place::kSafe, safe.begin());
  return place;
}

void GhostCaches::move(Entry& entry, Place place, Part::iterator before) {
  part(place).splice(before, part(entry.place), entry.position);
  entry.place = place;
}

// Moves the boundary between this part and the next colder one. The overall order of the pages does
// not change.
void GhostCaches::resize(Place place, std::int64_t pages) {
  const Place next = place == Place::kSafe ? Place::kGhostHit : Place::kGhostMiss;
  while (std::ssize(part(place)) > pages) {
    move(entries_.at(part(place).back()), next, part(next).begin());
  }
  for (const Place colder : {next, Place::kGhostMiss}) {
    while (std::ssize(part(place)) < pages && !part(colder).empty()) {
      move(entries_.at(part(colder).front()), place, part(place).end());
    }
  }
}

}  // namespace prostore
