#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/page_table.h"

namespace prostore {

// Tracks written pages until a flush has made them durable, as an NFS client does until its COMMIT.
// It keeps no copy of the data: if a page is evicted before the flush and the disk then loses its
// volatile cache, that write is lost for good.
class Durability {
 public:
  Durability(PageTable& pages, BlockLink& link) : pages_(pages), link_(link) {}

  // Records that the disk has acknowledged a write of these sectors.
  void on_written(Page& page, SectorMask sectors);
  // Records that the disk has acknowledged a change that the shim could not repeat, such as a
  // discard or an uncached write.
  void on_written_without_copy() { awaited_without_copy_ = last_awaited_ = started_ + 1; }
  // Calls `write_all` to write back the dirty data, and then flushes the disk. Repeats both if the
  // disk loses its cache in between. It fails if either step fails. It also fails if data has been
  // lost for good, unless another sync reported that loss before this one began.
  void sync(const std::function<void(Done)>& write_all, Done done);
  // Call this when the disk has lost its cache. Returns the unflushed sectors that are still
  // cached, which the caller must write again. Any other unflushed change is lost for good.
  std::vector<Extent> take_unflushed();

  SectorMask unflushed(const Page& page) const {
    return page.awaited_flush > flushed_ ? page.written : 0;
  }
  // Whether every acknowledged change is durable, and a sync has reported every loss.
  bool all_flushed() const { return last_awaited_ <= flushed_ && reported_ == losses_for_good_; }
  bool has_lost_data() const { return losses_for_good_ > 0; }

 private:
  void write_and_flush(const std::function<void(Done)>& write_all, Done done);

  PageTable& pages_;
  BlockLink& link_;
  std::uint64_t started_ = 0;  // The number of the latest flush started; they count from 1.
  std::uint64_t flushed_ = 0;  // The latest flush that succeeded, or that a loss made moot.
  std::uint64_t last_awaited_ = 0;
  std::uint64_t awaited_without_copy_ = 0;
  std::int64_t losses_ = 0;
  std::int64_t losses_for_good_ = 0;
  std::int64_t reported_ = 0;  // How many of `losses_for_good_` a sync has reported.
};

}  // namespace prostore
