#include "apps/plugin/paths.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include "apps/plugin/library.h"
#include "core/error.h"

namespace prostore {
namespace {

std::vector<std::string> split(std::string_view list) {
  std::vector<std::string> items(1);
  for (; !list.empty(); list.remove_prefix(1)) {
    if (list.front() == ',') {
      items.emplace_back();
      continue;
    }
    if (list.starts_with(R"(\,)") || list.starts_with(R"(\\)")) {
      list.remove_prefix(1);
    }
    items.back() += list.front();
  }
  return items;
}

}  // namespace

void add_plugin_paths(const Assignment& list, const std::filesystem::path& folder,
                      std::vector<std::string>& paths) {
  for (std::string& item : split(list.value)) {
    absl::StripAsciiWhitespace(&item);
    if (!item.empty()) {
      const std::string path = absolute(folder / item);
      with_error_context(list.origin, [&path] { load_plugin(path); });
      paths.push_back(path);
    }
  }
}

std::string to_plugin_list(const std::vector<std::string>& paths) {
  std::string list;
  for (const std::string& path : paths) {
    list += list.empty() ? "" : ",";
    list += absl::StrReplaceAll(path, {{",", R"(\,)"}, {R"(\)", R"(\\)"}});
  }
  return list;
}

}  // namespace prostore
