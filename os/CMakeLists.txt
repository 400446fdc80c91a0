prostore_library(os USES core PRIVATE absl::strings ${LIBAIO} Threads::Threads)
