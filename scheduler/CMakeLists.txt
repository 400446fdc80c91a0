prostore_library(scheduler USES core PRIVATE absl::strings)
