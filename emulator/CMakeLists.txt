set(array array.cpp array_store.cpp config.cpp controls.cpp copier.cpp gears.cpp governor.cpp
          mapping.cpp member.cpp mirror.cpp paraid.cpp parity.cpp rebuilds.cpp replicas.cpp
          shape.cpp space.cpp stripe.cpp fast/buffered.cpp fast/chain.cpp fast/fast.cpp fast/log.cpp
          fast/name_node.cpp fast/read_router.cpp fast/segments.cpp)
list(TRANSFORM array PREPEND array/)

prostore_library(emulator
  SOURCES bus.cpp catalog.cpp command_queue.cpp datasheet.cpp disk.cpp firmware.cpp free_blocks.cpp
          geometry.cpp invented_store.cpp mechanics.cpp media_reader.cpp motor.cpp power.cpp
          profile.cpp profile_tables.cpp profile_xml.cpp ram_store.cpp seek_curve.cpp
          track_buffer.cpp write_cache.cpp ${array}
          faults/defects.cpp faults/fault_plan.cpp faults/faulty_store.cpp faults/undo_log.cpp
  USES core
  PRIVATE absl::strings PkgConfig::tinyxml2)
target_link_libraries(prostore_emulator PUBLIC absl::btree)

prostore_embed(prostore_emulator builtin_profiles.inc ${PROJECT_SOURCE_DIR}/disks/*.xml)
