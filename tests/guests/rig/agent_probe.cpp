#include "tests/guests/rig/agent_probe.h"

#include <fmt/format.h>

#include <regex>

#include "core/text.h"

namespace prostore {
namespace {

std::int64_t sum(const Json& rows, const char* key) {
  std::int64_t total = 0;
  for (const Json& row : rows) {
    total += row[key].get<std::int64_t>();
  }
  return total;
}

bool all_answered(const Json& stats) {
  const Json& signals = stats["signals"];
  return signals["answered"].get<int>() == signals["push"].get<int>() + signals["pull"].get<int>();
}

}  // namespace

void AgentProbe::start(const std::string& device) {
  guest_.run(": >/tmp/agent.log; prostore agent " + device + " >>/tmp/agent.log 2>&1 & agent=$!");
  guest_.await("test -s /tmp/agent.log");
  guest_.run("cat /tmp/agent.log; grep -qx 'ready " + device + "' /tmp/agent.log");
  await_poll();
}

int AgentProbe::stop() { return guest_.attempt("kill $agent; wait $agent").status; }

// Only a report says that the shim cannot mark its I/O, and it also says what room there is.
void AgentProbe::await_poll() const {
  await("a shim's first report",
        [](const Json& stats) { return sum(stats["shims"], "keep_bytes") > 0; });
}

void AgentProbe::fill(const std::string& path, int value, Bytes size, Bytes offset) {
  guest_.run(fmt::format(R"(head -c {} /dev/zero | tr '\0' '\{:o}' | dd of={} seek={} bs=64k )"
                         "iflag=fullblock oflag=seek_bytes conv=notrunc status=none",
                         size.count(), value, path, offset.count()));
}

int AgentProbe::read(const std::string& path, Bytes size, Bytes offset) {
  return std::stoi(guest_.run(
      fmt::format("dd if={} bs={} count=1 skip={} iflag=skip_bytes status=none | tail -c 1 | "
                  "od -An -tu1",
                  path, size.count(), offset.count())));
}

Bytes AgentProbe::cached(const std::string& path) {
  return Bytes{std::stoll(guest_.run("fincore -nb -o RES " + path))};
}

Bytes AgentProbe::dirty_in_kernel() {
  return 1_KiB * std::stoll(guest_.run("sed -n 's/^Dirty://p' /proc/meminfo"));
}

Bytes AgentProbe::place_of(const std::string& path) {
  const std::string map = guest_.run("filefrag -v -b1024 " + path);
  std::smatch match;
  if (!std::regex_search(map, match, std::regex(R"(0:\s+0\.\.\s*\d+:\s+(\d+))"))) {
    throw Failure(path + " has no first extent:\n" + map);
  }
  return 1_KiB * std::stoll(match[1]);
}

void AgentProbe::await_dirty(Bytes amount) const {
  await(to_text(amount) + " dirty", [amount](const Json& stats) {
    return !stats["shims"].empty() && sum(stats["shims"], "dirty_bytes") == amount.count();
  });
}

Traffic AgentProbe::traffic_of(const std::function<void()>& action) const {
  const Traffic before = traffic();
  action();
  Traffic caused;
  for (const auto& [cause, bytes] : traffic()) {
    if (bytes != before.at(cause)) {
      caused[cause] = bytes - before.at(cause);
    }
  }
  return caused;
}

Traffic AgentProbe::signal(const Words& words) const {
  return traffic_of([&] {
    target_.ctl(words);
    await("an answer to the " + words[0], all_answered);
  });
}

Traffic AgentProbe::flush() const {
  return traffic_of([this] {
    target_.ctl({"enable", "flush"});
    await_dirty({});
    target_.ctl({"disable", "flush"});
    await("answers to the pulls", all_answered);
  });
}

void AgentProbe::await(const std::string& what,
                       const std::function<bool(const Json&)>& holds) const {
  Json stats;
  if (!eventually([&] { return holds(stats = target_.stats()); })) {
    throw Failure(fmt::format("the target never had {}; it has {} and {}\nThe agent said: {}", what,
                              stats["shims"].dump(), stats["signals"].dump(),
                              guest_.attempt("cat /tmp/agent.log").output));
  }
}

Traffic AgentProbe::traffic() const {
  const Json stats = target_.stats();
  return {{"read", stats["demand"]["bytes_read"]},
          {"written", stats["demand"]["bytes_written"]},
          {"pushed", sum(stats["clients"], "bytes_pushed")},
          {"pulled", sum(stats["clients"], "bytes_pulled")}};
}

}  // namespace prostore
