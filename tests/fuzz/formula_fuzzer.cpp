// An experiment's formulas, over two variants, of which one is swept.
#include "lab/experiments/formula.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {
namespace {

lab::Values look_up(const std::string& name) {
  if (name != "x" && name != "y") {
    throw InputError("unknown");
  }
  lab::Values values{{{0, lab::kAnywhere, lab::kAnywhere}, name == "x" ? 1.0 : 0.0}};
  for (int size = 0; size < 3; ++size) {
    for (int kind = 0; kind < 2; ++kind) {
      values.push_back({{1, size, kind}, double(size - kind)});
    }
  }
  return values;
}

}  // namespace

void test(std::string_view input) {
  const auto axis = [](const char* name, const std::vector<std::string>& labels) {
    return lab::Axis{name, name, labels, labels};
  };
  static const lab::Grid grid{
      {axis("variant", {"off", "on"}), axis("size", {"4K", "1M", "0"}), axis("kind", {"a", "1s"})}};
  require(!lab::evaluate(std::string(input), grid, look_up).empty(), "a formula has a value");
}

}  // namespace prostore::fuzz
