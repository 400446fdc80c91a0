prostore_library(plot COLD USES os PRIVATE absl::strings)
