prostore_library(model
  SOURCES disk_model.cpp fingerprint.cpp gearbox.cpp prediction.cpp setup.cpp spread.cpp
  USES emulator traces)
