prostore_library(emulator
  SOURCES array/config.cpp motor.cpp power.cpp bus.cpp catalog.cpp command_queue.cpp datasheet.cpp disk.cpp faulty_store.cpp
          firmware.cpp geometry.cpp invented_store.cpp mechanics.cpp media_reader.cpp profile.cpp
          profile_tables.cpp profile_xml.cpp ram_store.cpp seek_curve.cpp stripe.cpp track_buffer.cpp write_cache.cpp
  USES core
  PRIVATE absl::strings PkgConfig::tinyxml2)
target_link_libraries(prostore_emulator PUBLIC absl::btree)

prostore_embed(prostore_emulator builtin_profiles.inc ${PROJECT_SOURCE_DIR}/disks/*.xml)
