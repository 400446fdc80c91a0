prostore_library(replay WARM USES initiator plot traces PRIVATE ${LIBAIO} Threads::Threads)
