// Helpers for the parameters and results of control methods. They throw InputError for a parameter
// that is missing or wrong.
#pragma once

#include "engine/engine.h"
#include "target/control/json_rpc.h"

namespace prostore {

bool has(const Json& parameters, const char* name);
// Gives a parameter as text. A number or a boolean is spelled as it would be on a command line.
std::string text_of(const Json& parameters, const char* name);
// Gives the parameter "lun", which defaults to 1.
int lun_of(const Engine& engine, const Json& parameters);
// Gives the disk's sectors that cover `size` bytes from the parameter "offset" in the LUN "lun".
Extent extent_of(const Engine& engine, const Json& parameters, Bytes size);

Json value_of(const Setting& setting);
// Gives the object {KEY: VALUE} for one tunable.
Json tunable(const Engine& engine, const std::string& key);

}  // namespace prostore
