#pragma once

#include <absl/container/btree_map.h>

#include <array>
#include <list>

#include "core/pages.h"

namespace prostore {

// Tells what a change in the room for read data would do (CA-NFS 3.3, after AWOL). It keeps the
// numbers of the pages that were read, most recent first, in three parts:
//
//   | safe | ghost hit cache | ghost miss cache |
//   |<--- the room that ---->|
//         read data has
//
// A read in the second part would miss with a little less room, and one in the third would hit with
// a little more.
class GhostCaches {
 public:
  enum class Place : std::uint8_t { kSafe, kGhostHit, kGhostMiss, kUnknown };

  // Each of the two ghost caches covers `ghost_size` of data.
  explicit GhostCaches(Bytes ghost_size) : ghost_pages_(ghost_size / kPageSize) {}

  // Records a read of `page`, and returns the part that held it before. `room` is the memory that
  // read data may take now.
  Place read(PageNumber page, Bytes room);
  bool knows(PageNumber page) const { return entries_.contains(page); }

 private:
  using Part = std::list<PageNumber>;
  struct Entry {
    Place place;
    Part::iterator position;
  };

  Part& part(Place place) { return parts_[static_cast<std::size_t>(place)]; }
  void move(Entry& entry, Place place, Part::iterator before);
  void resize(Place place, std::int64_t pages);

  std::int64_t ghost_pages_;
  std::array<Part, 3> parts_;
  absl::btree_map<PageNumber, Entry> entries_;
};

}  // namespace prostore
