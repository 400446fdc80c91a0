#include "cli/commands.h"

namespace prostore::cli {

void add_sweep(const Arguments& /*root*/) {}

}  // namespace prostore::cli
