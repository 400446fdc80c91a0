#include <list>

#include "initiator_shim/cache.h"
#include "tests/support/fake_link.h"
#include "tests/support/store_property.h"

namespace prostore {
namespace {

constexpr Bytes kLunSize = 200_KiB;

// Runs random operations against a cache whose link reorders, delays and fails commands. As with a
// block device, operations in flight together do not overlap; pushes and pulls overlap anything.
class Scenario {
 public:
  explicit Scenario(Bytes block) : link_(kLunSize, block) {}

  void step() {
    const Bytes offset = pick(2) == 0 ? Bytes{pick(kLunSize.count())} : kPageSize * pick(50);
    const Bytes size = std::min(pick(2) == 0 ? Bytes{1 + pick(20'000)} : 8_KiB, kLunSize - offset);
    const Extent extent = Extent::covering(offset, size);
    const auto ignore = [](Sectors /*done*/) {};
    switch (pick(15)) {
      case 0:
      case 1:
      case 2:
        return start(Op::kWrite, offset, size);
      case 3:
        return start(Op::kRead, offset, size);
      case 4:
        return pick(3) == 0 ? start(Op::kDiscard, offset, size) : sync();
      case 5:
        return cache_.prefetch(extent, Stamp{1}, ignore);
      case 6:
        return cache_.pull(pick(2) == 0 ? std::optional(extent) : std::nullopt, extent.length,
                           pick(4), ignore);
      case 7:
        return clock_.advance_by(1s * pick(12));
      case 8:
      case 9:
        scanned_ = (scanned_ + kPageSize) % kLunSize;
        return start(Op::kRead, scanned_, kPageSize);
      case 10:
        return priced_ ? cache_.on_prices({any_price(), any_price(), 1s * pick(40)}) : move_link();
      default:
        return move_link();
    }
  }

  void finish() {
    for (int round = 0; round < 100 && !(operations_.empty() && syncs_ == 0); ++round) {
      link_.complete_all();
      clock_.advance_by(1s);
    }
    RC_ASSERT(operations_.empty() && syncs_ == 0);
    sync();
    link_.complete_all();
    RC_ASSERT(syncs_ == 0);
    RC_ASSERT(link_.bytes == model_);
    RC_ASSERT(cache_.unwritten() == Bytes{} && cache_.dirty() == Sectors{});
    RC_ASSERT(cache_.size() <= 64_KiB);
  }

 private:
  struct Operation {
    Bytes offset;
    Buffer data;
  };

  static Price any_price() { return kHighestPrice / 4 * pick(5); }

  void start(Op op, Bytes offset, Bytes size) {
    for (const Operation& other : operations_) {
      if (offset < other.offset + size_of(other.data) && other.offset < offset + size) {
        return;
      }
    }
    const auto operation = operations_.insert(
        operations_.end(), {offset, filled(size, op == Op::kDiscard ? 0 : 1 + pick(255))});
    if (op != Op::kRead) {
      ++changes_;
    }
    const Done done = [this, op, operation](std::error_code error) {
      const auto expected =
          std::span(model_).subspan(operation->offset.count(), operation->data.size());
      if (!error && op == Op::kRead) {
        RC_ASSERT(std::ranges::equal(operation->data, expected));
      } else if (!error) {
        std::ranges::copy(operation->data, expected.begin());
      }
      operations_.erase(operation);
    };
    if (op == Op::kRead) {
      cache_.read(offset, operation->data, done);
    } else if (op == Op::kWrite) {
      cache_.write(offset, operation->data, done);
    } else {
      cache_.discard(offset, size, done);
    }
  }

  void sync() {
    ++syncs_;
    cache_.sync([this, alone = operations_.empty(), changes = changes_](std::error_code error) {
      --syncs_;
      if (!error && alone && changes == changes_) {
        RC_ASSERT(link_.bytes == model_);
      }
    });
  }

  void move_link() {
    if (link_.pending.empty()) {
      return;
    }
    const int index = pick(std::ssize(link_.pending));
    // A discard that fails may have zeroed its ends, which leaves nothing exact to compare with.
    const bool may_fail = std::ranges::none_of(
        operations_, [](const Operation& operation) { return operation.data[0] == std::byte{}; });
    if (const int how = pick(10); how < 3) {
      link_.act(index);
    } else {
      link_.complete(index, how == 3 && may_fail ? std::errc::io_error : std::errc{});
    }
  }

  Clock clock_;
  FakeLink link_;
  Cache cache_{clock_, {.capacity = 64_KiB, .read_ahead = 16_KiB * pick(2)}, link_};
  Buffer model_ = filled(kLunSize, 0);
  std::list<Operation> operations_;
  Bytes scanned_;  // Where a sequential reader has got to.
  bool priced_ = pick(2) == 0;
  int syncs_ = 0;
  int changes_ = 0;
};

TEST(Cache, BehavesLikeAByteArrayWhateverTheLinkDoes) {
  EXPECT_TRUE(rc::check([] {
    Scenario scenario(pick(2) == 0 ? kSectorSize : kPageSize);
    for (int step = 0; step < 500; ++step) {
      scenario.step();
    }
    scenario.finish();
  }));
}

}  // namespace
}  // namespace prostore
