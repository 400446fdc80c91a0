#pragma once

#include "emulator/array/layout.h"
#include "emulator/array/member.h"
#include "emulator/array/replicas.h"

namespace prostore::arrays {

// RAID 1: every member holds everything. A read goes to the member whose last read it continues,
// or else to the one with the least to do, and among those to the nearest.
class Mirror final : public Layout {
 public:
  Mirror(Members& members, const std::vector<Space*>& spaces, Sectors length);

  void perform(const Access& access, Done done) override;

  bool survives(const std::set<int>& lost) const override { return lost.size() < members_.size(); }
  void lose(int member) override { copies_->lose(member, in_use_); }
  void replace(int member) override { copies_->set_use(member, Replicas::Use::kReadWrite); }
  Sectors restore(int member, const CopyStep& step) override {
    return copies_->restore(member, step);
  }
  Sectors missing(int member) const override { return copies_->stale(member); }
  int copies() const override { return copies_->size(); }
  Lba owner_of(int /*member*/, Lba lba) const override { return lba; }

 private:
  Run run_at(Lba /*lba*/) const override { return all_of(*copies_); }
  int reader_for(Extent extent) const;

  Members& members_;
  std::unique_ptr<Replicas> copies_;
  ExtentSet in_use_;
  std::vector<Lba> read_ends_;
};

}  // namespace prostore::arrays
