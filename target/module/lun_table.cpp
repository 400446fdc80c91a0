#include "target/module/lun_table.h"

#include <fmt/format.h>

#include "apps/plugin/failures.h"
#include "core/error.h"
#include "target/module/lun_source.h"
#include "target/supervisor/contract.h"

namespace prostore {

LunTable::LunTable(tgt::Handler intercept)
    : loop_([this] {
        drop_unused_disks();
        return spin_wanted();
      }),
      intercept_(intercept) {
  report_plugin_failures_to(log_to_tgtd);
}

Bytes LunTable::open(tgt::Unit& unit, const std::string& path) {
  Entry& entry = units_.at(&unit);
  const LunSource source = parse_lun_source(path, entry.options);
  if (std::getenv(supervision::kFolderVariable) == nullptr &&
      !(source.config.chap_file + source.config.initiators).empty()) {
    throw InputError(
        "chap-file and initiators are for `prostore serve`; leave them out, and give this tgtd its "
        "own incominguser or initiator-address");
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
