#include "emulator/array/fast/buffered.h"

#include <utility>

namespace prostore::arrays {
namespace {

constexpr Duration kQuiet = 100ms;
constexpr int kMostWrites = 8;
constexpr Sectors kLongestWrite = to_sectors(1_MiB);

}  // namespace

Buffered::Buffered(Clock& clock, Member& disk, const ArrayTuning& tuning)
    : clock_(clock), disk_(disk), tuning_(tuning), last_read_(clock.now()), timer_(clock, [this] {
        go_on();
      }) {}

void Buffered::perform(const Access& access, Done done) {
  if (access.op == Op::kDiscard || (access.op == Op::kWrite && access.fua)) {
    dirty_.erase(access.extent);
    disk_.perform(access, std::move(done));
  } else if (access.op == Op::kWrite) {
    waiting_.push_back({access.extent, std::move(done)});
    timer_.start_after(0s);
  } else if (!access.fua && dirty_.contains(access.extent)) {
    done();
  } else {
    ++reads_;
    disk_.perform(access, [this, done = std::move(done)] {
      --reads_;
      last_read_ = clock_.now();
      done();
    });
  }
}

void Buffered::flush(Done done) {
  flushes_.push_back(std::move(done));
  timer_.start_after(0s);
}

void Buffered::forget() {
  dirty_ = {};
  timer_.start_after(0s);
}

void Buffered::admit() {
  while (!waiting_.empty() &&
         (unwritten() == Bytes{} ||
          unwritten() + waiting_.front().extent.bytes() <= tuning_.node_buffer)) {
    const Waiting write = std::move(waiting_.front());
    waiting_.pop_front();
    dirty_.add(write.extent);
    dirty_since_ = dirty_since_.value_or(clock_.now());
    write.done();
  }
}

bool Buffered::should_write() const {
  const bool quiet = reads_ == 0 && clock_.now() >= last_read_ + kQuiet;
  return quiet || expired_ || !flushes_.empty() || !waiting_.empty() ||
         unwritten() > tuning_.node_buffer / 2;
}

void Buffered::go_on() {
  admit();
  if (!expired_ && dirty_since_ && clock_.now() >= *dirty_since_ + tuning_.node_expiry) {
    expired_ = true;
    dirty_since_.reset();
    cursor_ = Lba{};
  }
  while (!dirty_.empty() && writes_ < kMostWrites && should_write()) {
    write_next();
  }
  if (!dirty_.empty()) {
    if (!timer_.running()) {
      timer_.start_after(kQuiet);
    }
    return;
  }
  expired_ = false;
  dirty_since_.reset();
  if (writes_ == 0) {
    for (const Done& done : std::exchange(flushes_, {})) {
      disk_.perform({Op::kFlush}, done);
    }
  }
}

void Buffered::write_next() {
  Extent extent = dirty_.first_in(Extent::between(cursor_, ExtentSet::kEverywhere.end()));
  if (extent.empty()) {
    expired_ = false;
    cursor_ = Lba{};
    return;
  }
  extent.length = std::min(extent.length, kLongestWrite);
  dirty_.erase(extent);
  cursor_ = extent.end();
  writing_ += extent.length;
  ++writes_;
  disk_.perform({Op::kWrite, extent}, [this, extent] {
    writing_ -= extent.length;
    --writes_;
    go_on();
  });
}

}  // namespace prostore::arrays
