prostore_library(os
  SOURCES async_io.cpp block_device.cpp chap_file.cpp direct_file.cpp event_loop.cpp file_descriptor.cpp
          line_reader.cpp memory_group.cpp process.cpp signals.cpp unix_socket.cpp
  USES core
  PRIVATE absl::strings ${LIBAIO} Threads::Threads)
