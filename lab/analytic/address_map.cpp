#include "lab/analytic/address_map.h"

namespace prostore::model {
namespace {

using Kind = Piece::Kind;

// Splits an extent at multiples of `step`, and calls `visit` with each part's number, offset and
// length.
template <class Visit>
void for_each_part(Extent extent, Sectors step, const Visit& visit) {
  for (Lba at = extent.start; at < extent.end();) {
    const Sectors offset = (at - Lba{}) % step;
    const Sectors length = std::min(step - offset, extent.end() - at);
    visit((at - Lba{}) / step, offset, length);
    at = at + length;
  }
}

void append(std::vector<Piece>& pieces, const Piece& piece) {
  const auto last = std::find_if(pieces.rbegin(), pieces.rend(),
                                 [&piece](const Piece& each) { return each.disk == piece.disk; });
  if (last != pieces.rend() && last->kind == piece.kind &&
      last->extent.end() == piece.extent.start) {
    last->extent.length += piece.extent.length;
  } else {
    pieces.push_back(piece);
  }
}

// Adds the parity work for the writes to one RAID 5 row. It chooses read-modify-write or
// reconstruct-write, whichever reads fewer units.
void add_parity(std::vector<Piece>& row, int parity, int disks, Extent unit) {
  const Extent changed = row.size() == 1 ? row.front().extent : unit;
  std::vector<Piece> others;
  for (int disk = 0; disk < disks; ++disk) {
    const auto written = std::ranges::find(row, disk, &Piece::disk);
    if (disk != parity && (written == row.end() || written->extent != changed)) {
      others.push_back({disk, Kind::kRead, changed});
    }
  }
  row.push_back({parity, Kind::kWrite, changed});
  if (others.size() < row.size()) {
    row.insert(row.begin(), others.begin(), others.end());
    return;
  }
  for (Piece& piece : row) {
    piece.kind = Kind::kUpdate;
  }
}

}  // namespace

AddressMap::AddressMap(const Setup& setup)
    : level_(setup.array.has_gears() ? setup.array.gear_level : setup.array.kind),
      interleaved_(setup.array.kind == ArrayKind::kEnhancedParaid),
      disks_(setup.array.disks),
      unit_(to_sectors(setup.array.stripe_unit)) {
  if (setup.array.has_gears()) {
    shape_.emplace(setup.array);
    bands_ = shape_->bands_for(to_sectors(setup.in_use));
    soft_state_ = shape_->soft_state_start(bands_, setup.drive.capacity);
  }
}

std::vector<Piece> AddressMap::stripe(int disks, Op op, Extent extent) const {
  const bool has_parity = level_ == ArrayKind::kRaid5;
  const Kind kind = op == Op::kRead ? Kind::kRead : Kind::kWrite;
  std::vector<Piece> pieces;
  const auto add_row = [&](std::int64_t number, Sectors offset, Sectors length) {
    const Lba top = Lba{} + unit_ * number;
    const int parity = disks - 1 - int(number % disks);
    const int first = has_parity ? parity + 1 : 0;
    std::vector<Piece> row;
    for_each_part({Lba{} + offset, length}, unit_,
                  [&](std::int64_t place, Sectors within, Sectors part) {
                    row.push_back({int(first + place) % disks, kind, {top + within, part}});
                  });
    if (has_parity && op != Op::kRead) {
      add_parity(row, parity, disks, {top, unit_});
    }
    for (const Piece& piece : row) {
      append(pieces, piece);
    }
  };
  for_each_part(extent, unit_ * data_disks(level_, disks), add_row);
  return pieces;
}

std::vector<Piece> AddressMap::on_columns(Op op, Extent extent, int mirror) const {
  if (level_ != ArrayKind::kRaid1 && disks_ > 1) {
    return stripe(disks_, op, extent);
  }
  if (op == Op::kRead) {
    return {{mirror, Kind::kRead, extent}};
  }
  std::vector<Piece> pieces(disks_, {0, Kind::kWrite, extent});
  for (int disk = 0; disk < disks_; ++disk) {
    pieces[disk].disk = disk;
  }
  return pieces;
}

// The stopped disks' data of one band is stored row by row in that band's buckets.
void AddressMap::in_soft_state(const Piece& unit, int spinning, std::vector<Piece>& pieces) const {
  Sectors earlier;
  auto gear = shape_->low_gears.begin();
  for (; gear->disks != spinning; ++gear) {
    earlier += gear->bucket;
  }
  const Sectors address = unit.extent.start - Lba{};
  const std::int64_t band = address / shape_->band;
  const std::int64_t row = address % shape_->band / unit_;
  const Lba start = Lba{} + gear->bucket * data_disks(level_, spinning) * band +
                    unit_ * (row * (disks_ - spinning) + unit.disk - spinning) + address % unit_;
  const Op op = unit.kind == Kind::kRead ? Op::kRead : Op::kWrite;
  for (Piece piece : stripe(spinning, op, {start, unit.extent.length})) {
    const Sectors depth = piece.extent.start - Lba{};
    piece.extent.start = interleaved_ ? Lba{} + shape_->period() * band + shape_->band + earlier +
                                            depth % gear->bucket
                                      : soft_state_ + earlier * bands_ + depth;
    append(pieces, piece);
  }
}

void AddressMap::on_disks(const Piece& column, int spinning, std::vector<Piece>& pieces) const {
  if (column.disk >= spinning) {
    for_each_part(column.extent, unit_, [&](std::int64_t row, Sectors offset, Sectors length) {
      in_soft_state({column.disk, column.kind, {Lba{} + unit_ * row + offset, length}}, spinning,
                    pieces);
    });
  } else if (interleaved_) {
    for_each_part(column.extent, shape_->band,
                  [&](std::int64_t band, Sectors offset, Sectors length) {
                    const Lba start = Lba{} + shape_->period() * band + offset;
                    append(pieces, {column.disk, column.kind, {start, length}});
                  });
  } else {
    append(pieces, column);
  }
}

}  // namespace prostore::model
