#include "traces/replay/script.h"

#include <fmt/format.h>

#include <utility>

#include "core/error.h"

namespace prostore::replay {
namespace {

// More than any real queue, so that absurd latencies cannot fill memory.
constexpr std::size_t kHighestLoad = 65536;
// A trace that has latencies lacks them for a few requests at most, as when its capture ended.
constexpr std::int64_t kRequestsToJudgeBy = 100;
constexpr Duration kLongestReplay = 100 * 8760h;

}  // namespace

Script::Script(std::unique_ptr<TraceReader> reader, std::string name, const Config& config,
               TargetShape target)
    : reader_(std::move(reader)),
      name_(std::move(name)),
      config_(config),
      target_(target),
      placement_(config.placement, 1, target.size) {}

std::optional<Step> Script::next() {
  std::optional<TraceRecord> record;
  while (!cut_short_ && (record = reader_->next()) && !admits(*record)) {
  }
  if (config_.pace.mode == Mode::kLoad && steps_ > 0 && without_latency_ == steps_ &&
      (!record || steps_ == kRequestsToJudgeBy)) {
    throw InputError(fmt::format(
        "{}: it has no latencies, so its outstanding I/Os are unknown; use --mode timed or fast",
        name_));
  }
  if (!record) {
    if (steps_ == 0 && config_.writes != Writes::kInPlaceOfReads) {
      throw InputError(
          fmt::format("{}: no request is left to replay: {}", name_, fmt::join(notes(), "; ")));
    }
    return std::nullopt;
  }
  Step step{.op = record->op, .extent = blocks_of(*record)};
  add_context(*record, step);
  cut_short_ = config_.duration > 0s && step.time >= config_.duration;
  steps_ += cut_short_ ? 0 : 1;
  return cut_short_ ? std::nullopt : std::optional(step);
}

bool Script::admits(TraceRecord& record) {
  if (placement_.place(record) == nullptr) {
    return false;
  }
  if (config_.writes == Writes::kInPlaceOfReads) {
    return std::exchange(record.op, Op::kWrite) == Op::kRead;
  }
  if (record.op == Op::kRead || record.op == Op::kFlush) {
    return true;
  }
  if (config_.writes == Writes::kRefuse) {
    throw InputError(
        fmt::format("{}: it has writes or trims, which destroy the target's data; give "
                    "--allow-writes, or --reads-only to leave them out",
                    name_));
  }
  if (config_.writes == Writes::kSkip) {
    ++skipped_writes_;
    return false;
  }
  const bool possible = record.op == Op::kWrite || target_.can_discard;
  skipped_trims_ += possible ? 0 : 1;
  return possible;
}

// Direct I/O takes nothing but whole blocks.
Extent Script::blocks_of(const TraceRecord& record) {
  if (record.op == Op::kFlush || record.size == Bytes{}) {
    return {};
  }
  const Bytes start = record.offset.round_down(target_.block_size);
  const Bytes end = (record.offset + record.size).round_up(target_.block_size);
  widened_ += end - start > record.size ? 1 : 0;
  below_a_sector_ += record.size < kSectorSize ? 1 : 0;
  return Extent::between(Lba::at(start), Lba::at(end));
}

void Script::add_context(const TraceRecord& record, Step& step) {
  const Duration stated = record.think ? closed_loop_time_ : record.time;
  first_time_ = first_time_.value_or(stated);
  out_of_order_ += stated - *first_time_ < last_time_ ? 1 : 0;
  const Duration time = last_time_ = std::max(last_time_, stated - *first_time_);
  if (to_seconds(time) / std::min(config_.pace.speed, 1.0) > to_seconds(kLongestReplay)) {
    throw InputError(fmt::format("{}: it would take over a century; check its times", name_));
  }
  const auto at_speed = [this](Duration span) {
    return config_.pace.speed == 1 ? span : scaled(span, 1 / config_.pace.speed);
  };

  while (!completions_.empty() &&
         (completions_.top() <= time || completions_.size() == kHighestLoad)) {
    last_completion_ = completions_.top();
    completions_.pop();
  }
  step.time = at_speed(time);
  step.idle = at_speed(std::max(time - last_completion_, 0ns));
  step.closed_loop = record.think.has_value();
  // A format that must have a number says "unknown" with a zero.
  without_latency_ += record.measured > 0ns ? 0 : 1;
  if (without_latency_ <= steps_) {
    step.load = int(completions_.size());
  }
  const Duration latency = std::min(record.measured.value_or(0ns), kLongestReplay);
  completions_.push(time + latency);
  closed_loop_time_ = stated + latency + std::min(record.think.value_or(0ns), kLongestReplay / 2);
}

std::vector<std::string> Script::notes() const {
  std::vector<std::string> own = placement_.notes();
  const auto count = [&own](std::int64_t number, const std::string& text) {
    if (number > 0) {
      own.push_back(fmt::format(fmt::runtime(text), number));
    }
  };
  count(skipped_writes_, "left out {} writes and trims");
  count(skipped_trims_, "left out {} trims, which the target does not take");
  count(widened_, fmt::format("widened {{}} requests to the target's blocks of {} bytes",
                              target_.block_size.count()));
  count(below_a_sector_ * 2 > steps_ ? below_a_sector_ : 0,
        "{} requests are under 512 bytes; if its sizes and offsets are sectors, multiply them by "
        "512, as this format has bytes");
  count(
      out_of_order_,
      "{} requests are earlier than one above them, and were due with it; sort the trace by time");
  count(without_latency_ < steps_ ? without_latency_ : 0,
        "{} requests have no latency, and add nothing to its load");
  if (cut_short_) {
    own.push_back(
        fmt::format("left out what is due after the duration of {}", to_text(config_.duration)));
  }
  std::vector<std::string> notes = reader_->notes();
  for (const std::string& note : own) {
    notes.push_back(fmt::format("{}: {}", name_, note));
  }
  return notes;
}

}  // namespace prostore::replay
