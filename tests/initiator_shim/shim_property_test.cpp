#include <list>

#include "initiator_shim/cache.h"
#include "initiator_shim/direct_disk.h"
#include "initiator_shim/lun_file.h"
#include "monitors/push_record.h"
#include "tests/support/fake_link.h"
#include "tests/support/store_property.h"

namespace prostore {
namespace {

constexpr Bytes kLunSize = 200_KiB;

struct ByteRange {
  Bytes offset;
  Bytes size;

  bool overlaps(ByteRange other) const {
    return offset < other.offset + other.size && other.offset < offset + size;
  }
  std::span<std::byte> of(Buffer& bytes) const {
    return std::span(bytes).subspan(offset.count(), size.count());
  }
};

bool same_bytes(std::span<const std::byte> first, std::span<const std::byte> second) {
  return std::memcmp(first.data(), second.data(), first.size()) == 0;
}

// Runs random operations against a file whose link reorders, delays, fails and repeats commands,
// and whose disk loses its cache. At the end the file is closed under that load. As with a block
// device, operations in flight together do not overlap; pushes and pulls overlap anything.
class Scenario {
 public:
  Scenario(Bytes block, bool has_cache) : has_cache_(has_cache), link_(kLunSize, block) {
    link_.on_change = [this](Extent extent) { pushes_.on_write(extent); };
  }

