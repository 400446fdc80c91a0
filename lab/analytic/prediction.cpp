#include "lab/analytic/prediction.h"

#include "lab/analytic/disk_model.h"
#include "lab/analytic/gearbox.h"

namespace prostore::model {
namespace {

using Kind = Piece::Kind;

// Splits each run into requests of equal length that arrive evenly spaced. Returns them in order of
// arrival.
std::vector<Run> split(const std::vector<Run>& runs) {
  std::vector<Run> requests;
  for (const Run& run : runs) {
    const auto edge = [&run](int index) {
      return run.extent.start + run.extent.length * index / run.requests;
    };
    for (int index = 0; index < run.requests; ++index) {
      const Duration arrival =
          run.first + (run.last - run.first) / std::max(run.requests - 1, 1) * index;
      requests.push_back(
          {run.op, 1, Extent::between(edge(index), edge(index + 1)), arrival, arrival});
    }
  }
  std::ranges::sort(requests, {}, [](const Run& request) {
    return std::tuple(request.first, request.op, request.extent.start, request.extent.length);
  });
  return requests;
}

class Predictor {
 public:
  Predictor(const Setup& setup, Duration window)
      : setup_(setup),
        window_(window),
        timing_(setup.drive),
        spread_(setup),
        gearbox_(setup),
        disks_(setup.array.disks, DiskModel(timing_)) {}

  // Handles the gear shifts and the copying that fall in the empty windows before `time`.
  void advance(Duration time) {
    while (true) {
      const Duration copy = gearbox_.copying() ? copy_at_ - copy_at_ % window_ : Duration::max();
      if (const Duration event = gearbox_.next_event(); event <= std::min(time, copy)) {
        gearbox_.on_event(busy_until(event));
        copy_at_ = std::max(copy_at_, event + (window_ - event % window_) % window_);
        if (!gearbox_.copying() && busy_until(event) == busy_until(Duration::max())) {
          gearbox_.rest_until(time);
        }
      } else if (copy < time) {
        serve(copy, {});
      } else {
        return;
      }
    }
  }

  WindowPrediction serve(Duration start, const std::vector<Run>& runs) {
    const std::vector<Run> requests = split(runs);
    WindowPrediction window{
        .start = start, .requests = std::ssize(requests), .spinning = gearbox_.spinning()};
    for (std::size_t index = 0; index < requests.size(); ++index) {
      add_request(requests[index], 2 * index);
      window.bytes += requests[index].extent.bytes();
    }
    std::vector<Duration> times(add_copies(start + window_, 2 * requests.size()));
    window.elapsed = through_controller(window.bytes);
    for (DiskModel& disk : disks_) {
      window.elapsed = std::max(window.elapsed, disk.settle(times));
    }
    for (std::size_t index = 0; index < requests.size(); ++index) {
      const Run& request = requests[index];
      const Duration carried =
          controller_.take(request.first, through_controller(request.extent.bytes()));
      window.latency +=
          std::max(times[2 * index] + times[2 * index + 1], carried) / window.requests;
    }
    return window;
  }

  Duration done_at() const {
    return std::max(controller_.free_at(),
                    std::ranges::max_element(disks_, {}, &DiskModel::free_at)->free_at());
  }

  void account(Prediction& prediction) const {
    Cost spent;
    for (const DiskModel& disk : disks_) {
      spent += disk.spent();
    }
    const Power& power = setup_.drive.power;
    Duration resting{};
    Energy& energy = prediction.energy = gearbox_.at_rest(prediction.duration, resting);
    const double idle =
        to_seconds(prediction.duration) * setup_.array.disks - to_seconds(resting + spent.busy());
    energy.seek_joules = power.seek * to_seconds(spent.seek);
    energy.transfer_joules = power.transfer * to_seconds(spent.transfer);
    energy.idle_joules = power.idle * std::max(idle, 0.0);
    prediction.shifts_up = gearbox_.shifts_up();
    prediction.shifts_down = gearbox_.shifts_down();
    prediction.copied = gearbox_.copied();
  }

