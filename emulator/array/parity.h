#pragma once

#include "emulator/array/stripe.h"

namespace prostore::arrays {

// RAID 5, left-symmetric: the units of a row XOR to zero, and the one that is parity moves a column
// down with each row. What a lost column held is the XOR of the others.
class Parity final : public Stripe {
 public:
  // `depth` is the part of each column that is in use.
  Parity(std::vector<Space*> columns, Sectors unit, Sectors depth)
      : Stripe(std::move(columns), unit), depth_(depth) {}

  void read(Lba start, std::span<std::byte> data) override;
  void write(Lba start, std::span<const std::byte> data) override;
  void discard(Extent extent) override;
  bool blank(Extent extent) override;
  void perform(const Access& access, Done done) override;

  bool survives(const std::set<int>& lost) const override { return lost.size() <= 1; }
  void lose(int member) override;
  Sectors restore(int member, const CopyStep& step) override;
  Sectors missing(int member) const override {
    return &column(member) == lost_column_ ? lost_.length() : Sectors{};
  }
  int width() const override { return columns() - 1; }

 private:
  int parity_of(std::int64_t row) const { return width() - static_cast<int>(row % columns()); }
  int column_of(std::int64_t row, int place) const override {
    return (parity_of(row) + 1 + place) % columns();
  }
  Space& parity_for(const Run& run) const {
    return column(parity_of((run.start - Lba{}) / unit()));
  }
  bool is_lost(const Space& space, Extent extent) const {
    return &space == lost_column_ && lost_.touches(extent);
  }

  // These work on the columns' addresses, and leave out the column `skipped`.
  void xor_columns(const Space& skipped, Lba start, std::span<std::byte> data);
  bool columns_blank(const Space* skipped, Extent extent);
  void read_columns(const Space& skipped, const Access& read, Batch& batch);

  Extent whole_rows_in(Extent extent) const;
  void write_zeros(Extent extent);
  void plan_row(const Access& write, Batch& reads, Batch& writes);
  void reconstruct(Extent extent);

  Sectors depth_;
  Space* lost_column_ = nullptr;
  ExtentSet lost_;
  int losses_ = 0;
};

}  // namespace prostore::arrays
