// The rules on what may depend on what.

#include "tests/support/live.h"

namespace prostore {
namespace {

Outcome check_includes(const std::filesystem::path& source) {
  return run({.arguments = {PROSTORE_SOURCE_DIR "/scripts/check-includes",
                            PROSTORE_BINARY_DIR "/layers.txt", source}},
             60s);
}

TEST(SourceLayout, EveryIncludeIsAllowed) {
  const Outcome outcome = check_includes(PROSTORE_SOURCE_DIR);
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
}

TEST(SourceLayout, AWrongIncludeIsRefusedByFileAndLine) {
  const TemporaryDirectory source;
  create_directories(source.path() / "emulator/ssd");
  write_file(
      source.path() / "emulator/ssd/ssd.h",
      "#include \"core/device.h\"\n#include \"engine/engine.h\"\n#include \"../catalog.h\"\n");
  const Outcome outcome = check_includes(source.path());
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.errors,
            "emulator/ssd/ssd.h:2: engine/engine.h: emulator may not use engine; see the USES in "
            "its CMakeLists.txt\n"
            "emulator/ssd/ssd.h:3: ../catalog.h: give the path from the root of the source\n");
}

// Abseil's licence does not allow it inside tgtd. The module's symbols are not stripped.
TEST(SourceLayout, TheModuleHasNothingOfAbseil) {
  const std::string module = read_file(PROSTORE_BINARY_DIR "/bs_prostore.so");
  EXPECT_NE(module.find("8prostore"), std::string::npos);
  EXPECT_EQ(module.find("4absl"), std::string::npos);
  EXPECT_EQ(module.find("libabsl"), std::string::npos);
}

}  // namespace
}  // namespace prostore
