#include "emulator/device_model.h"
#include "emulator/hdd/hdd.h"
#include "emulator/hdd/profile_xml.h"

namespace prostore {
namespace {

DeviceModel load_hdd_model(std::string_view xml, std::string_view file_name) {
  const HddProfile profile = parse_hdd_profile(xml, file_name);
  const int cylinders = Geometry(profile).cylinders();
  return {.identity = {profile.name, profile.rpm, profile.capacity, cylinders},
          .make =
              [profile](Clock& clock, DeviceObserver& observer) {
                return std::make_unique<Hdd>(clock, profile, observer);
              },
          .description = profile.description,
          .mean_seek = SeekCurve(profile.seek, cylinders).mean()};
}

}  // namespace

DeviceKind hdd_kind() { return {"hdd", load_hdd_model}; }

}  // namespace prostore
