#include "apps/plugin/paths.h"

#include "apps/plugin/library.h"
#include "core/error.h"
#include "core/strings.h"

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
    item = std::string(trim(item));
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
    list += replace_all(replace_all(path, R"(\)", R"(\\)"), ",", R"(\,)");
  }
  return list;
}

}  // namespace prostore
