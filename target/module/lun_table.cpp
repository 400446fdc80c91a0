#include "target/module/lun_table.h"

#include <fmt/format.h>

#include "apps/plugin/failures.h"
#include "core/error.h"
#include "target/foreign_image.h"
#include "target/module/lun_source.h"
#include "target/supervisor/contract.h"

namespace prostore {
namespace {

bool is_supervised() { return std::getenv(supervision::kFolderVariable) != nullptr; }

}  // namespace

LunTable::LunTable(tgt::Handler intercept)
    : loop_([this] {
        announce_write_caches();
        drop_unused_disks();
        return spin_wanted();
      }),
      intercept_(intercept) {
  report_plugin_failures_to(log_to_tgtd);
}

// The system's tgtd may have units of other backing stores, and an administrator's own lists of
// initiators. The hooks leave both alone.
void LunTable::add(const tgt::Unit& unit, std::string options) {
  if (!connections_) {
    const auto is_bounded = [this](int target, int lun) {
      return is_supervised() || has_unit(target, lun);
    };
    const auto folds_names = [] {
      return is_supervised() && tgt::iqn_acl_get(supervision::kTargetId, 0) != nullptr;
    };
    connections_.emplace(loop_.events(),
                         Connections::Hooks{is_bounded, folds_names,
                                            [this](std::uint64_t nexus) { end_session(nexus); }});
  }
  units_[&unit].options = std::move(options);
}

Bytes LunTable::open(tgt::Unit& unit, const std::string& path) {
  Entry& entry = units_.at(&unit);
  const LunSource source = parse_lun_source(path, entry.options);
  if (!is_supervised() && !(source.config.chap_file + source.config.initiators).empty()) {
    throw InputError(
        "chap-file and initiators are for `prostore serve`; leave them out, and give this tgtd its "
        "own incominguser or initiator-address");
  }
  if (!is_supervised() && !disks_.contains(source.disk_key)) {
    if (const auto warning = foreign_image_warning(source.config.image())) {
      log_to_tgtd(*warning);
    }
  }
  const auto [place, is_new] = disks_.try_emplace(source.disk_key, loop_, source.config);
  LiveDisk& disk = place->second;
  if (is_new && source.config.control.empty()) {
    log_to_tgtd(
        fmt::format("{} has its control socket at {}", path, disk.control().path().string()));
  }
  entry.lun = std::make_unique<Lun>(loop_, disk, choose_lun(disk, source.lun), unit, intercept_);
  return disk.engine().lun_size();
}

Lun* LunTable::find(const tgt::Unit& unit) {
  const auto entry = units_.find(&unit);
  return entry == units_.end() ? nullptr : entry->second.lun.get();
}

bool LunTable::is_served(const LiveDisk& disk, std::optional<int> lun) const {
  return std::ranges::any_of(units_, [&](const auto& unit) {
    const Lun* open = unit.second.lun.get();
    return open != nullptr && &open->disk() == &disk &&
           open->number() == lun.value_or(open->number());
  });
}

int LunTable::choose_lun(LiveDisk& disk, std::optional<int> wanted) const {
  const int luns = disk.engine().luns();
  for (int lun = 1; lun <= luns; ++lun) {
    if (wanted ? lun == *wanted : !is_served(disk, lun)) {
      return lun;
    }
  }
  throw InputError(fmt::format("this disk is cut into {} LUN(s), and {}; raise its `luns` setting",
                               luns,
                               wanted ? fmt::format("has no LUN {}", *wanted) : "none is free"));
}

bool LunTable::has_unit(int target, int lun) const {
  return std::ranges::any_of(units_, [target, lun](const auto& unit) {
    return unit.first->target->id == target && std::cmp_equal(unit.first->number, lun);
  });
}

void LunTable::end_session(std::uint64_t nexus) {
  loop_.enter();
  for (auto& [unit, entry] : units_) {
    if (entry.lun) {
      entry.lun->end_session(nexus);
    }
  }
  for (auto& [key, disk] : disks_) {
    disk.end_session(nexus);
  }
}

// A change through the control socket, or through one LUN, holds for all LUNs of the disk.
void LunTable::announce_write_caches() {
  for (auto& [key, disk] : disks_) {
    if (!disk.write_cache_changed()) {
      continue;
    }
    for (auto& [unit, entry] : units_) {
      if (entry.lun && &entry.lun->disk() == &disk) {
        entry.lun->reconcile_write_cache();
      }
    }
    if (disk.engine().hardware().write_cache_enabled()) {
      log_to_tgtd(kWriteCacheWarning);
    }
  }
}

void LunTable::drop_unused_disks() {
  std::erase_if(disks_, [this](const auto& entry) {
    return !entry.second.has_commands() && !is_served(entry.second, std::nullopt);
  });
}

Duration LunTable::spin_wanted() const {
  Duration longest{};
  for (const auto& [key, disk] : disks_) {
    longest = std::max(longest, disk.spin_wanted());
  }
  return longest;
}

void LunTable::abandon() {
  for (auto& [key, disk] : disks_) {
    std::error_code ignored;
    std::filesystem::remove(disk.control().path(), ignored);
  }
}

}  // namespace prostore
