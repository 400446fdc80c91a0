prostore_library(monitors
  SOURCES actuator.cpp idle_predictor.cpp opportunity_detector.cpp workload_monitor.cpp
          workload_window.cpp
  USES core)
