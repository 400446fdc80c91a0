#include "engine/statistics.h"

#include <nlohmann/json.hpp>

#include "engine/hardware_statistics.h"

namespace prostore {
namespace {

Json describe(const ClientActivity& client) {
  return {{"name", client.name},
          {"reads", client.reads.requests()},
          {"writes", client.writes.requests()},
          {"flushes", client.flushes},
          {"bytes_read", client.reads.bytes.count()},
          {"bytes_written", client.writes.bytes.count()},
          {"bytes_pushed", client.pushed.count()},
          {"bytes_pulled", client.pulled.count()},
          {"outstanding", client.outstanding},
          {"read_latency_us", in_microseconds(client.reads.latency)},
          {"write_latency_us", in_microseconds(client.writes.latency)},
          {"read_time_s", client.reads.latency.total_seconds()},
          {"write_time_s", client.writes.latency.total_seconds()}};
}

Json describe_disk(const Engine& engine) {
  const DeviceCounters counters = engine.device().counters();
  const DiskState& state = engine.disk_state().state();
  return {{"name", engine.device().identity().name},
          {"luns", engine.luns()},
          {"lun_bytes", engine.lun_size().count()},
          {"idle", engine.apps().detector().idle()},
          {"idle_periods", engine.apps().detector().idle_periods()},
          {"outstanding", engine.workload().outstanding()},
          {"cached_writes", state.cached_writes},
          {"logged_writes", state.logged_writes},
          {"cylinder", state.cylinder},
          {"cylinders", engine.device().identity().cylinders},
          {"uptime_s", to_seconds(engine.uptime())},
          {"standby", state.in_standby},
          {"buffer_hits", counters.buffer_hits},
          {"media_reads", counters.media_reads},
          {"media_writes", counters.media_writes},
          {"free_reads", counters.free_reads},
          {"free_writes", counters.free_writes},
          {"free_bytes", counters.free_bytes.count()},
          {"busy_s", to_seconds(engine.disk_state().busy_time())},
          {"seek_s", to_seconds(counters.seek)},
          {"rotation_s", to_seconds(counters.rotation)},
          {"transfer_s", to_seconds(counters.transfer)}};
}

Json describe_luns(const Engine& engine) {
  Duration total{};
  for (int lun = 1; lun <= engine.luns(); ++lun) {
    total += engine.hardware().head_time(lun);
  }
  Json luns = Json::array();
  for (int lun = 1; lun <= engine.luns(); ++lun) {
    const double time = to_seconds(engine.hardware().head_time(lun));
    luns.push_back({{"lun", lun},
                    {"head_s", time},
                    {"head_share", total == 0s ? 0 : time / to_seconds(total)}});
  }
  return luns;
}

Json describe_scheduler(const Engine& engine) {
  const SchedulerHost& scheduler = engine.scheduler();
  Json streams = Json::array();
  for (const Stream& stream : scheduler.streams().all()) {
    if (engine.workload().client(stream.client).folded) {
      continue;
    }
    const ServerCache::Counters cache = scheduler.cache().counters(stream);
    streams.push_back({{"client", engine.workload().client(stream.client).name},
                       {"lun", stream.lun},
                       {"turns", stream.slices},
                       {"disk_s", to_seconds(stream.disk_time)},
                       {"random_cost_us", to_microseconds(stream.cost.random())},
                       {"mebibyte_cost_us", to_microseconds(stream.cost.sequential())},
                       {"cache_hits", cache.hits},
                       {"cache_misses", cache.misses},
                       {"cache_bytes", scheduler.cache().held_by(stream).count()},
                       {"bytes_prefetched", cache.prefetched.count()}});
  }
  return {{"name", scheduler.name()},
          {"unwritten_bytes", scheduler.cache().unwritten().count()},
          {"streams", std::move(streams)}};
}

Json describe(const WorkloadSummary& workload) {
  return {{"requests_per_s", workload.requests_per_second},
          {"read_fraction", workload.read_fraction},
          {"sequential_fraction", workload.sequential_fraction},
          {"working_set_bytes", workload.working_set.count()}};
}

Json describe(const SignalCounters& signals) {
  return {{"push", signals.pushes},
          {"pull", signals.pulls},
          {"drop", signals.drops},
          {"price", signals.prices},
          {"list", signals.lists},
          {"answered", signals.answered},
          {"expired", signals.expired},
          {"checks", signals.checks},
          {"failed_checks", signals.failed_checks},
          {"bytes_pushed", signals.pushed.count()},
          {"bytes_pulled", signals.pulled.count()}};
}

Json describe_apps(const AppHost& host) {
  Json apps = Json::object();
  for (const AppHost::Entry& app : host.all()) {
    apps[app.name]["enabled"] = app.enabled;
    for (const auto& [name, count] : app.app->counters()) {
      apps[app.name][name] = count;
    }
  }
  return apps;
}

Json describe_faults(const Engine& engine) {
  const Faults& source = engine.faults();
  Json faults = Json::object();
  for (std::size_t kind = 0; kind < kFaultNames.size(); ++kind) {
    faults[std::string(kFaultNames[kind])] = source.plan().injected(static_cast<FaultKind>(kind));
  }
  faults["unreadable_sectors"] = source.defects().unreadable().length().count();
  faults["remapped_sectors"] = source.defects().remapped().length().count();
  faults["lost_bytes"] = source.lost_to_power().count();
  if (const auto& last = source.plan().last()) {
    const Bytes size = engine.lun_size();
    faults["last"] = {{"kind", name_of(last->kind)},
                      {"lun", last->extent.start.offset() / size + 1},
                      {"offset", (last->extent.start.offset() % size).count()},
                      {"bytes", last->extent.bytes().count()}};
    if (!last->landed.empty()) {
      faults["last"]["landed_offset"] = (last->landed.start.offset() % size).count();
      faults["last"]["landed_bytes"] = last->landed.bytes().count();
    }
  }
  return faults;
}

Json describe(const Shim& shim, const Engine& engine) {
  return {{"client", engine.workload().client(shim.client).name},
          {"lun", shim.lun},
          {"dirty_bytes", to_bytes(shim.dirty).count()}};
}

const char* event_name(SignalEvent::Type type) {
  switch (type) {
    case SignalEvent::Type::kSent:
      return "sent";
    case SignalEvent::Type::kAnswered:
      return "answered";
    case SignalEvent::Type::kExpired:
      return "expired";
    case SignalEvent::Type::kBecameDirty:
      return "dirty";
    case SignalEvent::Type::kReturned:
      return "returned";
    case SignalEvent::Type::kLent:
      return "lent";
  }
  return "";
}

}  // namespace

const char* name_of(SignalKind kind) {
  constexpr std::array kNames = {"pull", "push", "keep", "return", "drop", "price", "lend", "list"};
  return kNames[static_cast<std::size_t>(kind) - 1];
}

Json statistics(const Engine& engine) {
  Json clients = Json::array();
  for (const ClientActivity& client : engine.workload().clients()) {
    if (!client.folded) {
      clients.push_back(describe(client));
    }
  }
  if (const auto& folded = engine.workload().folded()) {
    clients.push_back(describe(*folded));
  }
  Json shims = Json::array();
  for (const auto& [id, shim] : engine.actuator().shims()) {
    shims.push_back(describe(shim, engine));
    shims.back()["keep_bytes"] = shim.traits.keep_room.count();
    shims.back()["push_hits"] = shim.push_hits;
  }
  Json all = {{"disk", describe_disk(engine)}};
  for (const char* key : {"reads", "writes", "flushes", "bytes_read", "bytes_written"}) {
    std::int64_t total = 0;
    for (const Json& client : clients) {
      total += client[key].get<std::int64_t>();
    }
    all["demand"][key] = total;
  }
  all["workload"] = describe(engine.workload().recent());
  all["energy"] = describe_energy(engine);
  all["array"] = describe_array(engine);
  all["luns"] = describe_luns(engine);
  all["scheduler"] = describe_scheduler(engine);
  all["signals"] = describe(engine.actuator().counters());
  all["apps"] = describe_apps(engine.apps());
  all["read_after_write"] = all["apps"]["read-after-write"].get<Json>();
  all["faults"] = describe_faults(engine);
  all["clients"] = std::move(clients);
  all["shims"] = std::move(shims);
  return all;
}

Json describe(const SignalEvent& event, const Engine& engine) {
  Json json = {{"time_s", to_seconds(engine.clock().now().time_since_epoch())},
               {"event", event_name(event.type)}};
  json.update(describe(event.shim, engine));
  if (event.type != SignalEvent::Type::kBecameDirty) {
    const Signal& signal = event.signal;
    json["id"] = static_cast<std::uint32_t>(signal.id);
    json["kind"] = name_of(signal.kind);
    json["offset"] = signal.start ? Json(signal.start->offset().count()) : Json();
    json["bytes"] = to_bytes(signal.length).count();
  }
  if (event.type == SignalEvent::Type::kAnswered) {
    json["done_bytes"] = to_bytes(event.done).count();
  }
  return json;
}

}  // namespace prostore
