#include "lab/replay/script.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "core/error.h"
#include "lab/traces/notes.h"

namespace prostore::replay {
namespace {

// More than any real queue, so that absurd latencies cannot fill memory.
constexpr std::size_t kHighestLoad = 65536;
// A trace that has latencies lacks them for a few requests at most, as when its capture ended.
constexpr std::int64_t kRequestsToJudgeBy = 100'000;
constexpr Duration kLongestReplay = 100 * kYear;

}  // namespace

Script::Script(std::unique_ptr<TraceReader> reader, std::string name, const Config& config,
               TargetShape target)
    : reader_(std::move(reader)),
      name_(std::move(name)),
      config_(config),
      target_(target),
      placement_(config.placement, 1, target.size) {}

std::optional<Step> Script::next() {
  const std::optional<TraceRecord> record = next_record();
  if (config_.pace.mode == Mode::kLoad && steps_ > 0 && without_latency_ == steps_ &&
      (!record || steps_ == kRequestsToJudgeBy)) {
    throw InputError(fmt::format(
        "{}: it has no latencies, so its outstanding I/Os are unknown; use --mode timed or fast",
        name_));
  }
  if (!record) {
    if (steps_ == 0 && config_.writes != Writes::kInPlaceOfReads) {
      throw InputError(fmt::format("no request is left to replay: {}", fmt::join(notes(), "; ")));
    }
    return std::nullopt;
  }
  Step step{.op = record->op, .extent = blocks_of(*record)};
  add_context(*record, step);
  ++steps_;
  return step;
}

// A closed loop's records get the times at which the traced drive received them. That happens
// before filtering, so that leaving some out does not move the others.
std::optional<TraceRecord> Script::next_record() {
  for (std::optional<TraceRecord> record; !cut_short_ && (record = reader_->next());) {
    if (record->think) {
      const Duration turn =
          std::min(record->measured.value_or(0ns) + *record->think, kLongestReplay);
      record->time = closed_loop_time_;
      closed_loop_time_ = std::min(closed_loop_time_, kLongestReplay) + turn;
    }
    cut_short_ = config_.duration > 0s && first_time_ &&
                 to_seconds(record->time - *first_time_) >=
                     to_seconds(config_.duration) * config_.pace.speed;
    if (!cut_short_ && admits(*record)) {
      return record;
    }
  }
  return std::nullopt;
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

// Widens the request to whole blocks, which direct I/O requires.
Extent Script::blocks_of(const TraceRecord& record) {
  if (record.op == Op::kFlush || record.size == Bytes{}) {
    return {};
  }
  const Bytes start = record.offset.round_down(target_.block_size);
  const Bytes end = (record.offset + record.size).round_up(target_.block_size);
  widened_ += end - start > record.size ? 1 : 0;
  return Extent::between(Lba::at(start), Lba::at(end));
}

void Script::add_context(const TraceRecord& record, Step& step) {
  first_time_ = first_time_.value_or(record.time);
  out_of_order_ += record.time - *first_time_ < last_time_ ? 1 : 0;
  const Duration time = last_time_ = std::max(last_time_, record.time - *first_time_);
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
  // Formats that cannot leave the latency blank write zero for "unknown".
  without_latency_ += record.measured > 0ns ? 0 : 1;
  if (without_latency_ <= steps_) {
    step.load = int(completions_.size());
  }
  const Duration latency = std::min(record.measured.value_or(0ns), kLongestReplay);
  completions_.push(time + latency);
}

std::vector<std::string> Script::notes() const {
  std::vector<std::string> own = placement_.notes();
  note_count(own, skipped_writes_, "left out {0} write{1} or trim{1}");
  note_count(own, skipped_trims_, "left out {0} trim{1}, which the target does not take");
  note_count(own, widened_, "widened {0} request{1} to the target's whole blocks");
  note_count(own, out_of_order_,
             "played {0} request{1} with a later one above; sort the trace by time");
  note_count(own, without_latency_ < steps_ ? without_latency_ : 0,
             "left {0} request{1} without a latency out of its load");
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
