#include "scheduler/qbox/deadlines.h"

namespace prostore {
namespace {

// A batch is lengthened by this many times the time that is lost in draining the queue at its end.
constexpr int kAmortization = 9;
// The time that a slow client with no think time takes to send its next request.
constexpr Duration kRoundTrip = 3ms;

}  // namespace

void QBoxConfig::declare(Settings& settings) {
  settings.declare_choice("qbox.basis", basis, {"time", "throughput"},
                          "What shares are of: time, or throughput for comparison");
  settings.declare("qbox.batch", batch, {1ms, 1min},
                   "Disk time that a client gets at once; more if it has a deep queue");
  settings.declare("qbox.patience", patience, {0s, 1s},
                   "Longest think time that the disk waits out for the client that has it");
}

// A stream cannot save up time while it is away. It does keep up to one batch of credit, since
// otherwise every short pause would cost it its share.
void Deadlines::join(Stream& stream) {
  Deadline& deadline = deadlines_[stream];
  deadline = std::max(deadline, present_);
  queue_.emplace(deadline, stream.index, &stream);
}

TimeSlice Deadlines::next() {
  const auto [deadline, index, stream] = *queue_.begin();
  present_ = std::max(present_, deadline - to_seconds(config_.batch) / streams_.weight(*stream));
  const double share =
      streams_.shares().equal() ? 1.0 / streams_.competing() : streams_.weight(*stream);
  return {stream, std::min(config_.batch + lost_in_draining(stream->backlog) * kAmortization,
                           scaled(kLongRound, share) + Duration{1})};
}

// Waiting is charged to the stream, so it is worth it only if the next request will come.
Duration Deadlines::patience(const Stream& stream) const {
  return stream.think > config_.patience
             ? kRoundTrip
             : std::min(kRoundTrip, config_.patience) + stream.think * 2;
}

void Deadlines::charge(Stream& stream, Duration time) {
  auto entry = queue_.extract({deadlines_[stream], stream.index, &stream});
  std::get<0>(entry.value()) = deadlines_[stream] += to_seconds(time) / streams_.weight(stream);
  queue_.insert(std::move(entry));
}

}  // namespace prostore
