#include "lab/sim/memory.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <fstream>

#include "core/error.h"

namespace prostore {
namespace {

// The lowest limit of this process's cgroup and its ancestors.
Bytes limit_of_cgroups() {
  Bytes lowest = kLargestSize;
  std::ifstream membership("/proc/self/cgroup");
  // A line is "4:memory:/user.slice", or "0::/user.slice" under version 2.
  for (std::string line; std::getline(membership, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) {
      continue;
    }
    const std::filesystem::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    std::filesystem::path group = root;
    for (const auto& part : std::filesystem::path("./" + line.substr(line.find('/') + 1))) {
      group /= part;
      // The file is missing, or says "max", where there is no limit.
      if (std::int64_t limit = 0;
          std::ifstream(group / (unified ? "memory.max" : "memory.limit_in_bytes")) >> limit) {
        lowest = std::min(lowest, Bytes{limit});
      }
    }
  }
  return lowest;
}

// What counts against RLIMIT_DATA already. A sanitizer reserves terabytes that it never touches.
Bytes data_mapped() {
  constexpr int kDataColumn = 6;  // In pages; see proc(5).
  std::ifstream statm("/proc/self/statm");
  std::int64_t pages = 0;
  for (int column = 0; column < kDataColumn; ++column) {
    statm >> pages;
  }
  return Bytes{pages * sysconf(_SC_PAGESIZE)};
}

std::vector<std::string> settings_that_take_memory(const Scenario& scenario) {
  std::vector<std::string> settings;
  int caches = 0;
  Bytes largest;
  for (const ClientConfig& client : scenario.active_clients()) {
    caches += client.cached() ? 1 : 0;
    largest = std::max(largest, client.cached() ? client.cache.capacity : Bytes{});
  }
  if (caches > 0) {
    settings.push_back(fmt::format("cache, which is up to {} for {} client{}", to_text(largest),
                                   caches, caches == 1 ? "" : "s"));
  }
  if (scenario.keep > Bytes{}) {
    settings.push_back(fmt::format("keep, which is {} for each LUN", to_text(scenario.keep)));
  }
  for (const Assignment& tunable : scenario.engine.tunables) {
    if (tunable.key.ends_with("cache")) {
      settings.push_back(fmt::format("{}, which is {}", tunable.key, tunable.value));
    }
  }
  settings.emplace_back("the duration");
  return settings;
}

}  // namespace

void limit_own_memory() {
  struct sysinfo machine {};
  rlimit limit{};
  if (sysinfo(&machine) != 0 || getrlimit(RLIMIT_DATA, &limit) != 0) {
    return;
  }
  const Bytes unit{machine.mem_unit};
  const Bytes memory = std::min(unit * std::int64_t(machine.totalram), limit_of_cgroups()) +
                       unit * std::int64_t(machine.totalswap);
  // The rest is for the program's code and the kernel's page tables.
  const Bytes usable = memory - memory / 16;
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, (data_mapped() + usable).count());
  setrlimit(RLIMIT_DATA, &limit);
}

void refuse_for_lack_of_memory(const Scenario& scenario) {
  throw InputError(fmt::format("the simulation needs more memory than it can get here; lower {}",
                               fmt::join(settings_that_take_memory(scenario), ", or ")));
}

}  // namespace prostore
