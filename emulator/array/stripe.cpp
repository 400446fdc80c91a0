#include "emulator/array/stripe.h"

namespace prostore::arrays {

Mapping::Run Stripe::run_at(Lba lba) const {
  const std::int64_t index = (lba - Lba{}) / unit_;
  const std::int64_t row = index / width();
  return {{Lba{} + unit_ * index, unit_},
          &column(column_of(row, static_cast<int>(index % width()))),
          Lba{} + unit_ * row};
}

Extent Stripe::track_at(Lba lba) const {
  const Extent track = column(0).track_at(run_at(lba).start);
  const auto row_from = [this](Lba start) {
    return Lba{} + (start - Lba{}).round_up(unit_) * width();
  };
  return Extent::between(row_from(track.start), row_from(track.end()));
}

Lba Stripe::owner_of(int member, Lba lba) const {
  const Sectors offset = lba - Lba{};
  return Lba{} + row_length() * (offset / unit_) + unit_ * (member % width()) + offset % unit_;
}

}  // namespace prostore::arrays
