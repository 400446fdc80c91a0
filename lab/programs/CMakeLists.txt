prostore_library(programs COLD USES sim supervisor PRIVATE absl::strings)
