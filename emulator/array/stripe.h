#pragma once

#include "emulator/array/layout.h"

namespace prostore::arrays {

// RAID 0: a unit on each column in turn. One unit of every column makes a row.
class Stripe : public Layout {
 public:
  Stripe(std::vector<Space*> columns, Sectors unit) : columns_(std::move(columns)), unit_(unit) {}

  void perform(const Access& access, Done done) override;
  // Gives the rows that start on the same track of the first column as the row of `lba`.
  Extent track_at(Lba lba) const override;
  Lba owner_of(int member, Lba lba) const override;
  int width() const override { return columns(); }

 protected:
  Run run_at(Lba lba) const override;
  // Where the row's `place`-th unit of data is.
  virtual int column_of(std::int64_t /*row*/, int place) const { return place; }

  int columns() const { return static_cast<int>(columns_.size()); }
  Space& column(int index) const { return *columns_[index]; }
  Sectors unit() const { return unit_; }
  Sectors row_length() const { return unit_ * width(); }

 private:
  std::vector<Space*> columns_;
  Sectors unit_;
};

}  // namespace prostore::arrays
