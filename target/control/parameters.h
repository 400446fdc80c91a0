// What the control methods take and give. Everything here throws InputError.
#pragma once

#include "engine/engine.h"
#include "target/control/json_rpc.h"

namespace prostore {

bool has(const Json& parameters, const char* name);
// Numbers and booleans are taken as they would be spelled on a command line.
std::string text_of(const Json& parameters, const char* name);
// From "lun", which defaults to 1.
int lun_of(const Engine& engine, const Json& parameters);
// The disk's sectors that cover `size` bytes from "offset" in that LUN.
Extent extent_of(const Engine& engine, const Json& parameters, Bytes size);

Json value_of(const Setting& setting);
// {KEY: VALUE}
Json tunable(const Engine& engine, const std::string& key);

}  // namespace prostore
