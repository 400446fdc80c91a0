#include "initiator_shim/page_cache/page_cache.h"

#include <fcntl.h>
#include <unistd.h>

#include <limits>
#include <thread>

#include "initiator_shim/page_cache/mapped_range.h"

namespace prostore {
namespace {

// The target forgets a signal after 2 s, so no new I/O is started after half of that.
constexpr Duration kWorkingTime = 1s;
constexpr Duration kScanningTime = 20ms;
constexpr Bytes kLongestWrite = 2_MiB;
constexpr Bytes kLargestPush = 64_MiB;
// The kernel truncates POSIX_FADV_WILLNEED to the device's read-ahead size, which is usually this.
constexpr Bytes kReadAdviceSize = 128_KiB;

constexpr Duration kTrafficCheck = 250us;
// A request is not counted while the I/O scheduler has it, so one quiet check proves nothing.
constexpr int kQuietChecks = 20;
constexpr Duration kLongestWait = 2s;
// How long a PUSH waits for its last pages. It is short, because other signals wait meanwhile.
constexpr Duration kStragglingTime = 20ms;

// Measures a disk's reads or writes from now on.
class Meter {
 public:
  enum Direction { kReads, kWrites };

  Meter(const BlockDevice& disk, Direction direction)
      : disk_(disk), direction_(direction), start_(sample().first) {}

  // Waits until `amount` has completed, the disk falls quiet or the wait times out. Returns how
  // much has completed.
  Bytes wait_for(Bytes amount) const {
    const auto deadline = std::chrono::steady_clock::now() + kLongestWait;
    for (int quiet = 0;; std::this_thread::sleep_for(kTrafficCheck)) {
      const auto [total, in_flight] = sample();
      quiet = in_flight == 0 ? quiet + 1 : 0;
      if (total - start_ >= amount || quiet == kQuietChecks ||
          std::chrono::steady_clock::now() >= deadline) {
        return total - start_;
      }
    }
  }

 private:
  std::pair<Bytes, int> sample() const {
    const BlockDevice::Traffic traffic = disk_.traffic();
    return direction_ == kReads ? std::pair(traffic.read, traffic.reads_in_flight)
                                : std::pair(traffic.written, traffic.writes_in_flight);
  }

