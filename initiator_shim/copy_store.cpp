#include "initiator_shim/copy_store.h"

#include <utility>

#include "initiator_shim/join.h"

namespace prostore {

void CopyStore::keep(int slot, Sectors length, ClientCache::Handled done) {
  if (slot >= room_ / kSlotSize || length > to_sectors(kSlotSize)) {
    done({});
    return;
  }
  const Copy copy = std::make_shared<std::vector<std::byte>>(to_bytes(length).count());
  slots_[slot] = copy;
  link_.fetch_copy(slot, *copy,
                   [this, copy, length, done = std::move(done)](std::error_code error) {
                     done(error || room_ == Bytes{} ? Sectors{} : length);
                   });
}

void CopyStore::give_back(int slot, ClientCache::Handled done) {
  const auto held = slots_.extract(slot);
  if (!held) {
    done({});
    return;
  }
  const Copy& copy = held.mapped();
  link_.return_copy(slot, *copy, [copy, done = std::move(done)](std::error_code error) {
    done(error ? Sectors{} : to_sectors(size_of(*copy)));
  });
}

void CopyStore::close(Done done) {
  room_ = {};
  const Join join(std::move(done));
  for (const auto& [slot, copy] : std::exchange(slots_, {})) {
    link_.return_copy(slot, *copy, [held = copy, branch = join.branch()](std::error_code error) {
      branch(error);
    });
  }
  join.close();
}

}  // namespace prostore