 private:
  Duration through_controller(Bytes bytes) const {
    return time_at(setup_.array.exists() ? setup_.tuning.bandwidth : Bytes{}, bytes);
  }

  // A request is two consecutive jobs: `job` for its reads, and `job + 1` for its writes.
  void add_request(const Run& request, std::size_t job) {
    const Duration arrival = request.first;
    const auto idlest = std::ranges::min_element(
        disks_, {}, [arrival](const DiskModel& disk) { return std::max(disk.horizon(), arrival); });
    std::vector<Piece> pieces;
    for (const Piece& column :
         spread_.on_columns(request.op, request.extent, int(idlest - disks_.begin()))) {
      spread_.on_disks(column, gearbox_.spinning(), pieces);
      if (column.kind != Kind::kRead) {
        gearbox_.on_write(column);
      }
    }
    for (const Piece& piece : pieces) {
      disks_[piece.disk].add(piece, arrival, piece.kind == Kind::kRead ? job : job + 1);
    }
  }

  // Each step of a copy starts when the previous one is done. Returns the next unused job number.
  std::size_t add_copies(Duration end, std::size_t job) {
    while (gearbox_.copying() && copy_at_ < end) {
      if (std::optional<Piece> column = gearbox_.next_copy(copy_at_)) {
        add_copy_step(*column, gearbox_.source(), job++);
        column->kind = Kind::kWrite;
        add_copy_step(*column, gearbox_.spinning(), job++);
      }
    }
    return job;
  }

  void add_copy_step(const Piece& column, int spinning, std::size_t job) {
    std::vector<Piece> pieces;
    spread_.on_disks(column, spinning, pieces);
    const Duration arrival = copy_at_;
    for (const Piece& piece : pieces) {
      disks_[piece.disk].add(piece, arrival, job);
      copy_at_ = std::max(copy_at_, disks_[piece.disk].horizon());
    }
  }

  // Returns the disks' total busy time up to `time`. Work that is still queued then does not count.
  Duration busy_until(Duration time) const {
    Duration busy{};
    for (const DiskModel& disk : disks_) {
      busy +=
          std::max(disk.spent().busy() - std::max(disk.free_at() - time, Duration{}), Duration{});
    }
    return busy;
  }

  const Setup& setup_;
  Duration window_;
  Timing timing_;
  AddressMap spread_;
  Gearbox gearbox_;
  std::vector<DiskModel> disks_;
  Queue controller_;
  Duration copy_at_{};
};

}  // namespace

std::int64_t Prediction::requests() const {
  std::int64_t all = 0;
  for (const WindowPrediction& window : windows) {
    all += window.requests;
  }
  return all;
}

Duration Prediction::mean_latency() const {
  double seconds = 0;
  for (const WindowPrediction& window : windows) {
    seconds += to_seconds(window.latency) * double(window.requests);
  }
  return windows.empty() ? Duration{} : scaled(1s, seconds / double(requests()));
}

double Prediction::bytes_per_second() const {
  WindowPrediction all;
  for (const WindowPrediction& window : windows) {
    all.bytes += window.bytes;
    all.elapsed += window.elapsed;
  }
  return windows.empty() ? 0 : all.bytes_per_second();
}

Prediction predict(const Fingerprint& print, const Setup& setup, Duration settle) {
  Predictor predictor(setup, print.window);
  Prediction prediction;
  prediction.windows.reserve(print.windows.size());
  for (const auto& [start, runs] : print.windows) {
    predictor.advance(start);
    prediction.windows.push_back(predictor.serve(start, runs));
  }
  prediction.duration = predictor.done_at() + settle;
  predictor.advance(prediction.duration);
  predictor.account(prediction);
  return prediction;
}

}  // namespace prostore::model
