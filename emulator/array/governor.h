#pragma once

#include <deque>

#include "emulator/array/config.h"
#include "emulator/array/member.h"

namespace prostore::arrays {

// Chooses PARAID's gear from a moving average of the spinning disks' utilization (thesis 7.3.4.2).
// Gears count from zero, the lowest.
class Governor {
 public:
  Governor(Clock& clock, const Members& members, const GearPolicy& policy, std::vector<int> sizes,
           Done on_choice);

  // Gives the gear to be in, which is the engaged gear or one next to it. `on_choice` is called
  // from a timer each time that the choice has been reviewed.
  int choice() const { return choice_; }
  double utilization() const;
  // Call after a shift. It starts a new window, since earlier samples were of another set of disks.
  void on_engaged(int gear);
  void on_settings_changed();

 private:
  struct Sample {
    Instant time;
    Duration busy;  // The total over all members so far.
  };

  void sample();
  void choose();

  Clock& clock_;
  const Members& members_;
  const GearPolicy& policy_;
  std::vector<int> sizes_;
  Done on_choice_;
  int gear_;
  int choice_;
  std::deque<Sample> samples_;
  Timer timer_;
};

}  // namespace prostore::arrays
