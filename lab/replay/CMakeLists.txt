prostore_library(replay USES initiator plot traces PRIVATE ${LIBAIO} Threads::Threads)
