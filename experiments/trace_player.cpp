#include "experiments/trace_player.h"

#include <fmt/format.h>

#include "core/error.h"
#include "traces/byte_source.h"

namespace prostore {
namespace {

// What the scheduler gets to choose from, beyond the drive's own queue.
constexpr int kBacklogInTheEngine = 1024;
constexpr int kDeepestDrive = 65536;

}  // namespace

void TraceConfig::declare(Settings& settings) {
  settings.declare("trace", path, "A trace's FILE, or - for standard input");
  options.declare(settings);
  placement.declare(settings);
}

TracePlayer::TracePlayer(Clock& clock, Engine& engine, std::unique_ptr<TraceReader> reader,
                         const TraceConfig& config, Recorder& recorder, Instant end)
    : clock_(clock),
      engine_(engine),
      name_(display_name(config.path)),
      reader_(std::move(reader)),
      placement_(config.placement, engine.luns(), engine.lun_size()),
      recorder_(recorder),
      end_(end),
      window_(std::min(engine.drive().queue_depth(), kDeepestDrive) + kBacklogInTheEngine),
      timer_(clock, [this] { issue_due(); }) {
  read_next();
  if (next_device_ == nullptr) {
    throw InputError(fmt::format("{}: no request is left to play: {}", name_,
                                 fmt::join(placement_.notes(), "; ")));
  }
  arrive_at(Instant{next_->time});
  timer_.start_at(next_arrival_);
}

void TracePlayer::read_next() {
  do {
    next_ = reader_->next();
    next_device_ = next_ ? placement_.place(*next_) : nullptr;
  } while (next_ && next_device_ == nullptr);
}

void TracePlayer::arrive_at(Instant time) {
  out_of_order_ += time < next_arrival_ ? 1 : 0;
  next_arrival_ = std::max(next_arrival_, time);
  if (next_arrival_ >= end_) {
    cut_short_ = true;
    next_.reset();
  }
}

void TracePlayer::issue_due() {
  while (next_ && outstanding() < (next_->think ? 1 : window_)) {
    if (next_arrival_ > clock_.now()) {
      if (!timer_.running()) {
        timer_.start_at(next_arrival_);
      }
      return;
    }
    if (recorder_.crowded() && outstanding() > 0) {
      waited_for_log_ = true;
      return;
    }
    issue();
    read_next();
    if (next_ && !next_->think) {
      arrive_at(Instant{next_->time});
    }
  }
}

void TracePlayer::issue() {
  if (free_slots_.empty()) {
    free_slots_.push_back(&slots_.emplace_back());
  }
  Slot& slot = *free_slots_.back();
  free_slots_.pop_back();

  const Client& client = client_for(*next_device_);
  slot.access = {next_->op, next_->offset, next_->size, next_arrival_};
  slot.client = client.result;
  slot.think = next_->think;
  slot.request.op = next_->op;
  slot.request.extent = Extent::covering(client.first_sector.offset() + next_->offset, next_->size);
  slot.request.client = client.id;
  slot.request.on_done = [this, &slot] { on_done(slot); };
  recorder_.on_start(slot.access);
  engine_.submit(slot.request);
}

void TracePlayer::on_done(Slot& slot) {
  slot.access.completion = clock_.now();
  recorder_.on_done(*slot.client, slot.access);
  free_slots_.push_back(&slot);
  if (next_ && slot.think) {
    arrive_at(clock_.now() + *slot.think);
  }
  issue_due();
}

const TracePlayer::Client& TracePlayer::client_for(const Placement::Device& device) {
  clients_.resize(std::max(clients_.size(), device.index + 1));
  Client& client = clients_[device.index];
  if (client.result == nullptr) {
    const std::string name = fmt::format("device-{}", device.number);
    client = {&recorder_.add_client(name, device.lun), engine_.identify(name),
              engine_.volume(device.lun).start};
  }
  return client;
}

std::vector<std::string> TracePlayer::notes() const {
  std::vector<std::string> own = placement_.notes();
  if (out_of_order_ > 0) {
    own.push_back(fmt::format(
        "{} requests are earlier than one above them, and arrived with it; sort the trace by time",
        out_of_order_));
  }
  if (cut_short_) {
    own.push_back(fmt::format("left out what arrives after the duration of {}",
                              to_text(end_.time_since_epoch())));
  }
  if (waited_for_log_) {
    own.emplace_back(
        "the drive starved a request for so long that later ones were held back to keep the rows "
        "in order; leave out --requests to let it starve");
  }
  std::vector<std::string> notes = reader_->notes();
  for (const std::string& note : own) {
    notes.push_back(fmt::format("{}: {}", name_, note));
  }
  return notes;
}

}  // namespace prostore
