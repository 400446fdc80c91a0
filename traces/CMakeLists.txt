prostore_library(traces
  SOURCES activity.cpp archive.cpp byte_stream.cpp conversion.cpp open_trace.cpp placement.cpp
          spool.cpp text_body.cpp text_encoding.cpp text_lines.cpp trace_files.cpp
          trace_stats.cpp working_set.cpp
          formats/blkparse.cpp formats/blktrace.cpp formats/block_events.cpp
          formats/device_numbers.cpp formats/fields.cpp formats/ftrace.cpp formats/header.cpp
          formats/header_fields.cpp formats/iolog.cpp formats/iolog_writer.cpp formats/layout.cpp
          formats/msr_writer.cpp formats/operation.cpp formats/plausibility.cpp formats/row.cpp
          formats/row_parser.cpp formats/sample.cpp formats/table.cpp formats/text_format.cpp
          formats/vscsi.cpp
  USES core os
  PRIVATE absl::flat_hash_map absl::strings PkgConfig::libarchive PkgConfig::zlib)
target_compile_definitions(prostore_traces PRIVATE ZLIB_CONST)

add_subdirectory(replay)
add_subdirectory(model)
