prostore_library(os WARM USES core PRIVATE ${LIBAIO} Threads::Threads)
