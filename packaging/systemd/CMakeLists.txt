# `cmake --install --prefix` chooses the prefix, so the units get their paths only then.
install(CODE "set(units [[${CMAKE_CURRENT_SOURCE_DIR}]])")
install(CODE [[
  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE prefix)
  set(bindir "${prefix}/bin")
  file(GLOB templates "${units}/*.in")
  foreach(template IN LISTS templates)
    cmake_path(GET template STEM LAST_ONLY name)
    set(unit "${prefix}/lib/systemd/system/${name}")
    message(STATUS "Installing: $ENV{DESTDIR}${unit}")
    configure_file("${template}" "$ENV{DESTDIR}${unit}" @ONLY NO_SOURCE_PERMISSIONS)
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${unit}")
  endforeach()
]])
