#pragma once

#include <algorithm>
#include <array>

#include "core/request.h"

namespace prostore {

// Detects walks: one client moving from track to neighbouring track in small steps, as backward and
// strided reads do. Such a reader needs each track only once, so the use made of earlier pushes
// does not predict the next.
class Walks {
 public:
  // Records a buffer miss on `track`. Gives true if the miss moves a walk onto that track from a
  // neighbour. A walk is under way once it has had `misses_to_start` misses on one track.
  bool enters(Extent track, int misses_to_start) {
    auto* walk = std::ranges::find_if(recent_, [track](const Walk& each) {
      return each.misses > 0 && each.track.start <= track.end() && track.start <= each.track.end();
    });
    if (walk == recent_.end()) {
      *--walk = {.track = track};
    }
    const bool moves = walk->track.start != track.start;
    walk->under_way = walk->under_way || walk->misses >= misses_to_start;
    walk->misses = moves ? 1 : std::min(walk->misses, misses_to_start) + 1;
    walk->track = track;
    std::rotate(recent_.begin(), walk, walk + 1);
    return moves && recent_.front().under_way;
  }

 private:
  struct Walk {
    Extent track;
    int misses = 0;  // On that track.
    bool under_way = false;
  };

  // Enough for a few programs on one machine, and too few for random reads to seem to walk.
  std::array<Walk, 4> recent_;  // The latest first.
};

}  // namespace prostore
