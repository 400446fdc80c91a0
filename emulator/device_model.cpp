#include "emulator/device_model.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "core/registry.h"
#include "emulator/catalog.h"
#include "emulator/null/null_device.h"

namespace prostore {

DeviceModel load_device_model(std::string_view disk) {
  const std::vector<DeviceKind> kinds = {
      PROSTORE_REGISTER(DeviceKind, hdd_kind),
  };

  if (canonical_name(disk) == kNoDisk) {
    return NullDevice::model();
  }
  const std::string xml = profile_xml(disk);
  const Assignment named = kind_of_profile(parse_xml(xml, disk, kProfileFormat));
  std::vector<std::string_view> names;
  for (const DeviceKind& kind : kinds) {
    if (kind.name == canonical_name(named.value)) {
      return kind.load(xml, disk);
    }
    names.push_back(kind.name);
  }
  throw InputError(fmt::format("{}: kind: \"{}\" is unknown; choose from {}", named.origin,
                               named.value, fmt::join(names, ", ")));
}

}  // namespace prostore