  const BlockDevice& disk_;
  Direction direction_;
  Bytes start_;
};

void advise(const FileDescriptor& file, FileRange range, int advice) {
  posix_fadvise(file.get(), range.offset.count(), range.size.count(), advice);
}

std::vector<FileRange> operator+(std::vector<FileRange> first, const std::vector<FileRange>& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

}  // namespace

PageCache::PageCache(EventLoop& loop, const BlockDevice& disk, std::unique_ptr<DirtyProbe> probe,
                     std::function<void()> on_scan)
    : loop_(loop),
      disk_(disk),
      files_(loop, disk,
             {.on_use =
                  [this](FileId file, bool written) {
                    tracker_.on_use(file, written);
                    owners_.on_use(file, written);
                  },
              .on_forget =
                  [this](FileId file) {
                    tracker_.forget(file);
                    owners_.forget(file);
                  }}),
      tracker_(loop, files_, std::move(probe), std::move(on_scan)),
      owners_(loop, files_) {
  files_.catch_up();
}

std::vector<FileRange> PageCache::copies_of(Extent extent) {
  return files_.device_ranges(extent) + owners_.owners_of(extent);
}

Bytes PageCache::pull(std::optional<Extent> range, Bytes limit, int max_writes) {
  const Instant deadline = loop_.wall_time() + kWorkingTime;
  files_.catch_up();
  if (range || dirty() < limit) {
    tracker_.hurry(kScanningTime);
  }
  const std::vector<FileRange> places = range ? copies_of(*range) : std::vector<FileRange>{};
  auto place = places.begin();
  const auto next_run = [&](Bytes most) -> std::optional<FileRange> {
    for (; place != places.end(); ++place) {
      if (const auto run = tracker_.dirty_map().first_run(*place, most)) {
        return run;
      }
    }
    return range ? std::nullopt : tracker_.dirty_map().oldest_run(most);
  };

  const Meter meter(disk_, Meter::kWrites);
  int writes_left = max_writes == 0 ? std::numeric_limits<int>::max() : max_writes;
  Bytes cleaned;
  FileRange last;
  while (limit > Bytes{} && loop_.wall_time() < deadline) {
    const std::optional<FileRange> run = next_run(std::min(limit, kLongestWrite));
    const bool goes_on = run && run->file == last.file && run->offset == last.end();
    if (!run || (writes_left == 0 && !goes_on)) {
      break;
    }
    const Bytes before = cleaned;
    if (const std::optional<FileRange> started = start_writing(*run, cleaned)) {
      writes_left -= goes_on ? 0 : 1;
      limit -= std::max(cleaned - before, started->size);
      last = *started;
    }
  }
  // Of a large folio that counts as dirty, only the blocks that changed are written.
  const Bytes written = meter.wait_for(cleaned);
  return written > Bytes{} ? std::min(written, cleaned) : cleaned;
}

// Starts write-back of the first part of `run` that is still dirty, and returns that part. Returns
// none if the dirty map was out of date. Adds the bytes that stopped being dirty to `cleaned`.
std::optional<FileRange> PageCache::start_writing(FileRange run, Bytes& cleaned) {
  const FileDescriptor file = tracker_.open(run.file);
  if (!file) {
    return std::nullopt;
  }
  const FileRange folios = run.widened_to(kLargestFolio);
  tracker_.examine(file, folios);
  const std::optional<FileRange> dirty = tracker_.dirty_map().first_run(run, run.size);
  if (dirty) {
    sync_file_range(file.get(), dirty->offset.count(), dirty->size.count(), SYNC_FILE_RANGE_WRITE);
    cleaned += tracker_.examine(file, folios);
    // Pages that are dirty again, or could not be written, wait for their next turn.
    if (tracker_.dirty_map().erase(*dirty) > Bytes{}) {
      tracker_.on_use(run.file, true);
    }
  }
  return dirty;
}

Bytes PageCache::prefetch(Extent extent) {
  const Instant deadline = loop_.wall_time() + kWorkingTime;
  extent.length = std::min(extent.length, to_sectors(kLargestPush));
  files_.catch_up();
  const std::vector<FileRange> homes =
      files_.preferred_device_ranges(extent) + owners_.owners_of(extent);

  const Meter meter(disk_, Meter::kReads);
  Bytes wanted;
  Bytes missing;
  for (const FileRange& home : homes) {
    const FileDescriptor file =
        loop_.wall_time() < deadline ? files_.open(home.file) : FileDescriptor();
    if (!file) {
      continue;
    }
    // A file may own blocks past its end.
    const Bytes size = Bytes{lseek(file.get(), 0, SEEK_END)}.round_up(kPageSize);
    const auto range = FileRange::between(home.file, home.offset, std::min(home.end(), size));
    wanted += range.size;
    missing += range.size - cached_bytes(file.get(), range.offset, range.size);
    for (Bytes next = range.offset; next < range.end();) {
      const Bytes end = std::min(next.round_down(kPageSize) + kReadAdviceSize, range.end());
      advise(file, FileRange::between(home.file, next, end), POSIX_FADV_WILLNEED);
      next = end;
    }
  }
  meter.wait_for(missing);
  // The meter may have counted other programs' reads, or the pages may have been reclaimed already,
  // so check what is really cached.
  const Instant patience = loop_.wall_time() + kStragglingTime;
  Bytes done = cached(homes);
  for (; done < wanted && loop_.wall_time() < patience; done = cached(homes)) {
    std::this_thread::sleep_for(kTrafficCheck);
  }
  may_be_reading_ = may_be_reading_ || done < wanted;
  return done;
}

Bytes PageCache::cached(const std::vector<FileRange>& ranges) const {
  Bytes total;
  for (const FileRange& range : ranges) {
    if (const FileDescriptor file = files_.open(range.file)) {
      total += cached_bytes(file.get(), range.offset, range.size);
    }
  }
  return total;
}

void PageCache::drop(Extent extent) {
  // Pages that are still in flight cannot be evicted.
  if (std::exchange(may_be_reading_, false)) {
    Meter(disk_, Meter::kReads).wait_for(kLargestSize);
  }
  files_.catch_up();
  for (const FileRange& copy : copies_of(extent)) {
    const FileDescriptor file = tracker_.open(copy.file);
    if (!file) {
      continue;
    }
    const FileRange pages = copy.widened_to(system_page_size());
    const FileRange folios = copy.widened_to(kLargestFolio);
    tracker_.examine(file, folios);
    evict_clean(file, pages);
    // The kernel keeps a folio that reaches out of the range.
    for (const Bytes edge : {pages.offset, pages.end() - kPageSize}) {
      const FileRange page{copy.file, edge, kPageSize};
      if (cached_bytes(file.get(), edge, kPageSize) > Bytes{} &&
          !tracker_.dirty_map().first_run(page, kPageSize)) {
        evict_clean(file, page.widened_to(kLargestFolio));
      }
    }
  }
}

// POSIX_FADV_DONTNEED also starts write-back of dirty pages, so this skips the dirty runs.
void PageCache::evict_clean(const FileDescriptor& file, FileRange range) {
  while (range.size > Bytes{}) {
    const FileRange dirty = tracker_.dirty_map()
                                .first_run(range, range.size)
                                .value_or(FileRange{range.file, range.end(), Bytes{}});
    if (dirty.offset > range.offset) {
      advise(file, FileRange::between(range.file, range.offset, dirty.offset), POSIX_FADV_DONTNEED);
    }
    range = FileRange::between(range.file, dirty.end(), range.end());
  }
}

}  // namespace prostore
