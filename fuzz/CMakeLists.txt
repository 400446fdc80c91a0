# fuzz/run builds these with Clang and the sanitizers. Another compiler can only configure them.
function(prostore_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES")
  add_executable(${name}_fuzzer EXCLUDE_FROM_ALL ${name}_fuzzer.cpp)
  list(TRANSFORM arg_USES PREPEND prostore_)
  target_link_libraries(${name}_fuzzer PRIVATE prostore_fuzz ${arg_USES} fmt::fmt)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
endfunction()

# Their own libraries take minutes to instrument, for a few small files.
function(prostore_fuzzed_part name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  list(TRANSFORM arg_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/)
  prostore_library(${name} SOURCES ${arg_SOURCES} USES ${arg_USES}
    PRIVATE absl::strings nlohmann_json::nlohmann_json)
  set_target_properties(prostore_${name} PROPERTIES EXCLUDE_FROM_ALL ON EXPORT_COMPILE_COMMANDS OFF)
endfunction()

prostore_library(fuzz SOURCES fuzzer.cpp USES core os)
set_target_properties(prostore_fuzz PROPERTIES EXCLUDE_FROM_ALL ON)

prostore_fuzzed_part(fuzzed_lab
  SOURCES experiments/lab/experiment.cpp experiments/lab/experiment_xml.cpp experiments/lab/formula.cpp
          experiments/lab/grid.cpp experiments/lab/plan.cpp experiments/lab/reductions.cpp
  USES simulator)
prostore_fuzzed_part(fuzzed_output
  SOURCES experiments/program/iozone.cpp experiments/publish/escape.cpp experiments/sweep/sheet.cpp
          experiments/sweep/space.cpp initiator_shim/page_cache/mount_table.cpp
  USES core os)

prostore_fuzzer(config USES target)
prostore_fuzzer(control USES target)
prostore_fuzzer(disksim USES calibration)
prostore_fuzzer(formula USES fuzzed_lab)
prostore_fuzzer(output USES fuzzed_output)
prostore_fuzzer(profile USES emulator)
prostore_fuzzer(scenario USES fuzzed_lab)
prostore_fuzzer(scsi USES target)
prostore_fuzzer(signals USES engine xen_policy)
prostore_fuzzer(text)
prostore_fuzzer(trace USES traces)

target_link_libraries(control_fuzzer PRIVATE nlohmann_json::nlohmann_json)
target_link_libraries(scenario_fuzzer PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(disksim_fuzzer
  PRIVATE PROSTORE_TOY_DRIVE="${PROJECT_SOURCE_DIR}/tests/fixtures/disksim")
