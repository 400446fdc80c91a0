#include "target/module/lun_source.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/strings.h"

namespace prostore {

LunSource parse_lun_source(const std::string& path, const std::string& options) {
  LunSource source{.disk_key = path};
  if (constexpr std::string_view kDevice = "device:"; path.starts_with(kDevice)) {
    source.config.device = std::filesystem::weakly_canonical(path.substr(kDevice.size()));
    if (source.config.device.empty()) {
      throw InputError("the backing store device: has no path; write device:PATH");
    }
    source.disk_key = std::string(kDevice) + source.config.device;
  } else if (path != "ram" && !path.starts_with("ram:")) {
    if (!std::filesystem::exists(path)) {
      throw InputError(fmt::format(
          "the backing store {} does not exist; give a CONFIG.xml, an image, device:PATH or ram",
          path));
    }
    source.disk_key = std::filesystem::canonical(path);
    if (canonical_name(path).ends_with(".xml")) {
      source.config.read(path);
    } else {
      source.config.store = source.disk_key;
    }
  }

  // tgtadm takes commas for itself, and tgt-admin hands semicolons to a shell, so a colon also
  // works.
  std::vector<Assignment> assignments;
  for (const std::string& option : split_list(options, ";:")) {
    Assignment assignment = parse_assignment(option, "--bsopts");
    if (assignment.key == "lun") {
      source.lun = parse<int>(assignment.value);
    } else {
      assignments.push_back(std::move(assignment));
    }
  }
  source.config.assign(std::move(assignments), {});
  return source;
}

}  // namespace prostore
