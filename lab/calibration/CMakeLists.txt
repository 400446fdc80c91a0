prostore_library(calibration USES emulator scheduler traces PRIVATE absl::strings)
