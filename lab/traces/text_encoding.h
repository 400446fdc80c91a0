#pragma once

#include "lab/traces/byte_stream.h"

namespace prostore {

// The same text, converted if it is UTF-16. Throws InputError.
std::unique_ptr<ByteSource> as_utf8(OwnedStream stream);

}  // namespace prostore
