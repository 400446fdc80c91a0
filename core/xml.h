// Settings as XML. Nesting spells the key, so these both assign `flush.pull-size`:
//
//   <flush pull-size="1M"/>        <flush><pull-size>1M</pull-size></flush>
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/settings.h"

namespace prostore {

// A kind of file, known by its root element. A file without a `version` attribute is version 1.
struct XmlFormat {
  const char* root;
  int version;
  // The keys of elements that may occur many times, with blanks between them. The second
  // <client depth="4"/> assigns an empty `client.2`, and then `client.2.depth`.
  const char* repeated = nullptr;
};

// Gives the values in document order, each with its file and line. An empty element assigns an
// empty value. Throws InputError.
std::vector<Assignment> parse_xml(std::string_view text, std::string_view file_name,
                                  XmlFormat format);

std::string to_xml(std::span<const Assignment> assignments, XmlFormat format);

}  // namespace prostore
