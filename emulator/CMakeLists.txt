prostore_library(emulator
  SOURCES bus.cpp catalog.cpp command_queue.cpp datasheet.cpp disk.cpp faulty_store.cpp
          firmware.cpp geometry.cpp invented_store.cpp mechanics.cpp media_reader.cpp profile.cpp
          profile_tables.cpp profile_xml.cpp ram_store.cpp seek_curve.cpp stripe.cpp track_buffer.cpp write_cache.cpp
  USES core
  PRIVATE absl::strings PkgConfig::tinyxml2)
target_link_libraries(prostore_emulator PUBLIC absl::btree)

# Each file of disks/ becomes a row of the table in catalog.cpp.
file(GLOB profiles CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/disks/*.xml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${profiles})
set(rows "")
foreach(profile IN LISTS profiles)
  cmake_path(GET profile STEM name)
  file(READ ${profile} xml)
  string(APPEND rows "{\"${name}\", R\"xml(${xml})xml\"},\n")
endforeach()
file(CONFIGURE OUTPUT builtin_profiles.inc CONTENT "@rows@" @ONLY)
target_include_directories(prostore_emulator PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
