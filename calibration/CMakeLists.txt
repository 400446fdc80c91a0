prostore_library(calibration
  SOURCES agreement.cpp disksim_file.cpp disksim_import.cpp disksim_layout.cpp disksim_mechanics.cpp
          fit.cpp knobs.cpp measured_trace.cpp misfit.cpp replay.cpp spindle.cpp
  USES emulator scheduler traces
  PRIVATE absl::strings)
