prostore_library(traces
  SOURCES activity.cpp alibaba.cpp archive.cpp blkparse.cpp blktrace.cpp block_events.cpp
          byte_stream.cpp conversion.cpp disksim.cpp iolog.cpp iolog_writer.cpp msr.cpp
          msr_writer.cpp open_trace.cpp placement.cpp row.cpp spc.cpp table.cpp text_body.cpp
          text_encoding.cpp text_lines.cpp trace_files.cpp trace_stats.cpp vscsi.cpp working_set.cpp
  USES core os
  PRIVATE absl::flat_hash_map absl::strings PkgConfig::libarchive PkgConfig::zlib)
set_source_files_properties(archive.cpp PROPERTIES COMPILE_DEFINITIONS ZLIB_CONST)

add_subdirectory(replay)
add_subdirectory(model)
