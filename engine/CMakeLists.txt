prostore_library(engine USES apps emulator scheduler)
