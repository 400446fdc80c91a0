prostore_library(supervisor COLD USES target PRIVATE absl::strings spdlog::spdlog)
target_compile_definitions(prostore_supervisor
  PRIVATE PROSTORE_SANITIZER_RUNTIME="${PROSTORE_SANITIZER_RUNTIME}")
