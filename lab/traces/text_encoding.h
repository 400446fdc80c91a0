#pragma once

#include "lab/traces/byte_stream.h"

namespace prostore {

// Gives a source of the stream's text, which it converts to UTF-8 if it is UTF-16. Reading broken
// UTF-16 throws InputError.
std::unique_ptr<ByteSource> as_utf8(OwnedStream stream);

}  // namespace prostore
