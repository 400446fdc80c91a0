#include "target/passthrough/device_config.h"

#include <fmt/format.h>

#include "core/error.h"

namespace prostore {

std::unique_ptr<DirectStore> open_device(const TargetConfig& config) {
  if (config.device.empty()) {
    return nullptr;
  }
  const auto refuse_if = [&config](bool given, const std::string& key, std::string_view cause) {
    if (given) {
      throw InputError(fmt::format("{}: a real device {}; leave out either {} or device",
                                   config.engine.origin_of(key), cause, key));
    }
  };
  refuse_if(!config.store.empty(), "store", "holds the data itself");
  refuse_if(config.memory_limit != Bytes{}, "memory-limit", "keeps no data in RAM");
  for (const char* key : kKeysOfTheModel) {
    refuse_if(config.engine.origins.contains(key), key, "takes the place of the emulated drives");
  }
  return with_error_context(config.engine.origin_of("device"), [&config] {
    return std::make_unique<DirectStore>(config.device, config.read_only);
  });
}

// If the device divides evenly, its LUNs lie where they would in a --store image of the same size.
Bytes lun_size_on(const DirectStore& device, const TargetConfig& config) {
  const EngineConfig& engine = config.engine;
  const Bytes block = device.block_size();
  if (!engine.lun_size.is_multiple_of(block)) {
    throw InputError(fmt::format("{}: {} is not a whole number of the {}-byte blocks of {}; try {}",
                                 engine.origin_of("size"), to_text(engine.lun_size), block.count(),
                                 config.device, to_text(engine.lun_size.round_up(kPageSize))));
  }
  const Bytes usable = device.size().round_down(block);
  const Bytes part = usable.is_multiple_of(block * engine.luns)
                         ? usable / engine.luns
                         : (usable / engine.luns).round_down(kPageSize);
  if (part == Bytes{}) {
    throw InputError(fmt::format(
        "{} holds {} bytes, too few for {} LUN(s); a device is never resized, so make it larger "
        "first, as with fallocate",
        config.device, device.size().count(), engine.luns));
  }
  return engine.lun_size == Bytes{} ? part : engine.lun_size;
}

}  // namespace prostore
