#include "target/control/dashboard.h"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

namespace prostore {
namespace {

// The keys that toggle apps. q is left out because it quits.
constexpr std::string_view kKeys = "123456789abcdefghijklmnoprstuvwxyz";
constexpr std::size_t kWidth = 80;
constexpr int kBarWidth = 40;
constexpr std::size_t kNameWidth = 22;

double number_at(const Json& json, const std::string& pointer) {
  const Json::json_pointer path(pointer);
  return json.contains(path) && json[path].is_number() ? json[path].get<double>() : 0;
}

double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

// Makes a client's name safe to print, since a terminal would obey control characters. A long name
// keeps its end, which is where initiator names differ.
std::string printable_name(std::string name) {
  std::ranges::replace_if(
      name, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return name.size() <= kNameWidth ? name : ".." + name.substr(name.size() - kNameWidth + 2);
}

struct Interval {
  const Json& before;
  const Json& now;

  double change(const std::string& pointer) const {
    return number_at(now, pointer) - number_at(before, pointer);
  }
  double rate(const std::string& pointer) const {
    return ratio(change(pointer), change("/disk/uptime_s"));
  }
};

std::string head_line(const Json& disk) {
  const double cylinders = number_at(disk, "/cylinders");
  if (cylinders == 0) {
    return "head     not modelled";
  }
  std::string bar(kBarWidth, '.');
  bar[std::min(int(number_at(disk, "/cylinder") / cylinders * kBarWidth), kBarWidth - 1)] = '#';
  return fmt::format("head     outer [{}] inner  {}", bar,
                     disk["standby"] == true ? "standby" : "cyl " + disk["cylinder"].dump());
}

std::string array_line(const Json& array) {
  std::string members;
  for (const Json& member : array["members"]) {
    members += member["state"] == "failed"       ? 'X'
               : member["state"] == "rebuilding" ? 'R'
               : member["standby"] == true       ? 'z'
                                                 : 'U';
  }
  return fmt::format("array    {} [{}]{}", array["layout"].get<std::string>(), members,
                     array["degraded"] == true ? "  DEGRADED" : "");
}

void add_disk(const Interval& interval, std::vector<std::string>& lines) {
  const Json& now = interval.now;
  const Json& disk = now["disk"];
  lines.push_back(fmt::format("{}  {} LUN(s)  {}  up {:.0f} s", printable_name(disk["name"]),
                              disk["luns"].dump(), now["scheduler"]["name"].get<std::string>(),
                              number_at(disk, "/uptime_s")));
  lines.push_back(head_line(disk));
  const double busy = std::clamp(100 * interval.rate("/disk/busy_s"), 0.0, 100.0);
  lines.push_back(fmt::format(
      "disk     queue {}  busy {:.0f}%  idle {:.0f}%{}", disk["outstanding"].dump(), busy,
      100 - busy,
      now["energy"].is_null() ? "" : fmt::format("  {:.1f} W", interval.rate("/energy/joules"))));
  if (!now["array"].is_null()) {
    lines.push_back(array_line(now["array"]));
  }
  lines.push_back(
      fmt::format("signals  pull {:.0f}/s {:.2f} MB/s  push {:.0f}/s {:.2f} MB/s  expired {:.0f}/s",
                  interval.rate("/signals/pull"), interval.rate("/signals/bytes_pulled") / 1e6,
                  interval.rate("/signals/push"), interval.rate("/signals/bytes_pushed") / 1e6,
                  interval.rate("/signals/expired")));
  if (now.contains("lateness_us") && !now["lateness_us"]["p50"].is_null()) {
    lines.push_back(fmt::format("lateness p50 {:.0f} us  p99 {:.0f} us  since the start{}",
                                number_at(now, "/lateness_us/p50"),
                                number_at(now, "/lateness_us/p99"),
                                interval.change("/late_seconds") > 0 ? "  FALLING BEHIND" : ""));
  }
}

void add_apps(const Json& apps, std::vector<std::string>& lines) {
  lines.emplace_back("apps    ");
  std::size_t index = 0;
  for (const auto& app : apps.items()) {
    const std::string item = fmt::format(" {}[{}]{}", index < kKeys.size() ? kKeys[index] : ' ',
                                         app.value()["enabled"] == true ? 'x' : ' ', app.key());
    if (lines.back().size() + item.size() > kWidth) {
      lines.emplace_back("        ");
    }
    lines.back() += item;
    ++index;
  }
}

// Gives each client's disk time in the interval, summed over its LUNs.
std::map<std::string, double> disk_times(const Interval& interval) {
  std::map<std::string, double> times;
  for (const auto& [json, sign] : {std::pair(&interval.now, 1), {&interval.before, -1}}) {
    for (const Json& stream : (*json)["scheduler"]["streams"]) {
      times[stream["client"]] += sign * stream["disk_s"].get<double>();
    }
  }
  return times;
}

struct Row {
  double weight;
  std::string text;
};

// Finds a client by name, because its place in the list changes when departed clients are merged.
// Gives an empty object for a client that is not in the list.
Json entry_for(const Json& name, const Json& statistics) {
  const Json& clients = statistics["clients"];
  const auto entry = std::find_if(clients.begin(), clients.end(),
                                  [&name](const Json& client) { return client["name"] == name; });
  return entry == clients.end() ? Json::object() : *entry;
}

Row row_of(const Interval& whole, const Json& now) {
  const Json before = entry_for(now["name"], whole.before);
  const Interval interval{before, now};
  const auto rate = [&](const std::string& key) {
    return ratio(interval.change("/" + key), whole.change("/disk/uptime_s"));
  };
  const auto mean_ms = [&](const std::string& op) -> std::string {
    const double count = interval.change("/" + op + "s");
    return count == 0 ? "-"
                      : fmt::format("{:.2f}", 1000 * interval.change("/" + op + "_time_s") / count);
  };
  const double requests = rate("reads") + rate("writes");
  return {requests, fmt::format("{:{}} {:7.0f} {:7.2f} {:7.2f} {:>8} {:>8} {:>5}",
                                printable_name(now["name"]), kNameWidth, requests,
                                rate("bytes_read") / 1e6, rate("bytes_written") / 1e6,
                                mean_ms("read"), mean_ms("write"), now["outstanding"].dump())};
}

// Shares are of disk time under a scheduler with time slices. No other scheduler measures that, so
// they are then shares of requests.
void add_clients(const Interval& interval, std::vector<std::string>& lines) {
  std::map<std::string, double> times = disk_times(interval);
  const bool by_time =
      std::ranges::any_of(times, [](const auto& time) { return time.second > 1e-6; });
  std::vector<Row> rows;
  double total = 0;
  for (const Json& client : interval.now["clients"]) {
    Row& row = rows.emplace_back(row_of(interval, client));
    row.weight = by_time ? std::max(times[client["name"]], 0.0) : row.weight;
    total += row.weight;
  }
  std::ranges::stable_sort(rows, std::greater(), &Row::weight);
  lines.emplace_back();
  lines.push_back(fmt::format("{:{}}    IOPS  R MB/s  W MB/s  read ms write ms queue {:>9}",
                              "client", kNameWidth, by_time ? "% of time" : "% of IOPS"));
  for (const Row& row : rows) {
    lines.push_back(fmt::format("{} {:9.0f}", row.text, 100 * ratio(row.weight, total)));
  }
}

}  // namespace

std::vector<std::string> dashboard(const Json& before, const Json& now) {
  std::vector<std::string> lines;
  add_disk({before, now}, lines);
  add_apps(now["apps"], lines);
  add_clients({before, now}, lines);
  return lines;
}

std::optional<std::string> app_for_key(const Json& statistics, int key) {
  const auto* place = std::ranges::find(kKeys, key);
  const Json& apps = statistics["apps"];
  if (place == kKeys.end() || place - kKeys.begin() >= std::ssize(apps)) {
    return std::nullopt;
  }
  return std::next(apps.begin(), place - kKeys.begin()).key();
}

}  // namespace prostore
