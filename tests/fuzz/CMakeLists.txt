# ./run builds these with Clang and the sanitizers. Another compiler can only configure them.
function(prostore_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES")
  add_executable(${name}_fuzzer EXCLUDE_FROM_ALL ${name}_fuzzer.cpp)
  list(TRANSFORM arg_USES PREPEND prostore_)
  target_link_libraries(${name}_fuzzer PRIVATE prostore_fuzz ${arg_USES} fmt::fmt)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
endfunction()

add_library(prostore_fuzz STATIC EXCLUDE_FROM_ALL fuzzer.cpp)
target_link_libraries(prostore_fuzz PUBLIC prostore_os PRIVATE fmt::fmt)

prostore_fuzzer(config USES target)
prostore_fuzzer(control USES target)
prostore_fuzzer(disksim USES calibration)
prostore_fuzzer(formula USES experiments)
prostore_fuzzer(output USES experiments)
prostore_fuzzer(profile USES emulator)
prostore_fuzzer(scenario USES experiments)
prostore_fuzzer(scsi USES target)
prostore_fuzzer(signals USES engine initiator)
prostore_fuzzer(text)
prostore_fuzzer(trace USES traces)

target_compile_definitions(disksim_fuzzer
  PRIVATE PROSTORE_TOY_DRIVE="${PROJECT_SOURCE_DIR}/tests/fixtures/disksim")
