#pragma once

#include <map>

#include "emulator/array/config.h"
#include "emulator/array/layout.h"

namespace prostore::arrays {

// Takes each member that fails through its wait for a spare and its rebuild.
class Rebuilds {
 public:
  Rebuilds(Clock& clock, Members& members, Layout& layout, const ArrayTuning& tuning)
      : clock_(clock), members_(members), layout_(layout), tuning_(tuning) {}

  // Gives the members that have failed and are not yet fully rebuilt.
  const std::set<int>& lost() const { return lost_; }
  // Fails the member, and starts its rebuild after `rebuild.delay`. The caller must have checked
  // that the layout survives the loss.
  void fail(int member);
  void on_settings_changed();

  std::int64_t failures() const { return failures_; }
  std::int64_t finished() const { return finished_; }
  Bytes copied() const;
  // Gives how long the latest finished rebuild took, counted from the member's failure.
  Duration last_duration() const { return last_duration_; }

 private:
  struct Rebuild {
    Rebuild(Rebuilds& owner, int member);

    Timer spare;
    Copier copier;
    Instant failed;
  };

  void finish(int member);

  Clock& clock_;
  Members& members_;
  Layout& layout_;
  const ArrayTuning& tuning_;
  std::set<int> lost_;
  std::map<int, Rebuild> rebuilds_;  // Kept, since a timer may not be destroyed by its action.
  std::int64_t failures_ = 0;
  std::int64_t finished_ = 0;
  Duration last_duration_{};
};

}  // namespace prostore::arrays
