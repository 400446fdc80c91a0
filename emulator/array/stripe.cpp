#include "emulator/array/stripe.h"

namespace prostore::arrays {

Mapping::Run Stripe::run_at(Lba lba) const {
  const std::int64_t index = (lba - Lba{}) / unit_;
  const std::int64_t row = index / width();
  return {{Lba{} + unit_ * index, unit_},
          &column(column_of(row, static_cast<int>(index % width()))),
          Lba{} + unit_ * row};
}

// Each column's part of a discard is one range, however many rows that has.
void Stripe::perform(const Access& access, Done done) {
  if (access.op != Op::kDiscard) {
    Mapping::perform(access, std::move(done));
    return;
  }
  const auto on_column = [this](int index, Lba lba) {
    const Sectors offset = lba - Lba{};
    return Lba{} + unit_ * (offset / row_length()) +
           std::clamp(offset % row_length() - unit_ * index, Sectors{}, unit_);
  };
  Batch batch;
  for (int index = 0; index < columns(); ++index) {
    const Extent part = Extent::between(on_column(index, access.extent.start),
                                        on_column(index, access.extent.end()));
    if (!part.empty()) {
      batch.add(column(index), access.at(part));
    }
  }
  batch.perform(std::move(done));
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
