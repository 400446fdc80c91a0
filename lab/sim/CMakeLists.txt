prostore_library(sim USES engine replay PRIVATE absl::strings)
