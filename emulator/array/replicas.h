#pragma once

#include "core/extent_set.h"
#include "emulator/array/copier.h"

namespace prostore::arrays {

// Several copies of the same sectors, with a record of where each copy is stale. Mirrors, PARAID's
// soft state and FAST's chains are built on it. The owner must keep at least one copy writable, and
// each sector current on some copy that is not off.
class Replicas final : public Space {
 public:
  enum class Use { kOff, kReadOnly, kReadWrite };

  explicit Replicas(const std::vector<Space*>& copies);

  void read(Lba start, std::span<std::byte> data) override;
  void write(Lba start, std::span<const std::byte> data) override;
  void discard(Extent extent) override;
  bool blank(Extent extent) override;
  // A write goes to all writable copies at once.
  void perform(const Access& access, Done done) override;
  Extent track_at(Lba lba) const override { return copies_[preferred_].space->track_at(lba); }

  int size() const { return static_cast<int>(copies_.size()); }
  Space& space(int copy) const { return *copies_[copy].space; }
  Use use(int copy) const { return copies_[copy].use; }
  void set_use(int copy, Use use) { copies_[copy].use = use; }
  // Reads come from this copy, where it is current.
  void prefer(int copy) { preferred_ = copy; }
  bool is_current(int copy, Extent extent) const {
    return use(copy) != Use::kOff && !copies_[copy].stale.touches(extent);
  }
  Sectors stale(int copy) const { return copies_[copy].stale.length(); }

  // Turns a copy off, and marks it stale in all of `held`.
  void lose(int copy, const ExtentSet& held);
  // Leaves the extent current on the writable copies and stale on the others, as a write does.
  void note_write(Extent extent);
  // Starts one step of bringing the copy up to date. Gives its length, or zero if nothing is stale.
  Sectors restore(int copy, const CopyStep& step);

 private:
  struct Copy {
    Space* space;
    Use use = Use::kReadWrite;
    ExtentSet stale;
  };

  void for_each_source(Extent extent, const std::function<void(Space&, Extent)>& visit);
  void refresh(Copy& copy, Extent extent);

  std::vector<Copy> copies_;
  int preferred_ = 0;
};

}  // namespace prostore::arrays
