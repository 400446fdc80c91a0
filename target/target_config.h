#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "core/xml.h"
#include "engine/engine_config.h"

namespace prostore {

inline constexpr XmlFormat kConfigFormat{.root = "prostore", .version = 1};
inline constexpr std::array kKeysOfTheModel = {
    "disk",          "disks",          "layout",     "stripe-unit",  "gears",   "gear-level",
    "soft-state-at", "bucket-spacing", "chunk-size", "segment-size", "log-size"};

// Is logged when a served drive's write cache is turned on. Linux reads the setting only when it
// scans the disk.
inline constexpr const char* kWriteCacheWarning =
    "the write cache is on; a client that saw it off sends no flushes until it scans the disk "
    "again, on Linux with `echo 1 >/sys/block/DISK/device/rescan`";

// Everything that describes a served disk. Paths are absolute.
struct TargetConfig {
  EngineConfig engine;
  std::string store;   // Empty: RAM.
  Bytes memory_limit;  // Zero: half of the machine's.
  std::string control;
  Duration spin = 500us;
  Duration lease = 3s;
  std::string device;  // A real one, which takes the place of the disk and the store.
  bool read_only = false;

  // Only `prostore serve` uses these; a plain tgtd has its own.
  std::string listen;
  bool allow_remote = false;
  std::string chap_file;
  std::string initiators;
  std::string iqn = "iqn.2026-12.local.prostore:disk";
  std::string tgtd = "tgtd";

  // The file or block device that holds the data; empty for RAM.
  const std::string& image() const { return device.empty() ? store : device; }

  void declare(Settings& settings);

  // Both throw InputError. A relative path starts from `folder` in `assign`, and from the file's
  // own folder in `read`.
  void assign(std::vector<Assignment> assignments, const std::filesystem::path& folder);
  void read(const std::filesystem::path& file);

  // Gives XML that `read` turns into this configuration, with the present values of `tunables`.
  std::string to_xml(const Settings& tunables) const;
};

}  // namespace prostore
