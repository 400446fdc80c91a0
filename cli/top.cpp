#include "cli/commands.h"

namespace prostore::cli {

void add_top(const Arguments& /*root*/) {}

}  // namespace prostore::cli
