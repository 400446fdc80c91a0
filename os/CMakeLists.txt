prostore_library(os USES core PRIVATE ${LIBAIO} Threads::Threads)
