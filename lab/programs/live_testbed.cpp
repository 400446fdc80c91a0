#include "lab/programs/live_testbed.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "lab/replay/live_target.h"

namespace prostore {
namespace {

// A trace's request that is longer than this becomes several commands.
constexpr Bytes kLongestCommand = 16_MiB;

TargetConfig target_for(const EngineConfig& engine, const std::string& store,
                        const std::string& control_path) {
  TargetConfig config{
      .engine = engine, .store = store, .control = control_path, .listen = "127.0.0.1:0"};
  if (is_profile_path(engine.disk)) {
    config.engine.disk = std::filesystem::absolute(engine.disk);
  }
  return config;
}

}  // namespace

std::string LiveTestbed::initiator_for(const std::string& client) {
  return "iqn.2026-12.local.prostore:" + canonical_name(client);
}

LiveTestbed::LiveTestbed(const EngineConfig& config, Control control, const std::string& store)
    : shape_(DiskShape::of(config)),
      server_(loop_, target_for(config, store,
                                control == Control::kHidden ? folder_.path() / "control" : "")),
      control_(server_.control_path()) {
  survive_broken_pipes();
}

BlockLink& LiveTestbed::link(const std::string& client, int lun) {
  return disks_.emplace_back(loop_, IscsiLogin{url(lun), initiator_for(client)}).link();
}

Cache& LiveTestbed::shim(const std::string& client, int lun, const CacheConfig& config) {
  return shims_.emplace_back(loop_, url(lun), initiator_for(client), config).cache();
}

Testbed::Ports LiveTestbed::ports() {
  incoming_.resize(kLongestCommand.count());
  outgoing_.resize(kLongestCommand.count(), std::byte{0x5a});
  std::vector<BlockLink*> links;
  for (int lun = 1; lun <= shape_.luns; ++lun) {
    links.push_back(&link(fmt::format("lun-{}.trace", lun), lun));
  }
  return [this, links](const std::string& /*client*/, int lun) -> Port {
    return [this, link = links.at(lun - 1)](Request& request) { submit(*link, request); };
  };
}

std::unique_ptr<replay::Target> LiveTestbed::replay_target(const std::string& client, int lun) {
  return std::make_unique<replay::LiveTarget>(loop_, link(client, lun));
}

void LiveTestbed::submit(BlockLink& link, Request& request) {
  const Join join([on_done = std::move(request.on_done)](std::error_code error) {
    if (error) {
      throw Failure("a trace's request failed: " + error.message());
    }
    on_done();
  });
  if (request.op == Op::kFlush) {
    link.flush(join.branch());
  } else if (request.op == Op::kDiscard && !request.extent.empty()) {
    link.discard(request.extent, join.branch());
  } else {
    transfer(link, request, join);
  }
  join.close();
}

// A request of no bytes is a command too, so that it never completes inside `submit`.
void LiveTestbed::transfer(BlockLink& link, const Request& request, const Join& join) {
  Extent rest = request.extent;
  do {
    const Bytes size = std::min(rest.bytes(), kLongestCommand);
    if (request.op == Op::kWrite) {
      link.write(rest.start, std::span(outgoing_).first(size.count()), Cause::kDemand,
                 join.branch());
    } else {
      link.read(rest.start, std::span(incoming_).first(size.count()), Cause::kDemand,
                join.branch());
    }
    rest = Extent::between(rest.start + to_sectors(size), rest.end());
  } while (!rest.empty());
}

void LiveTestbed::run_until(const std::function<bool()>& done) {
  loop_.run_until([&] { return stop_.count() > 0 || done(); });
  if (stop_.count() > 0) {
    throw Failure("interrupted");
  }
}

void LiveTestbed::set(const Assignment& assignment) {
  control_.call("set", {{"key", assignment.key}, {"value", assignment.value}});
}

Json LiveTestbed::statistics() { return control_.call("stats", Json::object()); }

}  // namespace prostore
