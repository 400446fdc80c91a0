prostore_library(replay
  SOURCES accuracy.cpp calibration.cpp dispatcher.cpp file_target.cpp lookahead.cpp script.cpp
          target.cpp
  USES traces
  PRIVATE ${LIBAIO} Threads::Threads)
