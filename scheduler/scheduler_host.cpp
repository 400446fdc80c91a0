#include "scheduler/scheduler_host.h"

#include "scheduler/argon/quanta.h"
#include "scheduler/fifo.h"
#include "scheduler/qbox/throughput.h"

namespace prostore {

std::vector<std::string> scheduler_names() { return {"fifo", "argon", "qbox"}; }

SchedulerHost::SchedulerHost(Clock& clock, RequestSink& device, AccessCost drive, int luns,
                             Sectors lun_length, Hooks hooks)
    : clock_(clock),
      device_(device),
      drive_(drive),
      lun_length_(lun_length),
      hooks_(std::move(hooks)),
      streams_(luns, lun_length),
      cache_(
          clock, argon_, drive, [this](Request& request) { schedule(request); }, hooks_.finish),
      scheduler_(std::make_unique<FifoScheduler>(device)),
      change_timer_(clock, [this] { change_when_drained(); }) {}

void SchedulerHost::declare(Settings& settings) {
  settings.declare_choice("scheduler", kind_, scheduler_names(),
                          "How clients share the disk: fifo, argon or qbox");
  settings.add({"shares", "Each LUN's percentage of disk time under argon and qbox, or equal",
                Setting::Type::kText, [this] { return streams_.shares().text(); },
                [this](std::string_view text) {
                  streams_.set_shares(Shares::parse(text, streams_.luns()));
                  shares_changed_ = true;
                }});
  argon_.declare(settings);
  qbox_.declare(settings);
}

void SchedulerHost::submit(Request& request) {
  if (!cache_.in_use()) {
    schedule(request);
    return;
  }
  const Stream& stream = streams_.of(request);
  cache_.submit(stream, request, {Lba{} + lun_length_ * (stream.lun - 1), lun_length_});
}

void SchedulerHost::schedule(Request& request) {
  if (during_change_) {
    during_change_->push_back(&request);
  } else {
    scheduler_->submit(request);
  }
}

void SchedulerHost::on_complete(Request& request) {
  // Read first, because a scheduler may use a request of its own again.
  const bool own = request.of_scheduler;
  const std::function<void()> on_done = own ? std::move(request.on_done) : nullptr;
  scheduler_->on_complete(request);
  if (during_change_) {
    change_timer_.start_after(0s);
  }
  if (on_done) {
    on_done();
  } else if (!own) {
    if (cache_.in_use()) {
      cache_.on_complete(streams_.of(request), request);
    }
    hooks_.finish(request);
  }
}

SchedulerHost::Order SchedulerHost::order_wanted() const {
  if (kind_ == SchedulerKind::kQBox) {
    return qbox_.basis == QBoxConfig::Basis::kTime ? Order::kDeadlines : Order::kThroughput;
  }
  return kind_ == SchedulerKind::kArgon && argon_.quanta ? Order::kQuanta : Order::kArrival;
}

void SchedulerHost::on_settings_changed() {
  cache_.set_enabled(kind_ == SchedulerKind::kArgon && argon_.cache > Bytes{});
  // New shares start afresh too, or debts from the old ones would outlast them.
  if ((std::exchange(shares_changed_, false) || order_wanted() != order_) && !during_change_) {
    during_change_ = scheduler_->take_waiting();
    change_when_drained();
  }
}

void SchedulerHost::change_when_drained() {
  if (!during_change_ || scheduler_->outstanding() > 0) {
    return;
  }
  const auto in_slices = [this](std::unique_ptr<SliceOrder> order) {
    return std::make_unique<TimeSliceScheduler>(clock_, device_, streams_, std::move(order),
                                                hooks_.on_spare_time);
  };
  order_ = order_wanted();
  switch (order_) {
    case Order::kArrival:
      scheduler_ = std::make_unique<FifoScheduler>(device_);
      break;
    case Order::kQuanta:
      scheduler_ = in_slices(std::make_unique<Quanta>(argon_, streams_, drive_));
      break;
    case Order::kThroughput:
      scheduler_ = std::make_unique<ThroughputScheduler>(device_, ThroughputOrder(streams_));
      break;
    case Order::kDeadlines:
      scheduler_ = in_slices(std::make_unique<Deadlines>(qbox_, streams_));
      break;
  }
  const std::deque<Request*> waiting = *std::exchange(during_change_, std::nullopt);
  for (Request* request : waiting) {
    scheduler_->submit(*request);
  }
}

}  // namespace prostore
