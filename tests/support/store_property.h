#pragma once

#include <rapidcheck.h>

#include "core/pages.h"
#include "core/store.h"
#include "tests/support/helpers.h"

namespace prostore {

// A number below `limit`, at any size of test.
inline int pick(std::int64_t limit) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, static_cast<int>(limit)));
}

// Checks random writes, discards and reads of a fresh store against a byte array.
template <class MakeStore>
bool behaves_like_a_byte_array(const MakeStore& make_store) {
  return rc::check([&] {
    constexpr int kSectors = 100;
    const auto store = make_store(to_bytes(Sectors{kSectors}));
    Buffer model = filled(to_bytes(Sectors{kSectors}), 0);
    for (int step = 1; step <= 40; ++step) {
      const int start = pick(kSectors);
      const Extent extent = sectors(start, 1 + pick(kSectors - start));
      const auto expected = slice(model, Lba{}, extent);
      Buffer data = filled(extent.bytes(), step);
      if (const int action = pick(3); action == 0) {
        RC_ASSERT(store->write(extent.start, data) == IoStatus::kOk);
        std::ranges::copy(data, expected.begin());
      } else if (action == 1) {
        RC_ASSERT(store->discard(extent) == IoStatus::kOk);
        std::ranges::fill(expected, std::byte{});
      } else {
        RC_ASSERT(store->read(extent.start, data) == IoStatus::kOk);
        RC_ASSERT(std::ranges::equal(data, expected));
        const Store::Run run = store->first_run(extent);
        data.resize(to_bytes(run.length).count());
        RC_ASSERT(run.length > Sectors{} && run.length <= extent.length);
        RC_ASSERT(run.allocated || data == filled(size_of(data), 0));
      }
    }
  });
}

}  // namespace prostore
