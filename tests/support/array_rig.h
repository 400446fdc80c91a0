#pragma once

#include <nlohmann/json.hpp>

#include "emulator/array/array.h"
#include "engine/hardware_statistics.h"
#include "lab/sim/testbed/engine_link.h"
#include "tests/support/helpers.h"

namespace prostore {

// An array of the toy drive that holds real bytes: 10 ms a rotation, 5.12 MB/s, 10 s to spin up.
class ArrayRig {
 public:
  // Any keys of the XML file.
  explicit ArrayRig(const std::vector<Assignment>& keys, Bytes memory_limit = kLargestSize)
      : engine(clock, config_of(keys)), store(engine.hardware().array()->make_store(memory_limit)) {
    engine.data().use_store(*store);
  }

  static EngineConfig config_of(const std::vector<Assignment>& keys) {
    EngineConfig config{.disk = fixture("profile-v1.xml"), .lun_size = 4_MiB};
    Settings fixed;
    config.declare(fixed);
    config.assign(keys, fixed);
    return config;
  }

  void set(const std::string& key, const std::string& value) { engine.set({key, value}); }
  Json figures() const { return describe_array(engine); }
  // One figure of each member.
  std::vector<std::int64_t> each(const std::string& key) const {
    std::vector<std::int64_t> values;
    const Json members = figures()["members"];
    for (const Json& member : members) {
      values.push_back(member[key].is_boolean() ? static_cast<std::int64_t>(member[key].get<bool>())
                                                : member[key].get<std::int64_t>());
    }
    return values;
  }

  // These start a request. `wait` ends them all, and gives the time that took.
  void write(Bytes offset, Bytes size, int value = 1) {
    link.write(Lba::at(offset), buffers_.emplace_back(filled(size, value)), Cause::kDemand, next());
  }
  const Buffer& read(Bytes offset, Bytes size) {
    link.read(Lba::at(offset), buffers_.emplace_back(size.count()), Cause::kDemand, next());
    return buffers_.back();
  }
  Done next() {
    ++outstanding;
    return [this](std::error_code error) {
      EXPECT_FALSE(error);
      --outstanding;
    };
  }
  Duration wait() {
    return run_until([this] { return outstanding == 0; });
  }
  Duration finish_rebuilds() {
    return run_until([this] { return engine.hardware().array()->rebuilds().lost().empty(); });
  }
  Duration run_until(const std::function<bool()>& done) {
    const Instant start = clock.now();
    while (!done() && clock.now() < start + 24h && clock.step()) {
    }
    EXPECT_TRUE(done());
    return clock.now() - start;
  }

  Clock clock;
  Engine engine;
  std::unique_ptr<arrays::ArrayStore> store;
  EngineLink link{engine, "client", 1};
  int outstanding = 0;

 private:
  std::deque<Buffer> buffers_;
};

}  // namespace prostore
