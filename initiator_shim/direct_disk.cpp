#include "initiator_shim/direct_disk.h"

#include <utility>

#include "initiator_shim/join.h"
#include "initiator_shim/pushed_pages.h"

namespace prostore {
namespace {

using SharedBuffer = std::shared_ptr<std::vector<std::byte>>;

SharedBuffer buffer_for(Extent extent) {
  return std::make_shared<std::vector<std::byte>>(extent.bytes().count());
}

// The `size` bytes from `offset` on, in a buffer that holds `extent`.
std::span<std::byte> part_of(const SharedBuffer& buffer, Extent extent, Bytes offset, Bytes size) {
  return std::span(*buffer).subspan((offset - extent.start.offset()).count(), size.count());
}

}  // namespace

DirectDisk::DirectDisk(BlockLink& link, Bytes push_room)
    : link_(link), push_room_(push_room), pushed_(push_room), durability_(pushed_, link) {}

void DirectDisk::read(Bytes offset, std::span<std::byte> data, Done done) {
  if (data.empty()) {
    done({});
    return;
  }
  const auto runs = std::make_shared<std::vector<PushedExtent>>(copy_pushed(offset, data));
  if (runs->empty()) {
    read_from_target(offset, data, std::move(done));
    return;
  }
  link_.check(*runs, [this, runs, offset, data, done = std::move(done)](std::error_code rewritten) {
    if (rewritten) {
      drop(Extent::covering(offset, size_of(data)));
      read_from_target(offset, data, done);
    } else {
      done({});
    }
  });
}

// If the whole range was pushed, copies it into `data` and returns the extents to check with the
// target. Returns nothing if a page is missing, or if the extents do not fit into one check.
std::vector<PushedExtent> DirectDisk::copy_pushed(Bytes offset, std::span<std::byte> data) {
  const Extent extent = Extent::covering(offset, size_of(data));
  std::vector<PushedExtent> runs;
  for (PageNumber number = page_of(extent.start); number < page_after(extent); ++number) {
    const Page* page = pushed_.find(number);
    if (page == nullptr || !add_to_check(runs, *page, whole_lun())) {
      return {};
    }
  }
  for_each_part(pushed_, offset, data,
                [](Page& /*page*/, auto held, auto wanted) { copy_bytes(held, wanted); });
  return runs;
}

void DirectDisk::read_from_target(Bytes offset, std::span<std::byte> data, Done done) {
  const Extent blocks = blocks_covering(offset, size_of(data));
  if (blocks.bytes() == size_of(data)) {
    link_.read(blocks.start, data, Cause::kDemand, std::move(done));
    return;
  }
  const SharedBuffer buffer = buffer_for(blocks);
  link_.read(blocks.start, *buffer, Cause::kDemand,
             [buffer, blocks, offset, data, done = std::move(done)](std::error_code error) {
               copy_bytes(part_of(buffer, blocks, offset, size_of(data)), data);
               done(error);
             });
}

void DirectDisk::write(Bytes offset, std::span<const std::byte> data, Done done) {
  if (data.empty()) {
    done({});
    return;
  }
  const Extent blocks = blocks_covering(offset, size_of(data));
  const bool is_pulled = std::ranges::any_of(
      pulls_, [blocks](Extent range) { return !range.intersection(blocks).empty(); });
  const Cause cause = is_pulled ? Cause::kSignal : Cause::kDemand;
  const bool is_partial = blocks.bytes() != size_of(data);
  const auto send = [this, offset, data, cause, is_partial](Done sent) {
    if (is_partial) {
      write_partial(offset, data, cause, std::move(sent));
    } else {
      link_.write(Lba::at(offset), data, cause, std::move(sent));
    }
  };
  add({blocks, is_partial, send, std::move(done)});
}

// Only the first and the last block are read, so the write can mend a bad sector between them.
void DirectDisk::write_partial(Bytes offset, std::span<const std::byte> data, Cause cause,
                               Done done) {
  const Extent blocks = blocks_covering(offset, size_of(data));
  const SharedBuffer buffer = buffer_for(blocks);
  const Join edges([=, this, done = std::move(done)](std::error_code read_error) {
    if (read_error) {
      done(read_error);
      return;
    }
    copy_bytes(data, part_of(buffer, blocks, offset, size_of(data)));
    link_.write(blocks.start, *buffer, cause,
                [buffer, done](std::error_code error) { done(error); });
  });
  const auto read_edge = [&](Extent block) {
    if (!block.empty()) {
      link_.read(block.start, slice(*buffer, blocks.start, block), Cause::kDemand, edges.branch());
    }
  };
  const Extent first = blocks_covering(offset, Bytes{});
  const Extent last = blocks_covering(offset + size_of(data), Bytes{});
  read_edge(first);
  read_edge(last == first ? Extent{} : last);
  edges.close();
}

void DirectDisk::discard_pages(Extent extent, Done done) {
  add({extent, false, [this, extent](Done sent) { link_.discard(extent, std::move(sent)); },
       std::move(done)});
}

// Drops the pushed data that the change overwrites, since it would only fail its check later.
void DirectDisk::add(Change change) {
  drop(change.blocks);
  send_unless_blocked(changes_.insert(changes_.end(), std::move(change)));
}

void DirectDisk::send_unless_blocked(Changes::iterator change) {
  const auto blocks_it = [change](const Change& earlier) {
    return (earlier.is_partial || change->is_partial || earlier.send) &&
           !earlier.blocks.intersection(change->blocks).empty();
  };
  if (!change->send || std::any_of(changes_.begin(), change, blocks_it)) {
    return;
  }
  std::exchange(change->send, nullptr)([this, change](std::error_code error) {
    if (!error) {
      durability_.on_written_without_copy();
    }
    const Done done = std::move(change->done);
    for (auto later = changes_.erase(change); later != changes_.end(); ++later) {
      send_unless_blocked(later);
    }
    done(error);
  });
}

void DirectDisk::sync(Done done) {
  durability_.sync([](const Done& written) { written({}); }, std::move(done));
}

void DirectDisk::on_cache_lost() {
  drop(whole_lun());
  durability_.take_unflushed();
}

void DirectDisk::prefetch(Extent extent, Stamp stamp, Handled done) {
  extent = bounded_push(extent, push_room_);
  if (extent.empty() || stamp == Stamp::kNone) {
    done({});
    return;
  }
  const Extent pages = pages_around(extent).intersection(whole_lun());
  const SharedBuffer buffer = buffer_for(pages);
  link_.read(pages.start, *buffer, Cause::kSignal,
             [=, this, done = std::move(done)](std::error_code error) {
               if (!error) {
                 for_each_part(pushed_, pages.start.offset(), std::span(*buffer),
                               [stamp](Page& page, auto held, auto sent) {
                                 copy_bytes(sent, held);
                                 page.stamp = stamp;
                               });
                 pushed_.trim();
               }
               done(error ? Sectors{} : extent.length);
             });
}

void DirectDisk::drop(Extent extent) {
  while (Page* page = pushed_.next_in(extent, 0)) {
    pushed_.drop(*page);
  }
}

void DirectDisk::pull_from(ClientCache& upper, std::optional<Extent> range, Sectors limit,
                           int max_writes, Handled done) {
  const auto mark = pulls_.insert(pulls_.end(), range.value_or(whole_lun()));
  upper.pull(range, limit, max_writes, [this, mark, done = std::move(done)](Sectors written) {
    pulls_.erase(mark);
    done(written);
  });
}

}  // namespace prostore
