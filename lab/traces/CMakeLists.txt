prostore_library(traces USES os
  PRIVATE absl::flat_hash_map absl::strings PkgConfig::libarchive PkgConfig::zlib)
target_compile_definitions(prostore_traces PRIVATE ZLIB_CONST)
