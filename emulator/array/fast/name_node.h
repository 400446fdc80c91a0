#pragma once

#include <map>

#include <optional>
#include <vector>

#include "core/request.h"

namespace prostore::arrays {

// FAST's metadata (3.2): which group holds each chunk, and which client holds each volume. Volumes
// are consecutive and of one length, and count from zero.
class NameNode {
 public:
  struct Place {
    int group;
    Lba start;
  };

  NameNode(int groups, int volumes, Sectors volume_length, Sectors chunk_length)
      : groups_(groups),
        volume_length_(volume_length),
        chunk_length_(chunk_length),
        leases_(volumes) {}

  int volume_of(Lba lba) const { return static_cast<int>((lba - Lba{}) / volume_length_); }
  // Gives the chunk that contains `lba`. The last chunk of a volume may be short.
  Extent chunk_at(Lba lba) const;

  // Gives where the chunk is stored, or nothing if it has not been allocated.
  std::optional<Place> find(Extent chunk) const;
  // Allocates the chunk in the group that has the fewest chunks.
  Place allocate(Extent chunk);
  std::int64_t chunks() const { return std::ssize(allocated_); }
  // Gives the first sector of the chunk that is stored at `place`, or of the newest chunk if none
  // is.
  Lba owner_of(Place place) const;

  // Grants or renews a lease, unless another client's has yet to run out. Gives the holder.
  ClientId lease(int volume, ClientId client, Instant now, Duration term);
  // Renews the lease if this client holds it, and does nothing otherwise.
  void renew(int volume, ClientId client, Instant now);

 private:
  struct Lease {
    ClientId holder;
    Instant renewed;
  };

  Place place_of(std::int64_t number) const {
    return {static_cast<int>(number % groups_), Lba{} + chunk_length_ * (number / groups_)};
  }

  int groups_;
  Sectors volume_length_;
  Sectors chunk_length_;
  std::vector<Lba> allocated_;           // In order.
  std::map<Lba, std::int64_t> numbers_;  // Each one's place in that order.
  std::vector<std::optional<Lease>> leases_;
};

}  // namespace prostore::arrays
