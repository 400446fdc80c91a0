#include "lab/replay/session.h"

#include <fmt/format.h>
#include <sys/prctl.h>

#include "core/error.h"
#include "lab/replay/file_target.h"
#include "lab/replay/live_target.h"
#include "lab/replay/lookahead.h"
#include "lab/replay/report.h"
#include "lab/traces/byte_source.h"
#include "lab/traces/trace_files.h"

namespace prostore::replay {
namespace {

constexpr Pace kFillingPace{.mode = Mode::kFast};

class OneFlush final : public Steps {
 public:
  std::optional<Step> next() override { return std::exchange(step_, std::nullopt); }

 private:
  std::optional<Step> step_ = Step{.op = Op::kFlush};
};

void check(const Config& config) {
  if (config.allow_writes && config.reads_only && !config.fill) {
    throw InputError("--allow-writes and --reads-only contradict each other; leave one out");
  }
  if (config.fill && !config.allow_writes) {
    throw InputError("--fill destroys the target's data; add --allow-writes");
  }
  if (config.fill && is_pipe(config.trace.path)) {
    throw InputError(
        "--fill reads the trace twice, and a pipe can be read once; save it to a file");
  }
  if (config.pace.mode == Mode::kFast && config.pace.speed != 1) {
    throw InputError("--speed has no effect in fast mode; leave one of them out");
  }
  for (const std::string& file : files_of_trace(config.trace.path)) {
    if (std::error_code absent;
        std::filesystem::equivalent(file == "-" ? "/dev/stdin" : file, config.target, absent)) {
      throw InputError(fmt::format("{} is the trace itself; name another target", config.target));
    }
  }
}

}  // namespace

void Config::declare(Settings& settings) {
  pace.declare(settings);
  settings.declare("duration", duration, {0s, kYear},
                   "Leave out what is due this long after the start, or later");
  settings.declare("allow-writes", allow_writes,
                   "Replay writes and trims, which destroys the target's data");
  settings.declare("reads-only", reads_only, "Leave out writes and trims");
  settings.declare("fill", fill, "First write each block that the trace reads");
  settings.declare("initiator", initiator, "The iSCSI name to log in with");
  declare_chap_file(settings, chap_file);
  trace.options.declare(settings);
  trace.placement.declare(settings);
}

Session::Session(Config config) : config_(std::move(config)) {
  check(config_);
  config_.trace.options.with_flushes_and_trims = true;
  open_target();
  config_.trace = config_.trace.with_span(1);
  if (!is_pipe(config_.trace.path)) {
    const std::shared_ptr<Script> script = open_script(writes(), config_.pace);
    for (steps_ = 0; script->next(); ++*steps_) {
    }
    add_notes(script->notes());
  }
  prctl(PR_SET_TIMERSLACK, 1, 0, 0, 0);  // Linux would let each sleep run 50 us over.
}

void Session::open_target() {
  bool read_only = false;
  if (config_.target.find("://") != std::string::npos) {
    EventLoop& loop = loop_.emplace();
    BlockLink& link = disk_
                          .emplace(loop, IscsiLogin{config_.target, config_.initiator,
                                                    first_account_in(config_.chap_file)})
                          .link();
    target_ = std::make_unique<LiveTarget>(loop, link);
    read_only = link.lun().read_only;
  } else {
    auto file = std::make_unique<FileTarget>(
        config_.target,
        config_.allow_writes ? DirectFile::Access::kWriteIfAllowed : DirectFile::Access::kRead,
        std::max(config_.pace.most_outstanding(), kFillingPace.most_outstanding()));
    if (file->shape().size == Bytes{}) {
      throw InputError(
          fmt::format("{0} is smaller than a block; give it a size, as with `truncate -s 1G {0}`",
                      config_.target));
    }
    if (file->has_holes() && !config_.fill) {
      notes_.push_back(
          fmt::format("{} has blocks that were never written, and reads of those answer at once; "
                      "--fill writes them first",
                      config_.target));
    }
    read_only = file->read_only();
    target_ = std::move(file);
  }
  if (read_only && config_.allow_writes) {
    throw InputError("the target cannot be written; check its permissions, or use --reads-only");
  }
}

Writes Session::writes() const {
  return config_.reads_only     ? Writes::kSkip
         : config_.allow_writes ? Writes::kAllow
                                : Writes::kRefuse;
}

std::shared_ptr<Script> Session::open_script(Writes writes, const Pace& pace) const {
  const TraceConfig& trace = config_.trace;
  return std::make_shared<Script>(
      TraceReader::open(trace.path, trace.options), display_name(trace.path),
      Script::Config{pace, trace.placement, writes, config_.duration}, target_->shape());
}

Outcome Session::fill(const OnProgress& on_progress) {
  const Pace pace{.mode = kFillingPace.mode, .speed = config_.pace.speed};
  Outcome outcome =
      dispatch(*open_script(Writes::kInPlaceOfReads, pace), *target_, pace, on_progress);
  // Without a flush, the replay would compete with the drive's write-back of the fill.
  OneFlush flush;
  dispatch(flush, *target_, pace, on_progress);
  return outcome;
}

Outcome Session::run(const OnProgress& on_progress) {
  const std::shared_ptr<Script> script = open_script(writes(), config_.pace);
  Lookahead steps(script);
  Outcome outcome = dispatch(steps, *target_, config_.pace, on_progress);
  if (!outcome.stopped) {
    add_notes(script->notes());
  }
  add_notes(notes_on(outcome, config_.pace));
  return outcome;
}

void Session::add_notes(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    if (std::ranges::count(notes_, note) == 0) {
      notes_.push_back(note);
    }
  }
}

}  // namespace prostore::replay
