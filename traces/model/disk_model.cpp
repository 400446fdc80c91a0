#include "traces/model/disk_model.h"

#include <cmath>

namespace prostore::model {

void Queue::Load::add(Duration arrival, Duration time) {
  ++jobs;
  work += time;
  first = std::min(first, arrival);
  last = std::max(last, arrival);
}

// Job i, from 0, waits max(0, backlog + i * growth).
Duration Queue::wait(const Load& load) const {
  const Duration backlog = std::max(free_at_ - load.first, Duration{});
  if (load.jobs < 2) {
    return backlog;
  }
  const Duration growth = load.work / load.jobs - (load.last - load.first) / (load.jobs - 1);
  const std::int64_t waiting =
      growth >= 0s ? load.jobs : std::min(load.jobs, backlog / -growth + 1);
  return scaled(backlog + growth * (waiting - 1) / 2, double(waiting) / double(load.jobs));
}

void Queue::take(const Load& load) {
  if (load.jobs > 0) {
    free_at_ =
        std::max(std::max(free_at_, load.first) + load.work, load.last + load.work / load.jobs);
  }
}

Cost& Cost::operator+=(const Cost& other) {
  overhead += other.overhead;
  seek += other.seek;
  transfer += other.transfer;
  return *this;
}

Timing::Timing(const Profile& drive)
    : drive_(drive), geometry_(drive), seeks_(drive.seek, geometry_.cylinders()) {}

int Timing::deepest_queue() const {
  return drive_.firmware.queue_policy == QueuePolicy::kFcfs ? 1 : drive_.firmware.queue_depth;
}

// The nearest k of q commands lie k / q as far away, and the first of k sectors comes round after
// 1 / (k + 1) of a rotation. Only sptf knows where the sectors are, and so gains from a k above 1.
Cost Timing::position(int distance, Duration settle, double queued) const {
  const auto among = [&](double nearest) {
    const int cylinders = int(std::ceil(distance * nearest / queued));
    return Cost{.seek = cylinders == 0 ? Duration{} : seeks_.time(cylinders) + settle,
                .transfer = scaled(drive_.rotation(), 1 / (nearest + 1))};
  };
  if (queued <= 1 || drive_.firmware.queue_policy != QueuePolicy::kSptf) {
    return among(1);
  }
  return std::ranges::min({among(1), among(std::sqrt(queued)), among(queued)}, {}, &Cost::total);
}

Cost Timing::cost(const Piece& piece, const Piece& previous, double queued) const {
  using Kind = Piece::Kind;
  const Location place = geometry_.locate(piece.extent.start);
  const Sectors ahead = piece.extent.start - previous.extent.end();
  const bool read_ahead = piece.kind == Kind::kRead && previous.kind == Kind::kRead &&
                          drive_.buffer_segments > 0 && ahead >= Sectors{} &&
                          to_bytes(ahead) < drive_.firmware.read_ahead;
  Cost cost;
  if (!read_ahead) {
    const int from = geometry_.locate(previous.extent.end()).track.cylinder;
    cost = position(std::abs(place.track.cylinder - from),
                    piece.kind == Kind::kWrite ? drive_.write_settle : Duration{}, queued);
  }
  const double tracks = double(piece.extent.length.count()) / place.track_sectors;
  cost.overhead = drive_.command_overhead;
  cost.seek += scaled(drive_.head_switch, tracks);
  cost.transfer += scaled(drive_.rotation(), tracks);
  if (piece.kind == Kind::kUpdate) {
    cost.transfer += scaled(drive_.rotation(), std::ceil(tracks));
  }
  return cost;
}

void DiskModel::add(const Piece& piece, Duration arrival, std::size_t job) {
  const Piece& before = commands_.empty() ? previous_ : commands_.back().piece;
  horizon_ = std::max(horizon_, arrival) + timing_->cost(piece, before).total();
  commands_.push_back({piece, arrival, job, {}});
}

Queue::Load DiskModel::price(double queued) {
  Queue::Load load;
  const Command* before = nullptr;
  for (Command& command : commands_) {
    command.cost =
        timing_->cost(command.piece, before == nullptr ? previous_ : before->piece, queued);
    if (before != nullptr && before->job == command.job) {
      load.work += command.cost.total();
    } else {
      load.add(command.arrival, command.cost.total());
    }
    before = &command;
  }
  return load;
}

Duration DiskModel::settle(std::vector<Duration>& times) {
  if (commands_.empty()) {
    return {};
  }
  std::ranges::sort(commands_, {}, [](const Command& command) {
    return std::tuple(command.arrival, command.job, command.piece.extent.start, command.piece.kind);
  });
  Queue::Load load = price(1);
  // The drive chooses among those that wait, so a job with none ahead of it gains nothing.
  const double ahead = to_seconds(queue_.wait(load)) / to_seconds(load.work) * double(load.jobs);
  if (ahead > 1) {
    load = price(std::min<double>(ahead, timing_->deepest_queue()));
  }
  const Duration wait = queue_.wait(load);
  Duration own{};
  const Command* before = nullptr;
  for (const Command& command : commands_) {
    own = (before != nullptr && before->job == command.job ? own : wait) + command.cost.total();
    times[command.job] = std::max(times[command.job], own);
    spent_ += command.cost;
    before = &command;
  }
  queue_.take(load);
  horizon_ = queue_.free_at();
  previous_ = commands_.back().piece;
  commands_.clear();
  return load.work;
}

}  // namespace prostore::model
