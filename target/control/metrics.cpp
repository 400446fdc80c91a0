#include "target/control/metrics.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "core/strings.h"

namespace prostore {
namespace {

constexpr double kMicro = 1e-6;

// A name that ends in _total is a counter's, and any other a gauge's.
struct Metric {
  const char* name;
  const char* pointer;  // Into the statistics, or into an entry of one of their lists.
  const char* help;
};

constexpr auto kOfTheDisk = std::to_array<Metric>({
    {"uptime_seconds", "/disk/uptime_s", "Time since the disk started"},
    {"busy_seconds_total", "/disk/busy_s", "Time for which a head worked"},
    {"seek_seconds_total", "/disk/seek_s", "Time spent seeking"},
    {"rotation_seconds_total", "/disk/rotation_s", "Time spent waiting for sectors"},
    {"transfer_seconds_total", "/disk/transfer_s", "Time spent on the media"},
    {"media_reads_total", "/disk/media_reads", "Reads from the media"},
    {"media_writes_total", "/disk/media_writes", "Writes to the media"},
    {"buffer_hits_total", "/disk/buffer_hits", "Reads that needed no media"},
    {"free_bytes_total", "/disk/free_bytes", "Data moved in rotational delays"},
    {"idle_periods_total", "/disk/idle_periods", "Times that the disk became idle"},
    {"idle", "/disk/idle", "Whether the disk is idle"},
    {"standby", "/disk/standby", "Whether the platters stand still"},
    {"outstanding_requests", "/disk/outstanding", "Requests that wait or are being served"},
    {"cached_writes", "/disk/cached_writes", "Writes that are acknowledged and not on the media"},
    {"logged_writes", "/disk/logged_writes",
     "Writes that are in the drive's log and not in their place"},
    {"cylinder", "/disk/cylinder", "Where the head is"},
    {"energy_joules_total", "/energy/joules", "Energy that the drives have used"},
    {"spin_ups_total", "/energy/spin_ups", "Spin-ups of the drives"},
    {"array_degraded", "/array/degraded", "Whether a member is lost"},
    {"array_gear", "/array/gear", "Disks in PARAID's present gear"},
    {"signals_answered_total", "/signals/answered", "Signals that shims answered"},
    {"signals_expired_total", "/signals/expired", "Signals that they did not"},
    {"late_seconds_total", "/late_seconds", "Seconds in which the host did not keep up"},
    {"store_allocated_bytes", "/store/allocated_bytes", "Space that the data takes"},
});
constexpr auto kOfAClient = std::to_array<Metric>({
    {"client_reads_total", "/reads", "Reads, other than for signals"},
    {"client_writes_total", "/writes", "Writes, other than for signals"},
    {"client_flushes_total", "/flushes", "Flushes"},
    {"client_read_bytes_total", "/bytes_read", "Data read, other than for signals"},
    {"client_written_bytes_total", "/bytes_written", "Data written, other than for signals"},
    {"client_pushed_bytes_total", "/bytes_pushed", "Data read for signals"},
    {"client_pulled_bytes_total", "/bytes_pulled", "Data written for signals"},
    {"client_outstanding_requests", "/outstanding", "Requests that are not yet answered"},
});
constexpr auto kOfALun =
    std::to_array<Metric>({{"lun_head_seconds_total", "/head_s", "The heads' time on the LUN"}});
constexpr auto kOfAMember = std::to_array<Metric>({
    {"member_busy_seconds_total", "/busy_s", "Time for which its head worked"},
    {"member_missing_bytes", "/missing_bytes", "What a rebuild has yet to give it"},
    {"member_standby", "/standby", "Whether its platters stand still"},
});

Json at(const Json& json, const std::string& pointer) {
  const Json::json_pointer path(pointer);
  return json.contains(path) ? json[path] : Json();
}

std::string label(std::string_view key, const Json& value) {
  const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
  return fmt::format(
      R"({}="{}")", key,
      replace_all(replace_all(replace_all(text, "\\", R"(\\)"), "\"", R"(\")"), "\n", R"(\n)"));
}

// A client chooses its own name. As in the statistics, U+FFFD takes the place of what is not UTF-8,
// and "?" that of a control character. A line feed stays, since the format has an escape for it.
std::string printable(const Json& name) {
  std::string text = Json::parse(name.dump(-1, ' ', false, Json::error_handler_t::replace));
  std::ranges::replace_if(
      text, [](unsigned char letter) { return (letter < ' ' && letter != '\n') || letter == 0x7f; },
      '?');
  return text;
}

// Prometheus rejects a page on which a series repeats, so names that come out alike are numbered.
Json with_printable_names(Json clients) {
  std::set<std::string> taken;
  for (Json& client : clients) {
    const std::string name = printable(client["name"]);
    std::string unique = name;
    for (int number = 2; !taken.insert(unique).second; ++number) {
      unique = fmt::format("{} #{}", name, number);
    }
    client["name"] = unique;
  }
  return clients;
}

// Builds the text one metric family at a time, since a family's samples must be consecutive.
class Page {
 public:
  void begin(std::string_view name, std::string_view help, const char* type = nullptr) {
    name_ = fmt::format("prostore_{}", name);
    heading_ = fmt::format("# HELP {0} {1}.\n# TYPE {0} {2}\n", name_, help,
                           type != nullptr            ? type
                           : name.ends_with("_total") ? "counter"
                                                      : "gauge");
  }
  void add(const Json& value, const std::string& labels = "", std::string_view suffix = "") {
    if (!value.is_null()) {
      text_ += std::exchange(heading_, "");
      text_ += fmt::format("{}{}{} {}\n", name_, suffix, labels.empty() ? "" : "{" + labels + "}",
                           value.is_boolean() ? (value.get<bool>() ? "1" : "0") : value.dump());
    }
  }
  void add_each(std::span<const Metric> metrics, const Json& list, const char* key,
                const char* field) {
    for (const Metric& metric : metrics) {
      begin(metric.name, metric.help);
      for (const Json& entry : list) {
        add(at(entry, metric.pointer), label(key, entry[field]));
      }
    }
  }
  void add_quantiles(const Json& microseconds, const std::string& labels) {
    for (const auto& [key, quantile] :
         {std::pair("/p50", "0.5"), {"/p99", "0.99"}, {"/max", "1"}}) {
      if (const Json value = at(microseconds, key); !value.is_null()) {
        add(value.get<double>() * kMicro,
            fmt::format("{}{}{}", labels, labels.empty() ? "" : ",", label("quantile", quantile)));
      }
    }
  }
  const std::string& text() const { return text_; }

