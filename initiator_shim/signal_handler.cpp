#include "initiator_shim/signal_handler.h"

namespace prostore {
namespace {

// When a clean cache becomes dirty, the target is told soon. The short delay saves the report if an
// fsync follows at once. Other changes in the dirty amount only refresh the target's statistics, so
// they can wait longer.
constexpr Duration kUrgentNewsDelay = 1ms;
constexpr Duration kRoutineNewsDelay = 250ms;

}  // namespace

SignalHandler::SignalHandler(Clock& clock, ClientCache& cache, SignalLink& link, Bytes keep_room)
    : cache_(cache), link_(link), copies_(link, keep_room), report_timer_(clock, [this] {
        if (needs_report()) {
          report({}, false);
        }
      }) {
  cache.on_change([this] { on_cache_changed(); });
}

void SignalHandler::on_signal(const Signal& signal) {
  const auto answer = [this, signal](Sectors done) {
    report({.id = signal.id, .done = done}, signal.pulls_any());
  };
  const Extent extent{signal.start.value_or(Lba{}), signal.length};
  switch (signal.kind) {
    case SignalKind::kPull:
      if (signal.in_order) {
        cache_.pull_in_order(signal.length, signal.max_writes, answer);
      } else {
        cache_.pull(signal.start ? std::optional(extent) : std::nullopt, signal.length,
                    signal.max_writes, answer);
      }
      break;
    case SignalKind::kPush:
      cache_.prefetch(extent, signal.stamp, answer);
      break;
    case SignalKind::kKeep:
      copies_.keep(signal.slot, signal.length, answer);
      break;
    case SignalKind::kReturn:
      copies_.give_back(signal.slot, answer);
      break;
    case SignalKind::kDrop:
      cache_.drop(extent);
      break;
    case SignalKind::kPrice:
      cache_.on_prices(signal.prices);
      break;
    case SignalKind::kLend:
      lend(signal, answer);
      break;
    case SignalKind::kList:
      report({.id = signal.id, .dirty_runs = cache_.dirty_runs()}, false);
      break;
  }
}

void SignalHandler::lend(const Signal& signal, const ClientCache::Handled& done) {
  const Bytes size = std::min(to_bytes(signal.length), kLargestLoan);
  const auto copy = std::make_shared<std::vector<std::byte>>(size.count());
  if (size != to_bytes(signal.length) || !cache_.lend(signal.start.value_or(Lba{}), *copy)) {
    done({});
    return;
  }
  link_.lend_copy(signal.slot, *copy, [copy, done](std::error_code error) {
    done(error ? Sectors{} : to_sectors(size_of(*copy)));
  });
}

void SignalHandler::return_copies(Done done) {
  copies_.close(std::move(done));
  report({}, false);
}

bool SignalHandler::needs_report() const {
  return cache_.dirty() != reported_dirty_ || (!invited_pull_ && cache_.dirty() > Sectors{});
}

void SignalHandler::on_cache_changed() {
  if (needs_report() && !report_timer_.running()) {
    report_timer_.start_after(invited_pull_ ? kRoutineNewsDelay : kUrgentNewsDelay);
  }
}

void SignalHandler::report(Report report, bool answers_pull_any) {
  report.dirty = cache_.dirty();
  report.expires_in = cache_.expires_in();
  report.filling = cache_.is_filling();
  report.traits = cache_.traits();
  report.traits.keep_room = copies_.room();
  reported_dirty_ = report.dirty;
  invited_pull_ = report.invites_pull(answers_pull_any);
  report_timer_.cancel();
  link_.send(report);
}

}  // namespace prostore
