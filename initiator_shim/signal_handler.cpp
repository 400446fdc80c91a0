#include "initiator_shim/signal_handler.h"

namespace prostore {
namespace {

// That a cache has become dirty is sent soon, but late enough for an fsync to make it needless.
// Other changes of the amount only keep the target's statistics fresh.
constexpr Duration kUrgentNewsDelay = 1ms;
constexpr Duration kRoutineNewsDelay = 250ms;

}  // namespace

SignalHandler::SignalHandler(Clock& clock, Cache& cache, SendReport send)
    : cache_(cache), send_(std::move(send)), news_timer_(clock, [this] {
        if (has_news()) {
          report({}, false);
        }
      }) {
  cache.on_change([this] { on_cache_changed(); });
}

void SignalHandler::on_signal(const Signal& signal) {
  const auto answer = [this, signal](Sectors done) {
    report({.id = signal.id, .done = done}, !signal.start);
  };
  if (!signal.start) {
    cache_.pull(std::nullopt, signal.length, signal.max_writes, answer);
  } else if (signal.kind == SignalKind::kPull) {
    cache_.pull(Extent{*signal.start, signal.length}, signal.length, signal.max_writes, answer);
  } else {
    cache_.prefetch({*signal.start, signal.length}, answer);
  }
}

bool SignalHandler::has_news() const {
  return cache_.dirty() != reported_dirty_ || (!invited_pull_ && cache_.dirty() > Sectors{});
}

void SignalHandler::on_cache_changed() {
  if (has_news() && !news_timer_.running()) {
    news_timer_.start_after(invited_pull_ ? kRoutineNewsDelay : kUrgentNewsDelay);
  }
}

void SignalHandler::report(Report report, bool answers_pull_any) {
  report.dirty = cache_.dirty();
  reported_dirty_ = report.dirty;
  invited_pull_ = report.invites_pull(answers_pull_any);
  news_timer_.cancel();
  send_(report);
}

}  // namespace prostore
