#include "emulator/array/array.h"

#include <fmt/format.h>

#include "core/error.h"
#include "emulator/array/fast/fast.h"
#include "emulator/array/mirror.h"
#include "emulator/array/paraid.h"

namespace prostore {
namespace {

// FAST's nodes have their own queues. A short one ahead of them would let the tenants of a slow
// node hold up all others.
constexpr int kDepthOfChains = 4096;

}  // namespace

Array::Array(Clock& clock, const Plan& plan, DeviceObserver& observer)
    : clock_(clock),
      config_(plan.config),
      tuning_(plan.tuning),
      observer_(observer),
      capacity_(capacity_of(config_, *plan.model.identity.capacity, plan.luns)),
      members_(make_members(plan.model)),
      group_(members_),
      layout_(make_layout(plan)),
      rebuilds_(clock, members_, *layout_, tuning_),
      controller_(clock, tuning_.bandwidth),
      completions_(clock, observer) {}

arrays::Members Array::make_members(const DeviceModel& model) {
  arrays::Members members;
  for (int index = 0; index < config_.disks; ++index) {
    members.emplace_back(
        clock_, model,
        arrays::Member::Hooks{[this](bool hit) { ++(hit ? member_hits_ : member_misses_); },
                              [this](const DiskState& state) { report_state(state.cylinder); },
                              [this, index](Lba lba, Duration time) {
                                observer_.on_head_time(layout_->owner_of(index, lba),
                                                       time / config_.disks);
                              },
                              [this, index](HeadWork work) {
                                work.drive = index;
                                observer_.on_head_work(work);
                              }});
  }
  return members;
}

std::unique_ptr<arrays::Layout> Array::make_layout(const Plan& plan) {
  const Sectors length = to_sectors(plan.lun_size * plan.luns);
  if (config_.has_chains()) {
    auto fast = std::make_unique<arrays::Fast>(clock_, members_, config_, tuning_, plan.luns,
                                               to_sectors(plan.lun_size));
    name_node_ = &fast->name_node();
    return fast;
  }
  if (config_.has_gears()) {
    if (members_.front().capabilities().power == nullptr) {
      throw InputError(
          fmt::format("{} needs drives that can spin down, and {} cannot; choose "
                      "another --layout or --disk",
                      config_.name(), plan.model.identity.name));
    }
    return std::make_unique<arrays::Paraid>(clock_, members_, config_, tuning_, length);
  }
  std::vector<arrays::Space*> columns;
  for (arrays::Member& member : members_) {
    columns.push_back(&member);
  }
  if (config_.kind == ArrayKind::kRaid1) {
    return std::make_unique<arrays::Mirror>(members_, columns, length);
  }
  const Sectors unit = to_sectors(config_.stripe_unit);
  const int width = data_disks(config_.kind, config_.disks);
  return arrays::make_striped(config_.kind, columns, unit, length.round_up(unit * width) / width);
}

// The controller moves a request's bytes while the members work.
void Array::submit(Request& request) {
  const bool moves_data =
      (request.op == Op::kRead || request.op == Op::kWrite) && !request.extent.empty();
  arrays::Done done = [this, &request] { completions_.add(request, clock_.now()); };
  if (moves_data && tuning_.bandwidth > Bytes{}) {
    done = arrays::after(2, done);
    controller_.move(request.extent.bytes(), done);
  }
  if (moves_data && !request.free_block_until && members_.front().capabilities().gaps != nullptr) {
    for (const arrays::Member& member : members_) {
      member.capabilities().gaps->note_command();
    }
  }
  if (moves_data) {
    const auto [hits, misses] = std::pair(member_hits_, member_misses_);
    layout_->perform({request.op, request.extent, request.cause, request.fua,
                      request.free_block_until, request.unwritten},
                     done);
    request.buffer_hit = request.op == Op::kRead && member_hits_ > hits && member_misses_ == misses;
  } else if (request.op == Op::kFlush) {
    layout_->flush(members_, done);
  } else if (request.op == Op::kDiscard && !request.extent.empty()) {
    discard(request);
  } else {
    completions_.add(request, clock_.now() + first().typical_cost().overhead);
  }
}

// A discard takes at least the command overhead, even if the layout passes none of it to a drive.
void Array::discard(Request& request) {
  // A log must learn which sectors are dead. If the members hold no bytes, no ArrayStore tells it.
  if (!holds_bytes_ && layout_->needs_every_discard()) {
    layout_->discard(request.extent);
  }
  layout_->perform({Op::kDiscard, request.extent, request.cause},
                   [this, &request, parsed = clock_.now() + first().typical_cost().overhead] {
                     completions_.add(request, std::max(parsed, clock_.now()));
                   });
}

int Array::queue_depth() const {
  return config_.has_chains() ? kDepthOfChains : first().queue_depth() * config_.disks;
}

void Array::report_state(int cylinder) {
  DiskState all{.cylinder = cylinder, .in_standby = true};
  for (const arrays::Member& member : members_) {
    const DiskState& one = member.state();
    all.seeking_or_transferring = all.seeking_or_transferring || one.seeking_or_transferring;
    all.cached_writes += one.cached_writes;
    all.logged_writes += one.logged_writes;
    all.write_cache_fill = std::max(all.write_cache_fill, one.write_cache_fill);
    all.in_standby = all.in_standby && one.in_standby;
  }
  if (!all.in_standby) {
    group_.on_member_spinning();
  }
  observer_.on_state(all);
}

AccessCost Array::typical_cost() const {
  const AccessCost one = first().typical_cost();
  return {one.positioning,
          std::max(one.per_mebibyte / layout_->width(), time_at(tuning_.bandwidth, 1_MiB)),
          one.overhead, one.cache_entries * layout_->width(), one.cache_size * layout_->width()};
}

Capabilities Array::capabilities() {
  Capabilities all = group_.capabilities();
  all.tracks = members_.front().capabilities().tracks != nullptr ? this : nullptr;
  all.leases = name_node_ != nullptr ? this : nullptr;
  return all;
}

DeviceIdentity Array::identity() const {
  DeviceIdentity identity = first().identity();
  identity.capacity = capacity_;
  return identity;
}

DeviceCounters Array::counters() const {
  DeviceCounters all;
  for (const arrays::Member& member : members_) {
    all += member.device().counters();
  }
  return all;
}

void Array::on_settings_changed() {
  for (arrays::Member& member : members_) {
    member.device().on_settings_changed();
  }
  layout_->on_settings_changed();
  rebuilds_.on_settings_changed();
  controller_.on_rate_changed();
}

std::unique_ptr<arrays::ArrayStore> Array::make_store(Bytes memory_limit) {
  holds_bytes_ = true;
  return std::make_unique<arrays::ArrayStore>(*layout_, members_, memory_limit);
}

void Array::on_store(Store& store) {
  if (!holds_bytes_) {
    layout_->adopt(store);
  }
}

ClientId Array::acquire(int lun, ClientId client) {
  return name_node_->lease(lun - 1, client, clock_.now(), tuning_.lease);
}

void Array::renew(int lun, ClientId client) { name_node_->renew(lun - 1, client, clock_.now()); }

}  // namespace prostore
