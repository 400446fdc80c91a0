#include "scheduler/policy.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/registry.h"

namespace prostore {

SchedulerPolicies make_scheduler_policies() {
  using Policy = std::unique_ptr<SchedulerPolicy>;
  SchedulerPolicies policies;
  policies.push_back(PROSTORE_REGISTER(Policy, fifo_policy));
  policies.push_back(PROSTORE_REGISTER(Policy, argon_policy));
  policies.push_back(PROSTORE_REGISTER(Policy, qbox_policy));
  return policies;
}

std::vector<std::string> scheduler_names() {
  std::vector<std::string> names;
  for (const auto& policy : make_scheduler_policies()) {
    names.emplace_back(policy->name());
  }
  return names;
}

void declare_scheduler(Settings& settings, std::string& name) {
  const std::vector<std::string> names = scheduler_names();
  settings.declare_choice(
      "scheduler", name, names,
      fmt::format("How clients share the disk: {} or {}",
                  fmt::join(names.begin(), names.end() - 1, ", "), names.back()));
}

}  // namespace prostore
