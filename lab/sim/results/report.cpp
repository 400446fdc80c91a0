#include "lab/sim/results/report.h"

namespace prostore {
namespace {

Json in_milliseconds(const Histogram& latency) {
  return {{"mean_ms", to_milliseconds(latency.mean())},
          {"p50_ms", to_milliseconds(latency.percentile(50))},
          {"p95_ms", to_milliseconds(latency.percentile(95))},
          {"p99_ms", to_milliseconds(latency.percentile(99))},
          {"p999_ms", to_milliseconds(latency.percentile(99.9))},
          {"max_ms", to_milliseconds(latency.max())}};
}

Json describe(const Tally& tally) {
  const Histogram latency = tally.latency();
  Json json = {{"requests", latency.count()},
               {"reads", tally.reads.requests()},
               {"writes", tally.writes.requests()},
               {"bytes_read", tally.reads.bytes.count()},
               {"bytes_written", tally.writes.bytes.count()},
               {"duration_s", to_seconds(tally.duration())},
               {"requests_per_s", tally.per_second(latency.count())},
               {"bytes_per_s", tally.per_second((tally.reads.bytes + tally.writes.bytes).count())}};
  json.update(in_milliseconds(latency));
  json["read_latency"] = in_milliseconds(tally.reads.latency);
  json["write_latency"] = in_milliseconds(tally.writes.latency);
  return json;
}

Json describe(const ClientResult& client) {
  Json json = {{"name", client.name}, {"lun", client.lun}};
  json.update(describe(client.tally));
  if (client.flushes.count() > 0) {
    json["flushes"] = client.flushes.count();
    json["flush_latency"] = in_milliseconds(client.flushes);
  }
  if (client.discards.count() > 0) {
    json["discards"] = client.discards.count();
    json["discard_latency"] = in_milliseconds(client.discards);
  }
  if (client.batches) {
    json["batches"] = client.batches->count();
    json["batch_latency"] = in_milliseconds(*client.batches);
  }
  if (client.cache) {
    json["cache"] = {{"read_hits", client.cache->read_hits},
                     {"read_misses", client.cache->read_misses},
                     {"unwritten_bytes", client.cache->unwritten.count()},
                     {"blocked_writes", client.cache->blocked_writes},
                     {"longest_dirty_s", to_seconds(client.cache->longest_dirty)}};
  }
  return json;
}

// Gives the disk's own figures for a client. Over iSCSI, the client's name is the last part of its
// initiator name.
Json as_the_disk_saw(const ClientResult& client, const Json& statistics) {
  Json json = {{"lun_head_share", statistics["luns"][client.lun - 1]["head_share"]},
               {"server_cache", {{"hits", 0}, {"misses", 0}}}};
  for (const Json& stream : statistics["scheduler"]["streams"]) {
    const auto name = stream["client"].get<std::string>();
    if (name == client.name || name.ends_with(':' + canonical_name(client.name))) {
      json["server_cache"] = {{"hits", stream["cache_hits"]}, {"misses", stream["cache_misses"]}};
    }
  }
  return json;
}

}  // namespace

Json describe(const SimulationResult& result) {
  Json json = describe(result.total);
  json["clients"] = Json::array();
  for (const ClientResult& client : result.clients) {
    json["clients"].push_back(describe(client));
    json["clients"].back().update(as_the_disk_saw(client, result.engine));
  }
  // Only a live disk has the last two.
  for (const char* key : {"disk", "energy", "array", "luns", "scheduler", "signals", "apps",
                          "read_after_write", "faults", "lateness_us", "late_seconds"}) {
    if (result.engine.contains(key)) {
      json[key] = result.engine[key];
    }
  }
  if (!result.program.is_null()) {
    json["program"] = result.program;
  }
  if (!result.replay.is_null()) {
    json["replay"] = result.replay;
  }
  if (!result.model.is_null()) {
    json["model"] = result.model;
  }
  json["notes"] = result.notes;
  return json;
}

}  // namespace prostore
