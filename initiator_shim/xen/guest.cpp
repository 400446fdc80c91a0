#include "initiator_shim/xen/guest.h"

#include <limits>
#include <utility>

namespace prostore::xen {
namespace {

constexpr std::size_t kMostJobs = 64;  // As many as the target leaves unanswered.
// A DomU whose turn brought no data is skipped for this long. The time doubles after each further
// empty turn.
constexpr Duration kShortestRest = 250ms;
constexpr Duration kLongestRest = 8s;
// The flood limit. An agent sends up to 8 unsolicited reports a second. Each PULL adds an answer,
// and perhaps one more report.
constexpr Duration kReportWindow = 1s;
constexpr int kReportsInAWindow = 32;
constexpr int kReportsForAPull = 2;
constexpr Duration kMuteTime = 2s;
constexpr Duration kComplaintInterval = 10s;

}  // namespace

Guest::Guest(Shared& shared, Vbd vbd, Extent extent)
    : shared_(shared),
      vbd_(vbd),
      extent_(extent),
      overdue_timer_(shared.clock, [this] { on_overdue(); }),
      rest_timer_(shared.clock, [this] { shared_.on_change(); }),
      mute_timer_(shared.clock, [this] { shared_.link.listen(vbd_, true); }) {
  send({});
}

void Guest::pull(std::optional<Lba> start, Sectors length, int max_writes,
                 ClientCache::Handled done) {
  if (!answering_ || jobs_.size() == kMostJobs) {
    done({});
    return;
  }
  if (start) {
    start = Lba{} + (*start - extent_.start);
  }
  jobs_.push_back({{.start = start, .length = length, .max_writes = max_writes},
                   shared_.clock.now() + kPatience,
                   std::move(done)});
  if (jobs_.size() == 1) {
    start_first_job();
  }
}

void Guest::start_first_job() {
  if (jobs_.empty()) {
    overdue_timer_.cancel();
    return;
  }
  reports_left_ += kReportsForAPull;
  overdue_timer_.start_at(jobs_.front().deadline);
  send(jobs_.front().signal);
}

void Guest::send(Signal signal) {
  shared_.last_id = shared_.last_id % std::numeric_limits<std::uint32_t>::max() + 1;
  last_sent_ = signal.id = static_cast<SignalId>(shared_.last_id);
  unanswered_ = signal;
  sent_at_ = shared_.clock.now();
  shared_.link.send(vbd_, encode(signal));
}

void Guest::on_report(std::string_view text, Sectors written) {
  if (mute_timer_.running()) {
    return;
  }
  const std::optional<Report> report = decode_report(text);
  if (floods()) {
    complain("floods its channel, so it is not heard for a while");
    shared_.link.listen(vbd_, false);
    mute_timer_.start_after(kMuteTime);
    give_up();
  } else if (!report) {
    if (!text.empty()) {
      complain("sends reports that cannot be read; run this release of the agent in it");
    }
    give_up();
  } else if (report->id == SignalId::kNone) {
    send({});
    give_up();
  } else if (report->id == last_sent_) {
    answering_ = true;
    claimed_ = std::min(report->dirty, extent_.length);
    if (unanswered_) {
      on_answer(report->done, written);
    }
    shared_.on_change();
  }
}

void Guest::on_answer(Sectors claimed, Sectors written) {
  const Signal signal = *std::exchange(unanswered_, std::nullopt);
  const Sectors work = std::min({claimed, written, signal.length});
  if (signal.pulls_any() && signal.length > Sectors{}) {
    prompt_ = work > Sectors{} && shared_.clock.now() - sent_at_ <= kGrace;
    rest_ = work > Sectors{} ? Duration{} : std::clamp(rest_ * 2, kShortestRest, kLongestRest);
    if (work == Sectors{}) {
      rest_timer_.start_after(rest_);
    }
  }
  if (claimed > Sectors{} && written == Sectors{}) {
    complain("reports writes that it did not make, so it gets fewer turns");
  }
  if (!jobs_.empty()) {
    const Job job = std::move(jobs_.front());
    jobs_.pop_front();
    start_first_job();
    job.done(work);
  }
}

void Guest::on_overdue() {
  complain("has not answered a PULL, and gets no other until it does");
  give_up();
}

// A DomU that abandons a PULL, by silence, a malformed report or a restart, no longer counts as
// prompt, so the next round does not wait for it.
void Guest::give_up() {
  answering_ = false;
  prompt_ = prompt_ && jobs_.empty();
  overdue_timer_.cancel();
  for (const Job& job : std::exchange(jobs_, {})) {
    job.done({});
  }
  shared_.on_change();
}

bool Guest::floods() {
  if (shared_.clock.now() >= window_end_) {
    window_end_ = shared_.clock.now() + kReportWindow;
    reports_left_ = kReportsInAWindow;
  }
  return --reports_left_ < 0;
}

void Guest::complain(const std::string& fault) {
  if (shared_.clock.now() >= next_complaint_) {
    next_complaint_ = shared_.clock.now() + kComplaintInterval;
    shared_.link.complain(vbd_, fault);
  }
}

}  // namespace prostore::xen
