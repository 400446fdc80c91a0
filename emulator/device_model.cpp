#include "emulator/device_model.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "core/registry.h"
#include "emulator/catalog.h"
#include "emulator/null/null_device.h"

namespace prostore {

DeviceModel load_device_model_from(std::string_view xml, std::string_view file_name) {
  const std::vector<DeviceKind> kinds = {
      PROSTORE_REGISTER(DeviceKind, hdd_kind),
  };

  const Assignment named = kind_of_profile(parse_xml(xml, file_name, kProfileFormat));
  std::vector<std::string_view> names;
  for (const DeviceKind& kind : kinds) {
    if (kind.name == canonical_name(named.value)) {
      return kind.load(xml, file_name);
    }
    names.push_back(kind.name);
  }
  throw InputError(fmt::format("{}: kind: \"{}\" is unknown; choose from {}", named.origin,
                               named.value, fmt::join(names, ", ")));
}

DeviceModel load_device_model(std::string_view disk) {
  return canonical_name(disk) == kNoDisk ? NullDevice::model()
                                         : load_device_model_from(profile_xml(disk), disk);
}

}  // namespace prostore
