prostore_library(traces
  SOURCES byte_source.cpp disksim.cpp msr.cpp placement.cpp row.cpp text_format.cpp text_lines.cpp
          trace_reader.cpp
  USES core os
  PRIVATE absl::strings)

add_subdirectory(replay)
