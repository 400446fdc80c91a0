#pragma once

#include "core/settings.h"

namespace prostore::xen {

struct Config {
  bool enabled = false;

  void declare(Settings& settings) {
    settings.declare("xen", enabled, "In Xen's Dom0: forward PULLs to the DomUs that use the disk");
  }
};

}  // namespace prostore::xen
