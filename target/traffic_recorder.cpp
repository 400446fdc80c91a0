#include "target/traffic_recorder.h"

#include <array>

#include "os/blktrace_api.h"

namespace prostore {
namespace {

// An event counts its bytes in 32 bits, so a larger trim becomes several.
constexpr Sectors kLongestEvent = to_sectors(2_GiB);

std::uint32_t categories_of(const Request& request) {
  // In the order of Op.
  constexpr std::array<std::uint32_t, 4> kCategories{BLK_TC_READ, BLK_TC_WRITE, BLK_TC_FLUSH,
                                                     BLK_TC_WRITE | BLK_TC_DISCARD};
  const std::uint32_t category =
      kCategories[static_cast<std::size_t>(request.op)] | (request.fua ? BLK_TC_FUA : 0);
  return BLK_TC_ACT(category);
}

// Given NAME or NAME.blktrace.ANYTHING, blkparse opens only NAME.blktrace.CPU. The recording is
// whole without the link, so a name that is taken, or a file system without links, is no error.
void link_for_blkparse(const std::filesystem::path& file) {
  constexpr std::string_view kInfix = ".blktrace.";
  const std::string name = file.filename();
  const std::size_t infix = name.find(kInfix);
  if (infix != std::string::npos &&
      name.find_first_not_of("0123456789", infix + kInfix.size()) == std::string::npos) {
    return;
  }
  std::error_code ignored;
  std::filesystem::create_symlink(
      name, file.parent_path() / name.substr(0, infix).append(kInfix).append("0"), ignored);
}

}  // namespace

void TrafficRecorder::start(const std::filesystem::path& file) {
  file_.start(file);
  link_for_blkparse(file);
  start_ = engine_.clock().now();
  sequences_.assign(engine_.luns(), 0);
  requests_ = 0;
  engine_.watchers().tap = std::bind_front(&TrafficRecorder::add, this);
}

void TrafficRecorder::stop() {
  engine_.watchers().tap = nullptr;
  file_.stop();
}

void TrafficRecorder::add(const Request& request, Watchers::Moment moment) {
  if (!status().recording || request.arrival < start_) {
    return;
  }
  requests_ += moment == Watchers::Moment::kArrival ? 1 : 0;
  const int lun = engine_.hardware().lun_at(request.extent.start);
  Extent rest = request.op == Op::kFlush ? Extent{engine_.volume(lun).start} : request.extent;
  do {
    const Extent piece{rest.start, std::min(rest.length, kLongestEvent)};
    if (moment == Watchers::Moment::kArrival) {
      add_event(request, BLK_TA_QUEUE, lun, piece);
      add_event(request, BLK_TA_ISSUE, lun, piece);
    } else {
      add_event(request, BLK_TA_COMPLETE, lun, piece);
    }
    rest = Extent::between(piece.end(), rest.end());
  } while (!rest.empty());
}

void TrafficRecorder::add_event(const Request& request, std::uint32_t action, int lun,
                                Extent piece) {
  const blk_io_trace event{
      .magic = BLK_IO_TRACE_MAGIC | BLK_IO_TRACE_VERSION,
      .sequence = ++sequences_[lun - 1],
      .time = std::uint64_t((engine_.clock().now() - start_).count()),
      .sector = std::uint64_t((piece.start - engine_.volume(lun).start).count()),
      .bytes = std::uint32_t(piece.bytes().count()),
      .action = action | categories_of(request),
      .pid = static_cast<std::uint32_t>(request.client) + 1,
      .device = std::uint32_t(lun)};
  file_.append(std::as_bytes(std::span(&event, 1)));
}

}  // namespace prostore
