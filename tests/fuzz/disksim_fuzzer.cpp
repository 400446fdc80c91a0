// DiskSim's parameter files. The input takes the place of one file of the toy drive.
#include <array>

#include "core/text_file.h"
#include "lab/calibration/disksim_import.h"
#include "tests/fuzz/drive.h"

namespace prostore::fuzz {
namespace {

constexpr std::array kNames{"toy.parv", "toy.diskspecs", "toy.model", "toy.seek"};

const char* file_like(std::string_view input) {
  const auto has = [input](const char* word) { return input.find(word) != std::string_view::npos; };
  if (has("dm_disk")) {
    return "toy.model";
  }
  if (has("disksim_ioqueue")) {
    return "toy.diskspecs";
  }
  return has("{") ? "toy.parv" : "toy.seek";
}

}  // namespace

void test(std::string_view input) {
  // It could pull in a file from outside its folder.
  if (input.find('/') != std::string_view::npos) {
    return;
  }
  static const auto originals = [] {
    std::map<std::string, std::string> texts;
    for (const char* name : kNames) {
      texts[name] = read_text_file(std::filesystem::path(PROSTORE_TOY_DRIVE) / name);
      save(name, texts[name]);
    }
    return texts;
  }();
  const char* name = file_like(input);
  const std::filesystem::path folder = save(name, input).parent_path();
  attempt([&] { test_drive(import_disksim(folder / kNames.front(), "").profile); });
  save(name, originals.at(name));
}

}  // namespace prostore::fuzz