  void step() {
    const Bytes offset = pick(2) == 0 ? Bytes{pick(kLunSize.count())} : kPageSize * pick(50);
    const Bytes size = std::min(pick(2) == 0 ? Bytes{1 + pick(20'000)} : 8_KiB, kLunSize - offset);
    const Extent extent = Extent::covering(offset, size);
    const auto ignore = [](Sectors /*done*/) {};
    switch (pick(17)) {
      case 0:
      case 1:
      case 2:
        return start(Op::kWrite, {offset, size});
      case 3:
        return start(Op::kRead, {offset, size});
      case 4:
        return pick(3) == 0 ? start(Op::kDiscard, {offset, size}) : sync();
      case 5:
        pushes_.on_push(pages_around(extent), Stamp(++last_stamp_));
        return disk_->prefetch(extent, Stamp(last_stamp_), ignore);
      case 6:
        return disk_->pull(pick(2) == 0 ? std::optional(extent) : std::nullopt, extent.length,
                           pick(4), ignore);
      case 7:
        return clock_.advance_by(1s * pick(12));
      case 8:
      case 9:
        scanned_ = (scanned_ + kPageSize) % kLunSize;
        return start(Op::kRead, {scanned_, kPageSize});
      case 10:
        return priced_ ? disk_->on_prices({any_price(), any_price(), 1s * pick(40)}) : move_link();
      case 11:
        return pick(4) == 0 ? reconnect() : write_as_another_client(pages_around(extent));
      default:
        return move_link();
    }
  }

  void start_closing() {
    file_.close([this](std::error_code error) {
      closed_ = error;
      loss_reported_ = loss_reported_ || disk_->has_lost_data();
      RC_ASSERT(error || link_.durable == acknowledged_);
      RC_ASSERT(error || !disk_->has_lost_data());
    });
  }

  void finish() {
    drain();
    RC_ASSERT(closed_.has_value());
    sync();
    drain();
    if (!disk_->has_lost_data()) {
      RC_ASSERT(link_.durable == acknowledged_);
    }
    RC_ASSERT(!disk_->needs_sync() && disk_->dirty() == Sectors{});
    RC_ASSERT((has_cache_ ? cache_.size() : direct_.size()) <= 64_KiB);
  }

 private:
  struct Operation {
    Op op;
    ByteRange range;
    Buffer data;
    bool synchronous = false;
  };
  // What a sync in progress must make durable.
  struct Promise {
    Buffer bytes;
    std::vector<ByteRange> exempt;  // Changed since, or still changing when it began.
    bool must_fail = false;
  };

  static Price any_price() { return kHighestPrice / 4 * pick(5); }

  bool is_busy(ByteRange range) const {
    return std::ranges::any_of(
        operations_, [range](const Operation& other) { return other.range.overlaps(range); });
  }
  void note_change(ByteRange range) {
    all_durable_ = false;
    for (Promise& promise : promises_) {
      promise.exempt.push_back(range);
    }
  }

  void start(Op op, ByteRange range) {
    if (is_busy(range)) {
      return;
    }
    const bool synchronous = op != Op::kRead && pick(8) == 0;
    const auto mode = synchronous ? LunFile::Mode::kSynchronous : LunFile::Mode::kBuffered;
    const auto operation = operations_.insert(
        operations_.end(),
        {op, range, filled(range.size, op == Op::kDiscard ? 0 : 1 + pick(255)), synchronous});
    const Done done = [this, operation](std::error_code error) {
      on_done(*operation, error);
      operations_.erase(operation);
    };
    if (op == Op::kRead) {
      disk_->read(range.offset, operation->data, done);
      return;
    }
    note_change(range);
    if (op == Op::kWrite) {
      file_.write(range.offset, operation->data, mode, done);
    } else {
      file_.discard(range.offset, range.size, mode, done);
    }
  }

  void on_done(const Operation& operation, std::error_code error) {
    const bool synchronous = operation.synchronous;
    if (disk_->has_lost_data()) {
      // The sync of a synchronous change may have reported the loss.
      loss_reported_ = loss_reported_ || (error && synchronous);
    } else if (operation.op == Op::kRead) {
      RC_ASSERT(error || same_bytes(operation.data, operation.range.of(acknowledged_)));
    } else if (!error) {
      RC_ASSERT(!closed_);
      RC_ASSERT(!synchronous || same_bytes(operation.data, operation.range.of(link_.durable)));
      copy_bytes(operation.data, operation.range.of(acknowledged_));
    }
  }

  void sync() {
    const auto promise = promises_.insert(
        promises_.end(), {acknowledged_, {}, disk_->has_lost_data() && !loss_reported_});
    for (const Operation& operation : operations_) {
      if (operation.op != Op::kRead) {
        promise->exempt.push_back(operation.range);
      }
    }
    disk_->sync([this, promise](std::error_code error) {
      RC_ASSERT(error || !promise->must_fail);
      loss_reported_ = loss_reported_ || (error && disk_->has_lost_data());
      if (!error && !disk_->has_lost_data()) {
        for (const ByteRange range : promise->exempt) {
          copy_bytes(range.of(link_.durable), range.of(promise->bytes));
        }
        RC_ASSERT(link_.durable == promise->bytes);
        all_durable_ = all_durable_ || promise->exempt.empty();
      }
      promises_.erase(promise);
    });
  }

  // A loss usually ends the checks of the data, so most come when there is little to lose.
  void reconnect() {
    const int how = pick(16);
    if (how >= 8) {
      link_.send_pending_again();
      return;
    }
    if (how > 0) {
      sync();
      complete_all();
    }
    if (how > 4 && has_cache_) {
      start(Op::kWrite, {kPageSize * pick(50), kPageSize});
      disk_->pull(std::nullopt, kPageSectors, 0, [](Sectors /*done*/) {});
      complete_all();
    }
    const bool had_lost_data = disk_->has_lost_data();
    link_.lose_cache();
    pushes_ = {};
    disk_->on_cache_lost();
    if (!had_lost_data && disk_->has_lost_data()) {
      RC_ASSERT(!all_durable_);
      for (Promise& promise : promises_) {
        promise.must_fail = true;
      }
    }
  }

  // Only a file without a cache promises to see this.
  void write_as_another_client(Extent pages) {
    const ByteRange range{pages.start.offset(), pages.bytes()};
    if (has_cache_ || is_busy(range)) {
      return;
    }
    note_change(range);
    const Buffer data = filled(range.size, 1 + pick(255));
    for (Buffer* bytes : {&link_.bytes, &link_.durable, &acknowledged_}) {
      copy_bytes(data, range.of(*bytes));
    }
    pushes_.on_write(pages);
  }

  void complete(std::size_t index) {
    const bool current =
        std::ranges::all_of(link_.pending[index].checked,
                            [this](PushedExtent each) { return pushes_.is_current(each); });
    link_.complete(index, current ? std::errc{} : std::errc::io_error);
  }

  void complete_all() {
    while (!link_.pending.empty()) {
      complete(0);
    }
  }

  // A discard or a synchronous write that fails may have changed some bytes all the same, which
  // leaves nothing exact to compare with.
  bool may_fail(const FakeLink::Command& command) const {
    return !command.has_acted && std::ranges::none_of(operations_, [](const Operation& each) {
      return each.op == Op::kDiscard || each.synchronous;
    });
  }

  void move_link() {
    if (link_.pending.empty()) {
      return;
    }
    const int index = pick(std::ssize(link_.pending));
    if (const int how = pick(10); how < 3) {
      link_.act(index);
    } else if (how == 3 && may_fail(link_.pending[index])) {
      link_.complete(index, std::errc::io_error);
    } else {
      complete(index);
    }
  }

  void drain() {
    for (int round = 0; round == 0 || !operations_.empty() || !promises_.empty() || !closed_;
         ++round) {
      RC_ASSERT(round < 100);
      complete_all();
      clock_.advance_by(1s);
    }
  }

  bool has_cache_;
  Clock clock_;
  FakeLink link_;
  Cache cache_{clock_, {.capacity = 64_KiB, .read_ahead = 16_KiB * pick(2)}, link_};
  DirectDisk direct_{link_, 64_KiB};
  ShimDisk* disk_ = has_cache_ ? static_cast<ShimDisk*>(&cache_) : &direct_;
  LunFile file_{*disk_};
  PushRecord pushes_;  // The target's.
  std::uint64_t last_stamp_ = 0;
  Buffer acknowledged_ = filled(kLunSize, 0);
  std::list<Operation> operations_;
  std::list<Promise> promises_;
  bool all_durable_ = true;
  bool loss_reported_ = false;
  std::optional<std::error_code> closed_;
  Bytes scanned_;  // Where a sequential reader has got to.
  bool priced_ = pick(2) == 0;
};

bool keeps_its_promises(bool has_cache) {
  return rc::check([has_cache] {
    Scenario scenario(pick(2) == 0 ? kSectorSize : kPageSize, has_cache);
    for (int step = 0; step < 500; ++step) {
      if (step == 470) {
        scenario.start_closing();
      }
      scenario.step();
    }
    scenario.finish();
  });
}

TEST(ShimPromises, AreKeptWithACacheWhateverTheLinkDoes) { EXPECT_TRUE(keeps_its_promises(true)); }

TEST(ShimPromises, AreKeptWithoutACacheWhateverTheLinkDoes) {
  EXPECT_TRUE(keeps_its_promises(false));
}

}  // namespace
}  // namespace prostore
