#include "apps/plugin/library.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>

#include <cstring>
#include <filesystem>
#include <fstream>

#include "core/error.h"

namespace prostore {
namespace {

// The loader would wait for ever on a pipe, and die of SIGBUS in a file that was cut short.
void check_file(const std::string& path) {
  std::error_code error;
  const auto size = std::filesystem::file_size(path, error);
  if (error) {
    throw InputError(
        fmt::format("cannot read this plugin: {}; give the path of its .so file", error.message()));
  }
  ElfW(Ehdr) header{};
  std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(&header), sizeof header);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
      header.e_shoff + header.e_shnum * header.e_shentsize > size) {
    throw InputError("this plugin is cut short; build it again");
  }
}

const plugin::Entry& open_entry(const std::string& path) {
  void* library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    throw InputError(fmt::format(
        "cannot be loaded as a plugin ({}); give a shared library built against prostore/plugin.h",
        dlerror()));
  }
  const auto get = reinterpret_cast<const plugin::Entry* (*)()>(dlsym(library, "prostore_plugin"));
  const plugin::Entry* entry = get == nullptr ? nullptr : get();
  if (entry == nullptr) {
    throw InputError("this library is not a plugin; name its class with PROSTORE_PLUGIN");
  }
  return *entry;
}

// The version is checked first, because the layout of the other fields depends on it.
void check_entry(const plugin::Entry& entry) {
  if (entry.interface_version < 1 || entry.interface_version > plugin::kInterfaceVersion) {
    throw InputError(
        fmt::format("it was built for plugin interface version {}, and this prostore has version "
                    "{}; build it again with this prostore's header",
                    entry.interface_version, plugin::kInterfaceVersion));
  }
  if (const plugin::Entry own;
      entry.string_size != own.string_size || entry.vector_size != own.vector_size) {
    throw InputError(
        "it was built with another C++ standard library; use libstdc++ in its default mode");
  }
  if (entry.name == nullptr || entry.make == nullptr) {
    throw InputError("it has no name or no class; give both to PROSTORE_PLUGIN");
  }
}

}  // namespace

const plugin::Entry& load_plugin(const std::string& path) {
  return with_error_context(path, [&path]() -> const plugin::Entry& {
    check_file(path);
    const plugin::Entry& entry = open_entry(path);
    check_entry(entry);
    return entry;
  });
}

}  // namespace prostore
