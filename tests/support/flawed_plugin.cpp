// A plugin whose name is $PLUGIN_NAME, with the flaw that $PLUGIN_FLAW names.
#include <prostore/plugin.h>

#include <cstdlib>
#include <stdexcept>

namespace {

using namespace prostore::plugin;

bool has(std::string_view flaw) {
  const char* chosen = std::getenv("PLUGIN_FLAW");
  return chosen != nullptr && flaw == chosen;
}

class Flawed final : public Plugin {
 public:
  Flawed() {
    if (has("constructor")) {
      throw std::runtime_error("no luck");
    }
  }

  void declare(Declarations& declare) override {
    declare.setting("depth", depth_, {has("default") ? 2 : 0, 9}, "");
    declare.setting(has("repeated-setting") ? "depth" : "width", depth_, {0, 9}, "");
    declare.setting(has("enabled") ? "enabled" : "height", depth_, {0, 9}, "");
    declare.counter(has("counter") ? "Bad Name" : "count", count_);
  }

 private:
  int depth_ = 1;
  std::int64_t count_ = 0;
};

}  // namespace

extern "C" [[gnu::visibility("default")]] const Entry* prostore_plugin() {
  static const Entry entry{.interface_version = kInterfaceVersion + (has("version") ? 1 : 0),
                           .string_size = has("library") ? 1 : sizeof(std::string),
                           .name = std::getenv("PLUGIN_NAME"),
                           .make = []() -> Plugin* { return new Flawed; }};
  return &entry;
}
