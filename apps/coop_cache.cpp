#include "apps/coop_cache.h"

#include <cstring>
#include <utility>

namespace prostore {
namespace {

// A lender's two records, of this many runs each, take about 16 MiB.
constexpr std::size_t kLongestRecord = 131'072;
constexpr double kWeightOfALoan = 1.0 / 16;
// Each read that skips a lender raises its success rate by this weight, so that it is tried again.
constexpr double kSecondChance = 1.0 / 256;
// One in this many reads that skip a lender also counts as a quick round trip, for the same reason.
constexpr int kReadsToForgive = 8;

}  // namespace

CoopCache::CoopCache(const AppContext& context)
    : context_(context), timer_(context.clock, [this] { settle_loans(); }) {
  context.actuator.add_listener([this](const SignalEvent& event) { on_signal(event); });
}

void CoopCache::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "wait", wait_, {10us, 1min},
                   "Longest that a read waits for another client's copy");
}

App::Counters CoopCache::counters() const {
  return {{"borrowed", outcomes_[kRight]},
          {"wrong", outcomes_[kWrong]},
          {"gone", outcomes_[kGone]},
          {"late", outcomes_[kLate]},
          {"bytes_borrowed", borrowed_.count()}};
}

// A disabled app sees no writes, so its records would go stale.
void CoopCache::on_toggle(bool enabled) {
  if (!enabled) {
    lenders_.clear();
  }
}

void CoopCache::Lender::forget(Extent extent) {
  recent.erase(extent);
  earlier.erase(extent);
}

void CoopCache::on_arrival(const Request& request) {
  if (request.cause != Cause::kBackground &&
      (request.op == Op::kWrite || request.op == Op::kDiscard)) {
    for (auto& [id, lender] : lenders_) {
      lender.forget(request.extent);
    }
  }
}

// Pushed data is not lent before its client has checked it.
void CoopCache::on_complete(const Request& request) {
  const bool cached = request.op == Op::kRead
                          ? request.cause == Cause::kDemand
                          : request.op == Op::kWrite && request.cause != Cause::kBackground;
  if (!cached) {
    return;
  }
  const auto& shims = context_.actuator.shims();
  std::erase_if(lenders_, [&shims](const auto& lender) { return !shims.contains(lender.first); });
  for (const auto& [id, shim] : shims) {
    if (shim.client == request.client && shim.traits.lends &&
        shim.volume.contains(request.extent)) {
      Lender& lender = lenders_[id];
      if (lender.recent.runs() >= kLongestRecord) {
        lender.earlier = std::exchange(lender.recent, {});
      }
      lender.recent.add(request.extent);
    }
  }
}

Duration CoopCache::time_at_drive(Extent extent) const {
  const DiskStateMonitor& drive = context_.disk;
  if (std::ranges::any_of(drive.buffer_segments(),
                          [extent](Extent segment) { return segment.contains(extent); })) {
    return {};
  }
  const AccessCost cost = drive.typical_cost();
  return cost.positioning + cost.per_mebibyte * extent.bytes().count() / (1_MiB).count();
}

// A loan saves the drive's time if it succeeds, and costs its round trip in any case.
std::optional<ShimId> CoopCache::best_lender(const Request& read, Duration at_drive) {
  std::optional<ShimId> best;
  Duration best_gain{};
  for (auto& [id, lender] : lenders_) {
    const auto shim = context_.actuator.shims().find(id);
    if (shim == context_.actuator.shims().end() || shim->second.client == read.client ||
        shim->second.silent || lender.behind || !lender.may_hold(read.extent)) {
      continue;
    }
    const Duration gain = scaled(at_drive, lender.success) - lender.round_trip.mean();
    if (gain > best_gain) {
      best = id;
      best_gain = gain;
    } else if (gain <= 0s) {
      lender.success += (1 - lender.success) * kSecondChance;
      if (++lender.passed_over % kReadsToForgive == 0) {
        lender.round_trip.add(RoundTrip().mean());
      }
    }
  }
  return best;
}

Route CoopCache::route(Request& request) {
  if (request.op != Op::kRead || request.cause != Cause::kDemand || request.fua ||
      request.extent.empty() || request.extent.bytes() > kLargestLoan) {
    return {};
  }
  const Duration at_drive = time_at_drive(request.extent);
  const std::optional<ShimId> lender =
      at_drive > 0s ? best_lender(request, at_drive) : std::nullopt;
  const auto signal = lender ? context_.actuator.borrow(*lender, request.extent) : std::nullopt;
  if (!lender || !signal) {
    return {};
  }
  const Instant now = context_.clock.now();
  loans_[*signal] = {&request, *lender, now, now + wait_};
  timer_.start_after(0s);
  return {.taken = true};
}

// A simulation has no bytes to compare, and its clients are honest, so the lender's record decides.
bool CoopCache::is_right(const Loan& loan, std::span<const std::byte> copy) {
  const Extent extent = loan.read->extent;
  if (!context_.has_data) {
    return lenders_.contains(loan.shim) && lenders_[loan.shim].may_hold(extent);
  }
  written_.resize(extent.bytes().count());
  return context_.media.read(extent.start, written_) == IoStatus::kOk &&
         copy.size() == written_.size() &&
         std::memcmp(copy.data(), written_.data(), copy.size()) == 0;
}

void CoopCache::on_signal(const SignalEvent& event) {
  if (event.signal.kind != SignalKind::kLend || event.type == SignalEvent::Type::kSent) {
    return;
  }
  const auto loan = loans_.find(event.signal.id);
  if (loan == loans_.end()) {
    if (const auto lender = lenders_.find(event.shim.id); lender != lenders_.end()) {
      lender->second.behind = lender->second.behind && !event.ends_signal();
    }
  } else if (loan->second.outcome == kOpen) {
    loan->second.outcome = event.ends_signal()                   ? kGone
                           : is_right(loan->second, *event.copy) ? kRight
                                                                 : kWrong;
    timer_.start_after(0s);
  }
}

void CoopCache::settle(const Loan& loan) {
  const Outcome outcome = std::min(loan.outcome, kLate);
  ++outcomes_[outcome];
  if (const auto found = lenders_.find(loan.shim); found != lenders_.end()) {
    Lender& lender = found->second;
    lender.round_trip.add(context_.clock.now() - loan.asked);
    lender.success += ((outcome == kRight ? 1 : 0) - lender.success) * kWeightOfALoan;
    lender.behind = lender.behind || outcome == kLate;
    if (outcome == kWrong || outcome == kGone) {
      lender.forget(loan.read->extent);
    }
  }
  if (outcome == kRight) {
    borrowed_ += loan.read->extent.bytes();
    context_.answer(*loan.read);
  } else {
    context_.pass_on(*loan.read);
  }
}

// Finished loans are removed before they are settled, since answering a read may start another
// loan.
void CoopCache::settle_loans() {
  std::vector<Loan> over;
  Instant next = Instant::max();
  std::erase_if(loans_, [&](const auto& entry) {
    const Loan& loan = entry.second;
    const bool open = loan.outcome == kOpen && loan.deadline > context_.clock.now();
    if (open) {
      next = std::min(next, loan.deadline);
    } else {
      over.push_back(loan);
    }
    return !open;
  });
  if (next != Instant::max()) {
    timer_.start_at(next);
  }
  for (const Loan& loan : over) {
    settle(loan);
  }
}

AppType coop_cache_app() { return {"coop-cache", Need::kData, make_app<CoopCache>}; }

}  // namespace prostore
