// The XML file of `serve`, and the engine that it describes. No store or device is opened.
#include "apps/plugin/paths.h"
#include "engine/engine.h"
#include "target/target_config.h"
#include "tests/fuzz/exercise.h"

namespace prostore::fuzz {
namespace {

TargetConfig read_config(std::string_view text) {
  std::vector<Assignment> assignments = parse_xml(text, "f.xml", kConfigFormat);
  // These would open files.
  std::erase_if(assignments, [](const Assignment& each) {
    return each.key == kPluginKey || (each.key == "disk" && is_profile_path(each.value));
  });
  TargetConfig config;
  config.assign(assignments, "/");
  return config;
}

}  // namespace

void test(std::string_view input) {
  const TargetConfig config = read_config(input);
  Clock clock;
  Engine engine(clock, config.engine);
  const std::string saved = config.to_xml(engine.tunables());
  must([&] {
    const Engine again(clock, read_config(saved).engine);
    require(again.lun_size() == engine.lun_size() || !config.device.empty(),
            "a configuration reads back");
  });
  const ClientId client = engine.identify("client");
  engine.hardware().lease(engine.luns(), client);
  exercise(clock, engine, engine.volume(engine.luns()), client);
}

}  // namespace prostore::fuzz
