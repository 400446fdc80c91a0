#include "initiator_shim/page_cache/dirty_tracker.h"

#include <unistd.h>

#include <ctime>

namespace prostore {
namespace {

// 512 MiB of scattered pages, or 32 GiB of consecutive ones.
constexpr std::size_t kMostChunks = 1 << 17;

constexpr Duration kScanDelay = 10ms;
constexpr Duration kSlice = 1ms;
constexpr int kRestPerWork = 9;
constexpr int kRestPerDirtyRecheck = 20;
constexpr int kRestPerCleanRecheck = 200;  // Large, since these repeat as long as a file is open.
constexpr Duration kShortestRecheckRest = 1s;
constexpr Duration kLongestRecheckRest = 30s;

// A program that closes a file and opens it again at once looks like one that opened and closed it.
// So the last few files that were dirty are rechecked for a while as if they were open.
constexpr std::size_t kMostLingering = 16;
constexpr Duration kLingering = 30s;

Duration processor_time() { return std::clock() * (Duration(1s) / CLOCKS_PER_SEC); }

}  // namespace

DirtyTracker::DirtyTracker(EventLoop& loop, const DiskFiles& files,
                           std::unique_ptr<DirtyProbe> probe, std::function<void()> on_scan)
    : loop_(loop),
      files_(files),
      probe_(std::move(probe)),
      on_scan_(std::move(on_scan)),
      dirty_map_(kMostChunks),
      work_timer_(loop.clock(), [this] { work_a_while(); }),
      recheck_timer_(loop.clock(), [this] { recheck(); }) {}

void DirtyTracker::on_use(FileId file, bool written) {
  if (written) {
    enqueue(file);
    linger(file);
  }
  if (!rechecking_ && !recheck_timer_.running()) {
    rechecked_at_ = loop_.wall_time();
    plan_recheck();
  }
}

void DirtyTracker::enqueue(FileId file) {
  if (const auto waiting = scan_of_.find(file); waiting != scan_of_.end()) {
    waiting->second->again = waiting->second->next > Bytes{};
  } else {
    scan_of_.emplace(file, scans_.insert(scans_.end(), {file}));
  }
  if (!work_timer_.running()) {
    work_timer_.start_after(kScanDelay);
  }
}

void DirtyTracker::linger(FileId file) {
  lingering_[file] = loop_.wall_time() + kLingering;
  if (lingering_.size() > kMostLingering) {
    lingering_.erase(
        std::ranges::min_element(lingering_, {}, [](const auto& entry) { return entry.second; }));
  }
}

void DirtyTracker::forget(FileId file) {
  lingering_.erase(file);
  if (const auto waiting = scan_of_.extract(file)) {
    scans_.erase(waiting.mapped());
  }
  if (dirty_map_.erase(FileRange::whole(file)) > Bytes{} && !work_timer_.running()) {
    work_timer_.start_after(kScanDelay);
  }
}

FileDescriptor DirtyTracker::open(FileId file) {
  FileDescriptor opened = files_.open(file);
  if (opened) {
    probe_->prepare(opened.get());
  } else {
    dirty_map_.erase(FileRange::whole(file));
  }
  return opened;
}

// The stride doubles after a clean range, and halves to close in on a dirty chunk.
Bytes DirtyTracker::step(const FileDescriptor& file, Scan& scan, Bytes end) {
  const FileRange ahead{scan.file, scan.next, std::min(scan.stride, end - scan.next)};
  ChunkMask dirty = 0;
  if (!probe_->may_be_dirty(file.get(), ahead.offset, ahead.size)) {
    scan.stride = std::min(scan.stride * 2, DirtyProbe::kLongestRange);
  } else if (ahead.size > kChunkSize) {
    scan.stride = (ahead.size / 2).round_up(kChunkSize);
    return {};
  } else {
    dirty = probe_->dirty_pages(file.get(), ahead.offset);
  }
  scan.next = ahead.end();
  return dirty_map_.record(ahead, dirty);
}

Bytes DirtyTracker::examine(const FileDescriptor& file, FileRange range) {
  const FileRange chunks = range.widened_to(kChunkSize);
  Bytes cleaned;
  for (Scan scan{range.file, chunks.offset}; scan.next < chunks.end();) {
    cleaned += step(file, scan, chunks.end());
  }
  return cleaned;
}

// Continues a scan until `deadline`. Returns true if the scan is complete.
bool DirtyTracker::advance(Scan& scan, Instant deadline) {
  const FileDescriptor file = open(scan.file);
  const Bytes end = file ? Bytes{lseek(file.get(), 0, SEEK_END)}.round_up(kChunkSize) : Bytes{};
  while (scan.next < end) {
    step(file, scan, end);
    if (scan.next < end && loop_.wall_time() >= deadline) {
      return false;
    }
  }
  dirty_map_.erase(FileRange::between(scan.file, end, kLargestSize));
  return true;
}

// A long scan takes turns with the others, and closes its file between turns.
void DirtyTracker::hurry(Duration most) {
  const Instant deadline = loop_.wall_time() + most;
  while (!scans_.empty() && loop_.wall_time() < deadline) {
    Scan& scan = scans_.front();
    if (advance(scan, loop_.wall_time() + kSlice)) {
      if (!scan.again) {
        scan_of_.erase(scan.file);
        scans_.pop_front();
        continue;
      }
      scan = {scan.file};
    }
    scans_.splice(scans_.end(), scans_, scans_.begin());
  }
}

void DirtyTracker::work_a_while() {
  const Duration before = processor_time();
  hurry(kSlice);
  const Duration cost = processor_time() - before;
  if (!scans_.empty()) {
    work_timer_.start_at(loop_.wall_time() + cost * kRestPerWork);
  }
  if (rechecking_) {
    recheck_cost_ += cost;
    rechecking_ = !scans_.empty();
    rechecked_at_ = loop_.wall_time();
  }
  plan_recheck();
  on_scan_();
}

void DirtyTracker::plan_recheck() {
  const Duration rest =
      recheck_cost_ * (dirty_map_.total() > Bytes{} ? kRestPerDirtyRecheck : kRestPerCleanRecheck);
  recheck_timer_.start_at(rechecked_at_ +
                          std::clamp(rest, kShortestRecheckRest, kLongestRecheckRest));
}

void DirtyTracker::recheck() {
  recheck_cost_ = {};
  for (const FileId file : dirty_map_.files()) {
    enqueue(file);
    linger(file);
  }
  for (const FileId file : files_.held_open()) {
    enqueue(file);
  }
  std::erase_if(lingering_, [this](const auto& entry) { return entry.second < loop_.wall_time(); });
  for (const auto& [file, until] : lingering_) {
    enqueue(file);
  }
  rechecking_ = work_timer_.running();
}

}  // namespace prostore
