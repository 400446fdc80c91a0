prostore_layer(module USES supervisor)
add_library(bs_prostore MODULE ${sources})
target_link_libraries(bs_prostore
  PRIVATE prostore_target fmt::fmt ${CMAKE_DL_LIBS})
target_compile_options(bs_prostore PRIVATE ${PROSTORE_WARM_FLAGS})
prostore_use_precompiled_headers(bs_prostore FALSE)
# With `-z defs`, a use of Abseil here or in a library below fails to link, as its licence demands.
target_link_options(bs_prostore
  PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-z,defs)
set_target_properties(bs_prostore PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The first copy is the one that `prostore serve` preloads; the second is for the system's tgtd.
install(TARGETS bs_prostore DESTINATION lib/prostore)
install(TARGETS bs_prostore DESTINATION ${PROSTORE_TGT_MODULE_DIR} COMPONENT tgt EXCLUDE_FROM_ALL)
