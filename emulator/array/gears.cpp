#include "emulator/array/gears.h"

#include "emulator/array/parity.h"

namespace prostore::arrays {

std::unique_ptr<Stripe> make_striped(ArrayKind level, std::vector<Space*> columns, Sectors unit,
                                     Sectors depth) {
  if (level == ArrayKind::kRaid5) {
    return std::make_unique<Parity>(std::move(columns), unit, depth);
  }
  return std::make_unique<Stripe>(std::move(columns), unit);
}

Gears::Gears(Members& members, const ArrayConfig& config, Sectors length)
    : shape_(config),
      interleaved_(config.kind == ArrayKind::kEnhancedParaid),
      bands_(shape_.bands_for(length)),
      soft_state_start_(
          shape_.soft_state_start(bands_, *members.front().device().identity().capacity)) {
  const Sectors unit = to_sectors(config.stripe_unit);
  std::vector<std::vector<Space*>> copies(config.disks);
  for (const GearShape::LowGear& gear : shape_.low_gears) {
    std::vector<Space*> buckets(gear.disks);
    for (int disk = 0; disk < gear.disks; ++disk) {
      buckets[disk] = &add_slice(members[disk], buckets_of(raids_.size()));
    }
    Stripe& soft =
        *raids_.emplace_back(make_striped(config.gear_level, buckets, unit, gear.bucket * bands_));
    // A band of the stopped disks lies row by row in that band's buckets.
    const int stopped = config.disks - gear.disks;
    Space& rows = add_slice(soft, {Lba{}, shape_.band * stopped, gear.bucket * soft.width()});
    for (int place = 0; place < stopped; ++place) {
      copies[gear.disks + place].push_back(
          &add_slice(rows, {Lba{} + unit * place, unit, unit * stopped}));
    }
  }
  std::vector<Space*> columns(config.disks);
  for (int disk = 0; disk < config.disks; ++disk) {
    copies[disk].push_back(&native_part(members[disk]));
    columns[disk] = copies[disk].size() == 1 ? copies[disk].front()
                                             : &movable_columns_.emplace_back(copies[disk]);
  }
  raids_.push_back(make_striped(config.gear_level, columns, unit, shape_.band * bands_));
}

Space& Gears::native_part(Member& member) {
  return interleaved_ ? add_slice(member, {Lba{}, shape_.band, shape_.period()}) : member;
}

Slice::Pattern Gears::buckets_of(std::size_t gear) const {
  Sectors earlier;
  for (std::size_t lower = 0; lower < gear; ++lower) {
    earlier += shape_.low_gears[lower].bucket;
  }
  if (interleaved_) {
    return {Lba{} + shape_.band + earlier, shape_.low_gears[gear].bucket, shape_.period()};
  }
  return {soft_state_start_ + earlier * bands_};
}

Lba Gears::in_column(Lba lba) const {
  if (interleaved_) {
    const Sectors offset = lba - Lba{};
    return Lba{} + shape_.band * (offset / shape_.period()) +
           offset % shape_.period() % shape_.band;
  }
  for (std::size_t gear = shape_.low_gears.size(); gear-- > 0;) {
    if (const Lba first = buckets_of(gear).first; lba >= first) {
      return Lba{} + shape_.band * ((lba - first) / shape_.low_gears[gear].bucket);
    }
  }
  return lba;
}

void Gears::engage(int gear, int previous) {
  for (Replicas& column : movable_columns_) {
    for (int copy = 0; copy < column.size(); ++copy) {
      column.set_use(copy, Replicas::Use::kOff);
    }
    column.set_use(copy_in(column, previous), Replicas::Use::kReadOnly);
    column.set_use(copy_in(column, gear), Replicas::Use::kReadWrite);
    column.prefer(copy_in(column, gear));
  }
}

Sectors Gears::stale(int gear) const {
  Sectors all;
  for (const Replicas& column : movable_columns_) {
    all += column.stale(copy_in(column, gear));
  }
  return all;
}

Sectors Gears::copy_into(int gear, const CopyStep& step) {
  for (Replicas& column : movable_columns_) {
    if (const Sectors length = column.restore(copy_in(column, gear), step); length > Sectors{}) {
      return length;
    }
  }
  return {};
}

}  // namespace prostore::arrays
