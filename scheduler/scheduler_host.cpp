#include "scheduler/scheduler_host.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/error.h"

namespace prostore {
namespace {

// There is one server cache, since it may still hold writes after its policy has been replaced.
const ArgonConfig& settings_of_cache(const SchedulerPolicies& policies) {
  const auto owner = std::ranges::find_if(
      policies, [](const auto& policy) { return policy->server_cache() != nullptr; });
  assert(owner != policies.end());
  return *(*owner)->server_cache();
}

}  // namespace

SchedulerHost::SchedulerHost(Clock& clock, RequestSink& device, AccessCost cost, int luns,
                             Sectors lun_length, Hooks hooks)
    : lun_length_(lun_length),
      finish_(std::move(hooks.finish)),
      policies_(make_scheduler_policies()),
      name_(policies_.front()->name()),
      streams_(luns, lun_length),
      context_{clock, device, cost, streams_, std::move(hooks.on_spare_time)},
      cache_(
          clock, settings_of_cache(policies_), cost,
          [this](Request& request) { schedule(request); }, finish_),
      algorithm_(chosen().algorithm()),
      scheduler_(chosen().make(context_)),
      change_timer_(clock, [this] { change_when_drained(); }) {}

const SchedulerPolicy& SchedulerHost::chosen() const {
  return **std::ranges::find(policies_, name_, &SchedulerPolicy::name);
}

void SchedulerHost::declare(Settings& settings) {
  declare_scheduler(settings, name_);
  settings.add({"shares", "Each LUN's percentage of disk time under argon and qbox, or equal",
                Setting::Type::kText, [this] { return streams_.shares().text(); },
                [this](std::string_view text) {
                  streams_.set_shares(Shares::parse(text, streams_.luns()));
                  shares_changed_ = true;
                }});
  for (const auto& policy : policies_) {
    policy->declare(settings);
  }
}

void SchedulerHost::forbid_cache(Settings& settings) {
  const auto refuse_if = [](bool wanted) {
    if (wanted) {
      throw needs_emulated_disk(
          "Argon's cache holds no data, so it cannot stand in front of a real device");
    }
  };
  settings.at("argon.cache").set("0");
  settings.guard("argon.cache", [=](auto text) { refuse_if(parse<Bytes>(text) > Bytes{}); });
  settings.at("argon.amortize").set("off");
  settings.guard("argon.amortize", [=](auto text) { refuse_if(parse<bool>(text)); });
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
  // Read these first, because a scheduler may reuse a request of its own inside `on_complete`.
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
    finish_(request);
  }
}

void SchedulerHost::on_settings_changed() {
  const ArgonConfig* cache = chosen().server_cache();
  cache_.set_enabled(cache != nullptr && cache->cache > Bytes{});
  // New shares also get a new scheduler, so that debts run up under the old shares are forgotten.
  if ((std::exchange(shares_changed_, false) || chosen().algorithm() != algorithm_) &&
      !during_change_) {
    during_change_ = scheduler_->take_waiting();
    change_when_drained();
  }
}

void SchedulerHost::change_when_drained() {
  if (!during_change_ || scheduler_->outstanding() > 0) {
    return;
  }
  algorithm_ = chosen().algorithm();
  scheduler_ = chosen().make(context_);
  const std::deque<Request*> waiting = *std::exchange(during_change_, std::nullopt);
  for (Request* request : waiting) {
    scheduler_->submit(*request);
  }
}

}  // namespace prostore
