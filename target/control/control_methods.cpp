#include "target/control/control_methods.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "engine/statistics.h"
#include "target/control/fault_method.h"
#include "target/control/metrics.h"
#include "target/control/parameters.h"

namespace prostore {
namespace {

Json all_tunables(const Engine& engine) {
  Json values = Json::object();
  for (const Setting& setting : engine.tunables().all()) {
    values[setting.key] = value_of(setting);
  }
  return values;
}

// Sets to null the figures that only a model can give. On a real device they are unknown, and a
// zero would look like a measurement.
void blank_what_needs_a_model(Json& stats) {
  for (Json& lun : stats["luns"]) {
    lun["head_s"] = lun["head_share"] = nullptr;
  }
  for (const char* key :
       {"cached_writes", "logged_writes", "cylinder", "cylinders", "standby", "buffer_hits",
        "free_reads", "free_writes", "free_bytes", "seek_s", "rotation_s", "transfer_s"}) {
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
  if (disk.is_real_device()) {
    stats["store"]["kind"] = "device";
    blank_what_needs_a_model(stats);
  }
  return stats;
}

// Sends a signal by hand to every shim of a LUN.
Json send(Engine& engine, SignalKind kind, const Json& parameters) {
  const int lun = lun_of(engine, parameters);
  const bool anywhere = kind == SignalKind::kPull && !has(parameters, "offset");
  const auto size = parse<Bytes>(text_of(parameters, "size"));
  const Extent extent = anywhere ? Extent::covering({}, size) : extent_of(engine, parameters, size);
  if (extent.empty()) {
    throw InputError("give a size above zero");
  }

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

}  // namespace

rpc::Methods control_methods(ServedDisk& disk) {
  Engine& engine = disk.engine();
  const auto toggle = [&engine](bool enabled) -> rpc::Method {
    return {{"app"}, [&engine, enabled](const Json& parameters) {
              const std::string app = text_of(parameters, "app");
              engine.enable(app, enabled);
              Json states = Json::object();
              for (const std::string& name : engine.apps().resolve(app)) {
                states.update(tunable(engine, name + ".enabled"));
              }
              return states;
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
                      return has(parameters, "key") ? tunable(engine, text_of(parameters, "key"))
                                                    : all_tunables(engine);
                    }};
  methods["set"] = {{"key", "value"}, [&engine](const Json& parameters) {
                      const std::string key = text_of(parameters, "key");
                      engine.set({.key = key, .value = text_of(parameters, "value")});
                      return tunable(engine, key);
                    }};
  methods["config"] = {{}, [&disk](const Json& /*none*/) {
                         return Json{{"xml", disk.config_xml()}};
                       }};
  methods["fault"] = fault_method(engine);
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
