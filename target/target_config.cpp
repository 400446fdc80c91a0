#include "target/target_config.h"

#include "apps/plugin/paths.h"
#include "core/text_file.h"

namespace prostore {
namespace {

bool holds_path(const Assignment& assignment) {
  const std::string& key = assignment.key;
  return !assignment.value.empty() &&
         (key == "store" || key == "device" || key == "control" || key == "chap-file" ||
          (key == "disk" && is_profile_path(assignment.value)) ||
          (key == "tgtd" && assignment.value.find('/') != std::string::npos));
}

}  // namespace

void TargetConfig::declare(Settings& settings) {
  engine.declare(settings);
  settings.declare("store", store, "Keep the data in this sparse raw image instead of RAM");
  settings.declare("device", device,
                   "Schedule this real file or block device, with no model and no added delay");
  settings.declare("read-only", read_only, "Write-protect the LUNs");
  settings.declare("memory-limit", memory_limit, {kPageSize, kLargestSize},
                   "Most data to hold in RAM (default: half of the machine's)");
  settings.declare("control", control, "Path of the control socket");
  settings.declare("spin", spin, {0s, 1s},
                   "How long before an answer is due to stop sleeping, and poll the clock");
  settings.declare("lease", lease, {1s, 1h},
                   "How long a shim may go without polling before it is taken to be gone");
  settings.declare("listen", listen,
                   "HOST:PORT; port 0 is any free one (default: 127.0.0.1:3260 if it is free)");
  settings.declare("allow-remote", allow_remote,
                   "Permit --listen beyond loopback without --chap-file or --initiators: whoever "
                   "can connect gets the disk");
  settings.declare("chap-file", chap_file, "Require CHAP, with the lines USER SECRET of this file");
  settings.declare("initiators", initiators,
                   "Admit only these iSCSI names, addresses or networks, separated by commas");
  settings.declare("iqn", iqn, "The target's iSCSI name");
  settings.declare("tgtd", tgtd, "The tgtd program to run");
}

void TargetConfig::assign(std::vector<Assignment> assignments,
                          const std::filesystem::path& folder) {
  for (Assignment& assignment : assignments) {
    if (holds_path(assignment)) {
      assignment.value = absolute(folder / assignment.value);
    } else if (assignment.key == kPluginKey) {
      add_plugin_paths(assignment, folder, engine.plugins);
    }
  }
  std::erase_if(assignments, [](const Assignment& each) { return each.key == kPluginKey; });
  Settings settings;
  declare(settings);
  engine.assign(assignments, settings);
}

void TargetConfig::read(const std::filesystem::path& file) {
  assign(parse_xml(read_text_file(file), file.string(), kConfigFormat), file.parent_path());
}

std::string TargetConfig::to_xml(const Settings& tunables) const {
  TargetConfig copy = *this;
  Settings fixed;
  copy.declare(fixed);
  std::vector<Assignment> values = fixed.snapshot();
  values.push_back({std::string(kPluginKey), to_plugin_list(engine.plugins)});
  // Leaves out the values that mean "use the default". Most would be refused when read back, and
  // the element read-only could clash with a plugin of that name.
  std::erase_if(values, [](const Assignment& unset) {
    return unset.value.empty() || (unset.key == "read-only" && unset.value == to_text(false)) ||
           (unset.value == "0" && unset.key != "spin" && unset.key != "soft-state-at");
  });
  if (!device.empty()) {
    std::erase_if(values, [](const Assignment& value) {
      return std::ranges::find(kKeysOfTheModel, value.key) != kKeysOfTheModel.end();
    });
  }
  for (Assignment& tunable : tunables.snapshot()) {
    values.push_back(std::move(tunable));
  }
  return prostore::to_xml(values, kConfigFormat);
}

}  // namespace prostore
