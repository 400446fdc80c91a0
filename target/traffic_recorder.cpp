#include "target/traffic_recorder.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "core/error.h"

namespace prostore {
namespace {

constexpr Duration kGatheringTime = 100ms;
constexpr std::size_t kMostGathered = 1 << 20;
// An event counts its bytes in 32 bits, so a larger trim becomes several.
constexpr Sectors kLongestEvent = to_sectors(2_GiB);

// Gives errno, or zero.
int write_all(int fd, std::span<const blk_io_trace> events) {
  for (std::span<const std::byte> rest = std::as_bytes(events); !rest.empty();) {
    const ssize_t written = TEMP_FAILURE_RETRY(write(fd, rest.data(), rest.size()));
    if (written < 0) {
      return errno;
    }
    rest = rest.subspan(written);
  }
  return 0;
}

std::uint32_t action_for(const Request& request, Engine::Moment moment) {
  // In the order of Op.
  constexpr std::array<std::uint32_t, 4> kCategories{BLK_TC_READ, BLK_TC_WRITE, BLK_TC_FLUSH,
                                                     BLK_TC_WRITE | BLK_TC_DISCARD};
  const std::uint32_t category =
      kCategories[static_cast<std::size_t>(request.op)] | (request.force_media ? BLK_TC_FUA : 0);
  return BLK_TC_ACT(category) |
         (moment == Engine::Moment::kArrival ? BLK_TA_ISSUE : BLK_TA_COMPLETE);
}

}  // namespace

TrafficRecorder::TrafficRecorder(EventLoop& loop, Engine& engine)
    : loop_(loop), engine_(engine), timer_(engine.clock(), [this] { write_soon(); }) {}

void TrafficRecorder::start(const std::filesystem::path& file) {
  if (status_.recording) {
    throw InputError(
        fmt::format("it is recording to {} already; stop that with `ctl record`", status_.file));
  }
  if (!file.is_absolute()) {
    throw InputError("give the file's whole path, since the server has another working folder");
  }
  FileDescriptor opened(open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (!opened) {
    throw InputError(fmt::format("cannot record to {}: {}; name a new file", file.string(),
                                 std::strerror(errno)));
  }
  stop();
  file_ = std::move(opened);
  status_ = {.recording = true, .file = file};
  start_ = engine_.clock().now();
  sequence_ = 0;
  thread_.emplace(loop_);
  engine_.set_tap(std::bind_front(&TrafficRecorder::add, this));
}

void TrafficRecorder::stop() {
  engine_.set_tap(nullptr);
  timer_.cancel();
  thread_.reset();
  if (write_error_ == 0) {
    write_error_ = write_all(file_.get(), gathered_);
  }
  if (write_error_ != 0) {
    note_failure(std::strerror(write_error_));
  }
  status_.recording = writing_ = false;
  write_error_ = 0;
  gathered_ = {};
  outgoing_ = {};
  file_.close();
}

void TrafficRecorder::add(const Request& request, Engine::Moment moment) {
  if (gathered_.size() >= kMostGathered) {
    note_failure("the file took it too slowly");
  }
  if (!status_.recording || request.arrival < start_) {
    return;
  }
  status_.requests += moment == Engine::Moment::kArrival ? 1 : 0;
  const int lun =
      std::min(int(request.extent.start.offset() / engine_.lun_size()) + 1, engine_.luns());
  Extent rest = request.op == Op::kFlush ? Extent{engine_.volume(lun).start} : request.extent;
  do {
    const Extent piece{rest.start, std::min(rest.length, kLongestEvent)};
    gathered_.push_back({.magic = BLK_IO_TRACE_MAGIC | BLK_IO_TRACE_VERSION,
                         .sequence = ++sequence_,
                         .time = std::uint64_t((engine_.clock().now() - start_).count()),
                         .sector = std::uint64_t((piece.start - engine_.volume(lun).start).count()),
                         .bytes = std::uint32_t(piece.bytes().count()),
                         .action = action_for(request, moment),
                         .pid = static_cast<std::uint32_t>(request.client) + 1,
                         .device = std::uint32_t(lun)});
    rest = Extent::between(piece.end(), rest.end());
  } while (!rest.empty());
  if (!timer_.running() && !writing_) {
    timer_.start_after(kGatheringTime);
  }
}

void TrafficRecorder::write_soon() {
  writing_ = true;
  outgoing_.clear();
  std::swap(outgoing_, gathered_);
  thread_->run([this] { write_error_ = write_all(file_.get(), outgoing_); },
               [this] {
                 writing_ = false;
                 if (write_error_ != 0) {
                   note_failure(std::strerror(write_error_));
                 } else if (!gathered_.empty()) {
                   timer_.start_after(kGatheringTime);
                 }
               });
}

void TrafficRecorder::note_failure(const std::string& cause) {
  status_.recording = false;
  if (status_.error.empty()) {
    status_.error = fmt::format("the recording in {} is cut short: {}", status_.file, cause);
  }
}

}  // namespace prostore
