#pragma once

#include "emulator/array/gears.h"
#include "emulator/array/governor.h"

namespace prostore::arrays {

// PARAID stops some of an array's disks while the load is light. It shifts one gear at a time:
//
//   1. Going up, the new gear's disks spin up.
//   2. The new gear takes over, and reads from the old one only what it lacks.
//   3. The missing data is copied in the background. Until then, the shift can be reversed.
//   4. Going down, the old gear's disks stop.
//
// With a member lost it goes to the top gear, and stays there until the rebuild is done.
class Paraid final : public Layout {
 public:
  Paraid(Clock& clock, Members& members, const ArrayConfig& config, const ArrayTuning& tuning,
         Sectors length);

  bool survives(const std::set<int>& lost) const override { return gears_.top().survives(lost); }
  void lose(int member) override;
  Sectors restore(int member, const CopyStep& step) override;
  Sectors missing(int member) const override;

  Lba owner_of(int member, Lba lba) const override {
    return gears_.top().owner_of(member, gears_.in_column(lba));
  }
  int width() const override { return gears_.top().width(); }
  Figures figures() const override;
  void on_settings_changed() override;

 private:
  Run run_at(Lba /*lba*/) const override { return all_of(gears_.top()); }
  int top_gear() const { return static_cast<int>(sizes_.size()) - 1; }
  // The lowest gear in which the member spins.
  int first_gear_of(int member) const;

  int wanted_gear() const;
  void review();
  void engage(int gear);
  void finish_shift();

  Members& members_;
  const ArrayTuning& tuning_;
  std::vector<int> sizes_;  // The disks of each gear.
  Gears gears_;
  int gear_;
  int previous_;  // Equals `gear_`, unless a shift is still copying.
  Timer spin_up_;
  Copier copier_;
  Governor governor_;
  std::int64_t shifts_up_ = 0;
  std::int64_t shifts_down_ = 0;
};

}  // namespace prostore::arrays
