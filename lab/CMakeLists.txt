foreach(folder traces plot calibration analytic replay sim programs experiments report)
  add_subdirectory(${folder})
endforeach()
