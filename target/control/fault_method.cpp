#include "target/control/fault_method.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "emulator/array/controls.h"
#include "engine/hardware_statistics.h"
#include "target/control/parameters.h"

namespace prostore {
namespace {

Json fail_members(Engine& engine, const Json& parameters) {
  if (has(parameters, "rate") || has(parameters, "seed") ||
      (has(parameters, "member") && has(parameters, "count"))) {
    throw InputError("members fail at once, and not by chance; give only a member, or a count");
  }
  const char* key = has(parameters, "member") ? "member" : "count";
  const std::string number = has(parameters, key) ? text_of(parameters, key) : "1";
  if (parse<int>(number) == 0) {
    throw InputError(fmt::format("give a {} from 1", key));
  }
  engine.set({fmt::format("fault.{}.{}", kMemberFailure, key), number});
  const Json array = describe_array(engine);
  Json lost = Json::array();
  for (const Json& member : array["members"]) {
    if (member["state"] != "ok") {
      lost.push_back(member["member"]);
    }
  }
  return {{"lost_members", std::move(lost)}};
}

Json damage(Engine& engine, FaultKind kind, const Json& parameters) {
  const Bytes size =
      has(parameters, "size") ? parse<Bytes>(text_of(parameters, "size")) : kSectorSize;
  const Extent extent = extent_of(engine, parameters, size);
  engine.faults().damage(kind, extent);
  return {{"sectors", extent.length.count()}};
}

// Sets the tunable that `how` names, and the seed if one is given. If either value is refused,
// neither is set.
Json arm(Engine& engine, FaultKind kind, const std::string& how, const Json& parameters) {
  const Assignment seed{"fault.seed", has(parameters, "seed") ? text_of(parameters, "seed") : "0"};
  with_error_context(seed.key, [&seed] { parse<int>(seed.value); });
  const std::string key = fmt::format("fault.{}.{}", name_of(kind), how);
  const std::int64_t losses = engine.faults().power_losses();
  engine.set({key, has(parameters, how.c_str()) ? text_of(parameters, how.c_str()) : "1"});
  if (has(parameters, "seed")) {
    engine.set(seed);
  }
  return engine.faults().power_losses() == losses
             ? tunable(engine, key)
             : Json{{"lost_bytes", engine.faults().lost_to_power().count()}};
}

// Gives the parameter that says when or where the fault strikes: count, rate, after or offset.
std::string trigger_of(const Json& parameters) {
  std::vector<std::string> given = {"count", "rate", "after", "offset"};
  std::erase_if(given,
                [&parameters](const std::string& name) { return !has(parameters, name.c_str()); });
  if (given.size() > 1) {
    const auto article = [](const std::string& name) {
      return name == "count" || name == "rate" ? "a" : "an";
    };
    throw InputError(fmt::format("{} {} and {} {} are both given; leave out one of them",
                                 article(given[0]), given[0], article(given[1]), given[1]));
  }
  return given.empty() ? "count" : given.front();
}

Json inject(Engine& engine, const Json& parameters) {
  const std::string name = canonical_name(text_of(parameters, "kind"));
  const auto* const known = std::ranges::find(kFaultNames, name);
  if (known == kFaultNames.end() && name != kMemberFailure) {
    throw InputError(fmt::format("unknown fault \"{}\"; choose from {}, {}", name,
                                 fmt::join(kFaultNames, ", "), kMemberFailure));
  }
  const auto only_with = [&parameters](const char* parameter, bool fits, std::string_view owner) {
    if (has(parameters, parameter) && !fits) {
      throw InputError(fmt::format("only {} takes \"{}\"; leave it out", owner, parameter));
    }
  };
  only_with("member", name == kMemberFailure, kMemberFailure);
  only_with("after", name == name_of(FaultKind::kPowerLoss), "power-loss");
  only_with("offset",
            name == name_of(FaultKind::kMediumError) || name == name_of(FaultKind::kRemap),
            "medium-error or remap");
  only_with("seed", !has(parameters, "offset"), "a fault without an offset");
  for (const char* part : {"size", "lun"}) {
    only_with(part, has(parameters, "offset"), "a fault with an offset");
  }
  if (name == kMemberFailure) {
    return fail_members(engine, parameters);
  }
  const auto kind = static_cast<FaultKind>(known - kFaultNames.begin());
  const std::string way = trigger_of(parameters);
  return way == "offset" ? damage(engine, kind, parameters) : arm(engine, kind, way, parameters);
}

}  // namespace

rpc::Method fault_method(Engine& engine) {
  return {{"kind", "count", "rate", "seed", "member", "after", "offset", "size", "lun"},
          [&engine](const Json& parameters) { return inject(engine, parameters); }};
}

}  // namespace prostore