 private:
  std::string name_;
  std::string heading_;  // Is written before the family's first sample, and then emptied.
  std::string text_;
};

void add_latencies(Page& page, const Json& clients, const std::string& op) {
  page.begin(fmt::format("client_{}_latency_seconds", op), "Modelled latency since the start",
             "summary");
  for (const Json& client : clients) {
    const std::string who = label("client", client["name"]);
    page.add_quantiles(client[op + "_latency_us"], who);
    page.add(client[op + "_time_s"], who, "_sum");
    page.add(client[op + "s"], who, "_count");
  }
}

void add_apps(Page& page, const Json& apps) {
  page.begin("app_enabled", "Whether the app runs");
  for (const auto& app : apps.items()) {
    page.add(app.value()["enabled"], label("app", app.key()));
  }
  page.begin("app_figure", "An app's own count, which may also fall", "untyped");
  for (const auto& app : apps.items()) {
    for (const auto& count : app.value().items()) {
      if (count.value().is_number()) {
        page.add(count.value(),
                 fmt::format("{},{}", label("app", app.key()), label("name", count.key())));
      }
    }
  }
}

}  // namespace

std::string prometheus_text(const Json& statistics) {
  Page page;
  for (const Metric& metric : kOfTheDisk) {
    page.begin(metric.name, metric.help);
    page.add(at(statistics, metric.pointer));
  }
  page.begin("signals_sent_total", "Signals sent");
  for (const char* kind : {"push", "pull", "drop", "price", "list"}) {
    page.add(statistics["signals"][kind], label("kind", kind));
  }
  page.begin("lateness_seconds", "How long after their modelled time answers left", "summary");
  page.add_quantiles(at(statistics, "/lateness_us"), "");
  const Json clients = with_printable_names(statistics["clients"]);
  page.add_each(kOfAClient, clients, "client", "name");
  add_latencies(page, clients, "read");
  add_latencies(page, clients, "write");
  page.add_each(kOfALun, statistics["luns"], "lun", "lun");
  page.add_each(kOfAMember, at(statistics, "/array/members"), "member", "member");
  add_apps(page, statistics["apps"]);
  return page.text();
}

}  // namespace prostore
