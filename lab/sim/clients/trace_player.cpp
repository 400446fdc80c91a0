#include "lab/sim/clients/trace_player.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "lab/traces/byte_source.h"

namespace prostore {
namespace {

// What the scheduler gets to choose from, beyond the drive's own queue.
constexpr int kBacklogInTheEngine = 1024;
constexpr int kDeepestDrive = 65536;

// Adding a trace leaves the names of the first one's clients as they were.
std::string name_of(const Placement::Device& device, int trace) {
  return trace == 1 ? fmt::format("device-{}", device.number)
                    : fmt::format("device-{}-trace-{}", device.number, trace);
}

}  // namespace

std::vector<std::string> clients_of(const TraceConfig& config, int luns) {
  const auto reader = TraceReader::open(config.path, config.options);
  Placement placement({.devices = config.placement.devices}, luns, kLargestSize);
  std::vector<std::string> names;
  while (std::optional<TraceRecord> record = reader->next()) {
    if (const auto* device = placement.place(*record);
        device != nullptr && device->index == names.size()) {
      names.push_back(name_of(*device, config.number));
    }
  }
  return names;
}

TracePlayer::TracePlayer(Testbed& testbed, Testbed::Ports ports,
                         std::unique_ptr<TraceReader> reader, const TraceConfig& config,
                         std::shared_ptr<LunChooser> luns, Recorder& recorder,
                         std::optional<Duration> duration)
    : clock_(testbed.clock()),
      ports_(std::move(ports)),
      name_(display_name(config.path)),
      number_(config.number),
      reader_(std::move(reader)),
      placement_(config.placement, std::move(luns), testbed.shape().lun_size),
      recorder_(recorder),
      start_(clock_.now()),
      end_(duration ? start_ + *duration : Instant::max()),
      window_(std::min(testbed.shape().queue_depth, kDeepestDrive) + kBacklogInTheEngine),
      next_arrival_(start_),
      timer_(clock_, [this] { issue_due(); }) {
  read_next();
  if (next_device_ == nullptr) {
    throw InputError(fmt::format("{}: no request is left to play: {}", name_,
                                 fmt::join(placement_.notes(), "; ")));
  }
  arrive_at(start_ + next_->time);
  timer_.start_at(next_arrival_);
}

void TracePlayer::stop() {
  if (next_) {
    end_ = clock_.now();
    cut_short_ = true;
    next_.reset();
  }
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
      arrive_at(start_ + next_->time);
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
  slot.request.extent =
      next_->op == Op::kFlush ? Extent{} : Extent::covering(next_->offset, next_->size);
  slot.request.on_done = [this, &slot] { on_done(slot); };
  recorder_.on_start(slot.access);
  client.port(slot.request);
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
    const std::string name = name_of(device, number_);
    client = {&recorder_.add_client(name, device.lun), ports_(name, device.lun)};
  }
  return client;
}

std::set<int> TracePlayer::luns() const {
  std::set<int> luns;
  for (const Client& client : clients_) {
    if (client.result != nullptr) {
      luns.insert(client.result->lun);
    }
  }
  return luns;
}

std::vector<std::string> TracePlayer::notes() const {
  std::vector<std::string> own = placement_.notes();
  if (out_of_order_ > 0) {
    own.push_back(fmt::format(
        "{} requests are earlier than one above them, and arrived with it; sort the trace by time",
        out_of_order_));
  }
  if (cut_short_) {
    own.push_back(
        fmt::format("left out what arrives after the duration of {}", to_text(end_ - start_)));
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
