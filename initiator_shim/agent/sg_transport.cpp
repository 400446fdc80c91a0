#include "initiator_shim/agent/sg_transport.h"

#include <scsi/sg.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>

#include "core/signal_wire.h"
#include "os/signals.h"

namespace prostore {
namespace {

// The same as for the kernel's own I/O. A timeout starts error recovery, which stops that I/O.
constexpr Duration kTimeout = 30s;
constexpr int kMostAttempts = 9;
constexpr Duration kDelayWhenBusy = 10ms;

// SAM-5 5.3 and SPC-4 4.5.
constexpr int kCheckCondition = 0x02;
constexpr int kBusy = 0x08;
constexpr int kTaskSetFull = 0x28;
constexpr int kIllegalRequest = 0x5;
constexpr int kUnitAttention = 0x6;
constexpr int kFirstDescriptorFormat = 0x72;
using Sense = std::array<unsigned char, 32>;

int key_of(const Sense& sense) {
  return ((sense[0] & 0x7f) >= kFirstDescriptorFormat ? sense[1] : sense[2]) & 0xf;
}

enum LaneName { kPolls, kReports, kCopies };

LaneName lane_for(const ScsiCommand& command) {
  const std::optional<wire::Transfer> transfer = wire::parse_cdb(command.cdb);
  if (!transfer || transfer->content != wire::Transfer::Content::kSignals) {
    return kCopies;
  }
  return command.in.empty() ? kReports : kPolls;
}

}  // namespace

SgTransport::SgTransport(EventLoop& loop, Ioctl ioctl)
    : ioctl_(std::move(ioctl)),
      finished_event_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "cannot make an eventfd")),
      watch_(loop, finished_event_.get(), EPOLLIN,
             [this](std::uint32_t /*events*/) { collect(); }) {
  for (Lane& lane : lanes_) {
    lane.thread = start_quiet_thread([this, &lane] { run(lane); });
  }
}

SgTransport::~SgTransport() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  for (Lane& lane : lanes_) {
    lane.wake.notify_one();
    lane.thread.join();
  }
}

void SgTransport::submit(ScsiCommand command, Reply reply) {
  Lane& lane = lanes_[lane_for(command)];
  std::vector<std::byte> data(command.out.begin(), command.out.end());
  data.resize(command.out.size() + command.in.size());
  const std::scoped_lock lock(mutex_);
  lane.waiting.push_back({std::move(command), std::move(reply), std::move(data)});
  lane.wake.notify_one();
}

void SgTransport::run(Lane& lane) {
  std::unique_lock lock(mutex_);
  while (true) {
    lane.wake.wait(lock, [&] { return stopping_ || !lane.waiting.empty(); });
    if (stopping_ && (lane.waiting.empty() || &lane != &lanes_[kReports])) {
      return;
    }
    Job job = std::move(lane.waiting.front());
    lane.waiting.pop_front();
    lock.unlock();
    execute(job);
    lock.lock();
    finished_.push_back(std::move(job));
    eventfd_write(finished_event_.get(), 1);
  }
}

void SgTransport::execute(Job& job) const {
  const bool reads = !job.command.in.empty();
  const int direction = reads ? SG_DXFER_FROM_DEV : SG_DXFER_TO_DEV;
  job.error = std::make_error_code(std::errc::io_error);
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    Sense sense{};
    sg_io_hdr header{.interface_id = 'S',
                     .dxfer_direction = job.data.empty() ? SG_DXFER_NONE : direction,
                     .cmd_len = static_cast<unsigned char>(job.command.cdb.size()),
                     .mx_sb_len = sizeof sense,
                     .dxfer_len = static_cast<unsigned>(job.data.size()),
                     .dxferp = job.data.data(),
                     .cmdp = reinterpret_cast<unsigned char*>(job.command.cdb.data()),
                     .sbp = sense.data(),
                     .timeout = static_cast<unsigned>(kTimeout / 1ms)};
    if (const int error = ioctl_(header)) {
      job.error = {error, std::generic_category()};
      return;
    }
    const int key = header.status == kCheckCondition ? key_of(sense) : 0;
    if (header.status == kBusy || header.status == kTaskSetFull) {
      std::this_thread::sleep_for(kDelayWhenBusy);
    } else if (key != kUnitAttention) {
      if (header.status == 0 && header.host_status == 0) {
        job.error = {};
        job.received =
            std::clamp(size_of(job.data) - Bytes{header.resid}, Bytes{}, size_of(job.command.in));
      } else if (key == kIllegalRequest) {
        job.error = std::make_error_code(std::errc::operation_not_supported);
      }
      return;
    }
  }
}

void SgTransport::collect() {
  eventfd_t count = 0;
  eventfd_read(finished_event_.get(), &count);
  std::deque<Job> finished;
  {
    const std::scoped_lock lock(mutex_);
    finished.swap(finished_);
  }
  for (const Job& job : finished) {
    if (lane_for(job.command) == kPolls) {
      poll_error_ = job.error;
    }
    std::copy_n(job.data.begin(), job.received.count(), job.command.in.begin());
    job.reply(job.error, job.received);
  }
}

}  // namespace prostore
