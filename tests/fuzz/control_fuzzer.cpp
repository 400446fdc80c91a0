// Lines of JSON-RPC, to the real methods but for those that write files. After a first line
// "mirror", the disk is one.
#include <nlohmann/json.hpp>
#include <sstream>

#include "target/control/control_methods.h"
#include "tests/fuzz/exercise.h"

namespace prostore::fuzz {
namespace {

// Gives how many answers say that a method is unknown.
int answer_lines(std::string_view input, const rpc::Methods& methods) {
  int unknown = 0;
  std::istringstream lines{std::string(input)};
  for (std::string line; std::getline(lines, line);) {
    if (const auto reply = must([&] { return rpc::answer(line, methods); })) {
      require(Json::accept(*reply) && reply->find('\n') == std::string::npos,
              "an answer is one line of JSON");
      require(reply->find(R"("error":{"code":-32000)") == std::string::npos,
              "a method throws only InputError");
      unknown += reply->find(R"("code":-32601)") == std::string::npos ? 0 : 1;
    }
  }
  return unknown;
}

}  // namespace

void test(std::string_view input) {
  // A disk takes long to build, and most inputs never get as far as a method.
  if (answer_lines(input, {}) == 0) {
    return;
  }
  TargetConfig config;
  config.assign({{"disk", "cheetah-10k7"}, {"size", "16M"}, {"luns", "2"}}, "/");
  if (input.starts_with("mirror\n")) {
    config.assign({{"layout", "raid1"}, {"disks", "2"}}, "/");
  }
  EventLoop loop;
  ServedDisk disk = must([&] { return ServedDisk(loop, config); });
  Engine& engine = disk.engine();
  const ClientId client = engine.identify("client");
  engine.actuator().connect({client, 1, engine.volume(1), [](const Signal& /*signal*/) {}});
  rpc::Methods methods = control_methods(disk);
  methods.erase("record");
  methods.erase("timeline");
  answer_lines(input, methods);
  exercise(loop.clock(), engine, engine.volume(1), client);
}

}  // namespace prostore::fuzz
