#pragma once

#include <list>

#include "initiator_shim/durability.h"
#include "initiator_shim/shim_disk.h"

namespace prostore {

// A LUN with no cache in front of it, so programs see the disk's own timing and durability. Each
// read and write is sent at once, and completes when the disk answers. There are two exceptions:
//
// - A read of data that the disk has pushed is served from memory, once the disk has confirmed that
//   nobody has written it since.
// - A write of part of a block reads that block first, and no other write to it runs meanwhile.
class DirectDisk final : public ShimDisk {
 public:
  // Holds up to `push_room` of pushed data, and evicts the least recently used pages first.
  DirectDisk(BlockLink& link, Bytes push_room);

  const LunInfo& lun() const override { return link_.lun(); }
  void read(Bytes offset, std::span<std::byte> data, Done done) override;
  void write(Bytes offset, std::span<const std::byte> data, Done done) override;
  void sync(Done done) override;
  void on_cache_lost() override;
  bool has_lost_data() const override { return durability_.has_lost_data(); }
  bool needs_sync() const override { return !durability_.all_flushed(); }
  Bytes unwritten() const override { return {}; }

  void prefetch(Extent extent, Stamp stamp, Handled done) override;
  void pull(std::optional<Extent> /*range*/, Sectors /*limit*/, int /*max_writes*/,
            Handled done) override {
    done({});
  }
  void drop(Extent extent) override;
  void on_prices(const Prices& /*prices*/) override {}
  ShimTraits traits() const override { return {.checks_pushes = true}; }
  Sectors dirty() const override { return {}; }
  void on_change(std::function<void()> /*listener*/) override {}

  // Passes a PULL to `upper`, a cache that writes to this disk. The writes that the PULL causes
  // look like any others. So every write that arrives during the PULL, and overlaps `range` if
  // there is one, is tagged as caused by a signal.
  void pull_from(ClientCache& upper, std::optional<Extent> range, Sectors limit, int max_writes,
                 Handled done);

  // The memory that pushed data takes.
  Bytes size() const { return pushed_.size(); }

 private:
  // A write or a discard that has not completed.
  struct Change {
    Extent blocks;
    bool is_partial = false;
    std::function<void(Done)> send;  // Empty once it has been called.
    Done done;
  };
  using Changes = std::list<Change>;

  void discard_pages(Extent extent, Done done) override;
  void read_from_target(Bytes offset, std::span<std::byte> data, Done done);
  std::vector<PushedExtent> copy_pushed(Bytes offset, std::span<std::byte> data);
  void write_partial(Bytes offset, std::span<const std::byte> data, Cause cause, Done done);
  void add(Change change);
  void send_unless_blocked(Changes::iterator change);

  BlockLink& link_;
  Bytes push_room_;
  PageTable pushed_;
  Durability durability_;
  Changes changes_;          // In the order of their arrival.
  std::list<Extent> pulls_;  // The ranges of the PULLs in progress.
};

}  // namespace prostore
