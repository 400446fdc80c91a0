#include "target/control/control_methods.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "emulator/array/controls.h"
#include "engine/hardware_statistics.h"
#include "engine/statistics.h"
#include "target/control/metrics.h"

namespace prostore {
namespace {

// Numbers and booleans are taken as they would be spelled on a command line.
std::string text_of(const Json& parameters, const char* name) {
  const Json value = parameters.value(name, Json());
  if (value.is_null() || value.is_structured()) {
    throw InputError(fmt::format("give \"{}\" as a string, a number or a boolean", name));
  }
  return value.is_string() ? value.get<std::string>() : value.dump();
}

bool has(const Json& parameters, const char* name) {
  return !parameters.value(name, Json()).is_null();
}

Json value_of(const Setting& setting) {
  switch (setting.type) {
    case Setting::Type::kSwitch:
      return parse<bool>(setting.get());
    case Setting::Type::kNumber:
      return Json::parse(setting.get());
    default:
      return setting.get();
  }
}

Json get(const Engine& engine, const std::string& key) {
  const Setting& setting = engine.tunables().at(key);
  return {{setting.key, value_of(setting)}};
}

Json get_all(const Engine& engine) {
  Json values = Json::object();
  for (const Setting& setting : engine.tunables().all()) {
    values[setting.key] = value_of(setting);
  }
  return values;
}

// Nobody sees inside a real device, and no model says when it is due. A zero would be a claim.
void blank_what_needs_a_model(Json& stats) {
  for (Json& lun : stats["luns"]) {
    lun["head_s"] = lun["head_share"] = nullptr;
  }
  for (const char* key :
       {"cached_writes", "cylinder", "cylinders", "standby", "buffer_hits", "free_reads",
        "free_writes", "free_bytes", "seek_s", "rotation_s", "transfer_s"}) {
    stats["disk"][key] = nullptr;
  }
  for (Json& figure : stats["lateness_us"]) {
    figure = nullptr;
  }
}

Json describe(const SpooledFile::Status& status) {
  const auto text = [](const std::string& value) { return value.empty() ? Json() : Json(value); };
  return {
      {"recording", status.recording}, {"file", text(status.file)}, {"error", text(status.error)}};
}

Json describe(const TrafficRecorder& recorder) {
  Json json = describe(recorder.status());
  json["requests"] = recorder.requests();
  return json;
}

template <class Recorder>
void start_or_stop(Recorder& recorder, const Json& parameters) {
  has(parameters, "file") ? recorder.start(text_of(parameters, "file")) : recorder.stop();
}

Json stats(ServedDisk& disk) {
  Json stats = statistics(disk.engine());
  stats["lateness_us"] = in_microseconds(disk.lateness().histogram());
  stats["late_seconds"] = disk.lateness().bad_seconds();
  stats["store"] = {{"kind", disk.store().persistent() ? "file" : "ram"},
                    {"allocated_bytes", disk.store().allocated().count()}};
  stats["record"] = describe(disk.recorder());
  stats["timeline"] = describe(disk.timeline().status());
  if (disk.device() != nullptr) {
    stats["store"]["kind"] = "device";
    blank_what_needs_a_model(stats);
  }
  return stats;
}

// Sends a signal by hand to every shim of a LUN.
Json send(Engine& engine, SignalKind kind, const Json& parameters) {
  const int lun = has(parameters, "lun") ? parse<int>(text_of(parameters, "lun")) : 1;
  if (lun < 1 || lun > engine.luns()) {
    throw InputError(fmt::format("there is no LUN {}; choose from 1 to {}", lun, engine.luns()));
  }
  const bool anywhere = kind == SignalKind::kPull && !has(parameters, "offset");
  const Bytes offset = anywhere ? Bytes{} : parse<Bytes>(text_of(parameters, "offset"));
  const auto size = parse<Bytes>(text_of(parameters, "size"));
  if (size == Bytes{} || (!anywhere && offset + size > engine.lun_size())) {
    throw InputError(fmt::format("give a size above zero that ends within the LUN's {}",
                                 to_text(engine.lun_size())));
  }
  const Extent extent = Extent::covering(engine.volume(lun).start.offset() + offset, size);

  Actuator& actuator = engine.actuator();
  int sent = 0;
  for (const auto& [id, shim] : actuator.shims()) {
    if (shim.lun == lun && (anywhere                    ? actuator.pull_any(id, extent.length, 0)
                            : kind == SignalKind::kPull ? actuator.pull(id, extent)
                                                        : actuator.push(id, extent))) {
      ++sent;
    }
  }
  return {{"sent", sent}};
}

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

// Faults are tunables, so this only spells their keys.
Json inject(Engine& engine, const Json& parameters) {
  const std::string kind = canonical_name(text_of(parameters, "kind"));
  if (kind == kMemberFailure) {
    return fail_members(engine, parameters);
  }
  if (std::ranges::find(FaultyStore::kNames, kind) == FaultyStore::kNames.end()) {
    throw InputError(fmt::format("unknown fault \"{}\"; choose from {}, {}", kind,
                                 fmt::join(FaultyStore::kNames, ", "), kMemberFailure));
  }
  if (has(parameters, "member")) {
    throw InputError(fmt::format("only {} takes a member; leave it out", kMemberFailure));
  }
  const bool by_rate = has(parameters, "rate");
  if (by_rate && has(parameters, "count")) {
    throw InputError("a count and a rate are both given; leave out one of them");
  }
  const std::string key = fmt::format("fault.{}.{}", kind, by_rate ? "rate" : "count");
  const Assignment before{key, engine.tunables().at(key).get()};
  engine.set({key, by_rate                    ? text_of(parameters, "rate")
                   : has(parameters, "count") ? text_of(parameters, "count")
                                              : "1"});
  try {
    if (has(parameters, "seed")) {
      engine.set({"fault.seed", text_of(parameters, "seed")});
    }
  } catch (const InputError&) {
    engine.set(before);
    throw;
  }
  return get(engine, key);
}

}  // namespace

rpc::Methods control_methods(ServedDisk& disk) {
  Engine& engine = disk.engine();
  const auto toggle = [&engine](bool enabled) -> rpc::Method {
    return {{"app"}, [&engine, enabled](const Json& parameters) {
              const std::string app = text_of(parameters, "app");
              engine.enable(app, enabled);
              return get(engine, canonical_name(app) + ".enabled");
            }};
  };
  const auto signal = [&engine](SignalKind kind) -> rpc::Method {
    return {{"size", "offset", "lun"},
            [&engine, kind](const Json& parameters) { return send(engine, kind, parameters); }};
  };

  rpc::Methods methods;
  methods["stats"] = {{}, [&disk](const Json& /*none*/) { return stats(disk); }};
  methods["enable"] = toggle(true);
  methods["disable"] = toggle(false);
  methods["get"] = {{"key"}, [&engine](const Json& parameters) {
                      return has(parameters, "key") ? get(engine, text_of(parameters, "key"))
                                                    : get_all(engine);
                    }};
  methods["set"] = {{"key", "value"}, [&engine](const Json& parameters) {
                      const std::string key = text_of(parameters, "key");
                      engine.set({.key = key, .value = text_of(parameters, "value")});
                      return get(engine, key);
                    }};
  methods["config"] = {{}, [&disk](const Json& /*none*/) {
                         return Json{{"xml", disk.config_xml()}};
                       }};
  methods["fault"] = {{"kind", "count", "rate", "seed", "member"},
                      [&engine](const Json& parameters) { return inject(engine, parameters); }};
  methods["record"] = {{"file"}, [&disk](const Json& parameters) {
                         start_or_stop(disk.recorder(), parameters);
                         return describe(disk.recorder());
                       }};
  methods["timeline"] = {{"file"}, [&disk](const Json& parameters) {
                           start_or_stop(disk.timeline(), parameters);
                           return describe(disk.timeline().status());
                         }};
  methods["metrics"] = {{}, [&disk](const Json& /*none*/) {
                          return Json{{"text", prometheus_text(stats(disk))}};
                        }};
  methods["push"] = signal(SignalKind::kPush);
  methods["pull"] = signal(SignalKind::kPull);
  return methods;
}

}  // namespace prostore
