#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/page_table.h"

namespace prostore {

// Follows written pages until a flush has made them durable, as an NFS client does until its
// COMMIT. It keeps no copy: a page that is evicted before then is lost if the disk's cache is.
class Durability {
 public:
  Durability(PageTable& pages, BlockLink& link) : pages_(pages), link_(link) {}

  // The disk has acknowledged these sectors.
  void on_written(Page& page, SectorMask sectors);
  // The disk has acknowledged a change that the shim could not repeat.
  void on_written_without_copy() { awaited_without_copy_ = last_awaited_ = started_ + 1; }
  // `write_all` starts a write-back, and a flush follows it. Both are repeated if the disk loses
  // its cache in between. It fails if data has been lost for good, unless another sync had reported
  // that before this one began.
  void sync(const std::function<void(Done)>& write_all, Done done);
  // The disk has lost its cache. Gives the sectors to write again.
  std::vector<Extent> take_unflushed();

  SectorMask unflushed(const Page& page) const {
    return page.awaited_flush > flushed_ ? page.written : 0;
  }
  bool all_flushed() const { return last_awaited_ <= flushed_ && reported_ == losses_for_good_; }
  bool has_lost_data() const { return losses_for_good_ > 0; }

 private:
  void write_and_flush(const std::function<void(Done)>& write_all, Done done);

  PageTable& pages_;
  BlockLink& link_;
  std::uint64_t started_ = 0;  // Flushes count from 1.
  std::uint64_t flushed_ = 0;  // The latest that has succeeded, or been made pointless by a loss.
  std::uint64_t last_awaited_ = 0;
  std::uint64_t awaited_without_copy_ = 0;
  std::int64_t losses_ = 0;
  std::int64_t losses_for_good_ = 0;
  std::int64_t reported_ = 0;  // How many of those a sync has reported.
};

}  // namespace prostore
