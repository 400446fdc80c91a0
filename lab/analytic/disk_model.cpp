#include "lab/analytic/disk_model.h"

#include <cmath>

namespace prostore::model {

int Queue::ahead_at(Duration arrival) {
  while (!ends_.empty() && ends_.front() <= arrival) {
    ends_.pop_front();
  }
  return static_cast<int>(ends_.size());
}

Duration Queue::take(Duration arrival, Duration work) {
  ahead_at(arrival);
  free_at_ = std::max(free_at_, arrival) + work;
  ends_.push_back(free_at_);
  return free_at_ - arrival;
}

Cost& Cost::operator+=(const Cost& other) {
  overhead += other.overhead;
  seek += other.seek;
  transfer += other.transfer;
  return *this;
}

Timing::Timing(const HddProfile& drive)
    : drive_(drive), geometry_(drive), seeks_(drive.seek, geometry_.cylinders()) {}

// The nearest k of q queued commands lie k / q as far away, and the first of their k sectors comes
// round after 1 / (k + 1) of a rotation. Only the sptf policy knows the sectors' angles, so only it
// gains from a k above 1.
Cost Timing::position(int distance, Duration settle, double queued) const {
  const auto among = [&](double nearest) {
    const int cylinders = int(std::ceil(distance * nearest / queued));
    return Cost{.seek = cylinders == 0 ? Duration{} : seeks_.time(cylinders) + settle,
                .transfer = scaled(drive_.rotation(), 1 / (nearest + 1))};
  };
  if (queued <= 1 || drive_.firmware.queue_policy != QueuePolicy::kSptf) {
    return among(1);
  }
  return std::min({among(1), among(std::sqrt(queued)), among(queued)},
                  [](const Cost& one, const Cost& other) { return one.total() < other.total(); });
}

Cost Timing::cost(const Piece& piece, const Piece& previous, int ahead) const {
  const Firmware& firmware = drive_.firmware;
  const Location place = geometry_.locate(piece.extent.start);
  const Sectors gap = piece.extent.start - previous.extent.end();
  const bool streams = ahead > 0 && gap == Sectors{} && piece.kind == previous.kind;
  const bool repeats = !piece.extent.intersection(previous.extent).empty();
  const bool buffered = piece.kind == Piece::Kind::kRead && previous.kind == Piece::Kind::kRead &&
                        drive_.buffer_segments > 0 &&
                        (repeats ? firmware.keeps_read_data
                                 : gap >= Sectors{} && to_bytes(gap) < firmware.read_ahead);
  Cost cost;
  if (ahead > 0 && repeats && !buffered) {
    cost.transfer = drive_.rotation();  // Its sectors have just gone by.
  } else if (!streams && !buffered) {
    const int from = geometry_.locate(previous.extent.end()).track.cylinder;
    const int deepest = firmware.queue_policy == QueuePolicy::kFcfs ? 1 : firmware.queue_depth;
    cost = position(std::abs(place.track.cylinder - from),
                    piece.kind == Piece::Kind::kWrite ? drive_.write_settle : Duration{},
                    std::clamp(ahead, 1, deepest));
  }
  const double tracks = double(piece.extent.length.count()) / place.track_sectors;
  cost.overhead = drive_.command_overhead;
  cost.seek += scaled(drive_.head_switch, tracks);
  cost.transfer += scaled(drive_.rotation(), tracks);
  if (piece.kind == Piece::Kind::kUpdate) {
    cost.transfer += scaled(drive_.rotation(), std::ceil(tracks));
  }
  return cost;
}

void DiskModel::add(const Piece& piece, Duration arrival, std::size_t job) {
  const Piece& before = commands_.empty() ? previous_ : commands_.back().piece;
  horizon_ = std::max(horizon_, arrival) + timing_->cost(piece, before).total();
  commands_.push_back({piece, arrival, job});
}

Duration DiskModel::settle(std::vector<Duration>& times) {
  if (commands_.empty()) {
    return {};
  }
  std::ranges::sort(commands_, {}, [](const Command& command) {
    return std::tuple(command.arrival, command.job, command.piece.extent.start, command.piece.kind);
  });
  Duration work{};
  for (const Command& command : commands_) {
    const Cost cost = timing_->cost(command.piece, previous_, queue_.ahead_at(command.arrival));
    times[command.job] = std::max(times[command.job], queue_.take(command.arrival, cost.total()));
    work += cost.total();
    spent_ += cost;
    previous_ = command.piece;
  }
  horizon_ = queue_.free_at();
  commands_.clear();
  return work;
}

}  // namespace prostore::model
