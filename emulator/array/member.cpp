#include "emulator/array/member.h"

#include "core/pages.h"

namespace prostore::arrays {

// Zeros are not stored. Otherwise a rebuild would fill memory with the holes between the data.
void Member::write(Lba start, std::span<const std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  for (PageNumber page = page_of(start); !dead_ && page < page_after(extent); ++page) {
    const Extent part = extent_of(page).intersection(extent);
    if (const auto bytes = slice(data, start, part); all_zeros(bytes)) {
      bytes_.discard(part);
    } else {
      bytes_.write(part.start, bytes);
    }
  }
}

bool Member::blank(Extent extent) {
  const Store::Run run = bytes_.first_run(extent);
  return !run.allocated && run.length == extent.length;
}

void Member::perform(const Access& access, Done done) {
  const auto request =
      requests_.insert(requests_.end(), {.op = access.op,
                                         .extent = dead_ ? Extent{} : access.extent,
                                         .cause = access.cause,
                                         .fua = access.fua,
                                         .free_block_until = access.free_block_until,
                                         .unwritten = access.unwritten});
  request->on_done = [this, request, done = std::move(done)] {
    requests_.erase(request);
    done();
  };
  // A free-block request must not take a place in the queue, since it may wait for long.
  access.free_block_until ? device_->submit(*request) : queue_.submit(*request);
  hooks_.on_submit(request->buffer_hit);
}

void Member::fail() {
  bytes_ = RamStore();
  dead_ = true;
}

void Member::on_complete(Request& request) {
  if (!request.free_block_until) {
    queue_.on_complete();
  }
  std::exchange(request.on_done, nullptr)();
}

void Member::on_state(const DiskState& state) {
  state_ = state;
  hooks_.on_state(state);
}

}  // namespace prostore::arrays
