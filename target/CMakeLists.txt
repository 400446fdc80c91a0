prostore_library(target
  SOURCES file_store.cpp foreign_image.cpp image_record.cpp lateness.cpp served_disk.cpp
          store_syncer.cpp store_traits.cpp target_config.cpp
          spooled_file.cpp traffic_recorder.cpp
          control/control_client.cpp control/control_methods.cpp control/control_path.cpp
          control/control_server.cpp control/dashboard.cpp control/fault_method.cpp
          control/json_rpc.cpp control/metrics.cpp control/parameters.cpp
          device/device_command.cpp device/device_config.cpp device/device_drive.cpp
          device/direct_store.cpp device/job_thread.cpp
          scsi/cdb.cpp scsi/volume.cpp
  USES engine os
  PRIVATE absl::strings nlohmann_json::nlohmann_json)

prostore_library(supervisor
  SOURCES supervisor/access.cpp supervisor/portal.cpp supervisor/private_tgtd.cpp
          supervisor/server.cpp
  USES target
  PRIVATE absl::strings spdlog::spdlog)
target_compile_definitions(prostore_supervisor
  PRIVATE PROSTORE_SANITIZER_RUNTIME="${PROSTORE_SANITIZER_RUNTIME}")

add_library(bs_prostore MODULE
  module/connections.cpp module/epoll_filter.cpp module/live_disk.cpp module/login.cpp
  module/lun.cpp module/lun_source.cpp module/lun_table.cpp module/module.cpp module/pdu.cpp
  module/send_queue.cpp module/signal_channel.cpp module/tgt_check.cpp module/tgt_command.cpp
  module/tgt_loop.cpp module/unit_pages.cpp)
target_link_libraries(bs_prostore
  PRIVATE prostore_target absl::flat_hash_map absl::strings fmt::fmt ${CMAKE_DL_LIBS})
target_link_options(bs_prostore
  PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/module/exports.map LINKER:-z,defs)
set_target_properties(bs_prostore PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The first copy is the one that `prostore serve` preloads; the second is for the system's tgtd.
install(TARGETS bs_prostore DESTINATION lib/prostore)
install(TARGETS bs_prostore DESTINATION ${PROSTORE_TGT_MODULE_DIR} COMPONENT tgt EXCLUDE_FROM_ALL)
