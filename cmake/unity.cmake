# Compiles each target as one unit. Most of a file's cost is in parsing and instantiating the
# libraries' templates, which a unit does once. A name that is local to a file must therefore be
# unique in its target.
if(PROSTORE_UNITY)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()
