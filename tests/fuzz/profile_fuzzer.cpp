// A drive's XML file, with its tables.
#include "tests/fuzz/drive.h"

namespace prostore::fuzz {

void test(std::string_view input) { test_drive(parse_hdd_profile(input, "f.xml")); }

}  // namespace prostore::fuzz
