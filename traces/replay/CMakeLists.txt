prostore_library(replay
  SOURCES accuracy.cpp calibration.cpp dispatcher.cpp file_target.cpp lookahead.cpp
          read_buffers.cpp script.cpp target.cpp
  USES traces
  PRIVATE ${LIBAIO} Threads::Threads)
