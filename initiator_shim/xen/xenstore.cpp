#include "initiator_shim/xen/xenstore.h"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "core/error.h"
#include "os/file_descriptor.h"

extern "C" {
#include <xenstore.h>
}

namespace prostore::xen {
namespace {

template <class T>
auto owned(T* memory) {
  return std::unique_ptr<T, void (*)(void*)>(memory, std::free);
}

}  // namespace

Xenstore::Xenstore() : handle_(xs_open(0), xs_close) {
  if (!handle_) {
    throw Failure(fmt::format(
        "cannot reach xenstore: {}; run as root in a Xen domain, with xenstored running",
        std::strerror(errno)));
  }
}

std::optional<std::string> Xenstore::read(const std::string& path) const {
  unsigned size = 0;
  const auto value =
      owned(static_cast<char*>(xs_read(handle_.get(), XBT_NULL, path.c_str(), &size)));
  return value ? std::optional(std::string(value.get(), size)) : std::nullopt;
}

std::optional<std::vector<std::string>> Xenstore::list(const std::string& path) const {
  unsigned count = 0;
  const auto names = owned(xs_directory(handle_.get(), XBT_NULL, path.c_str(), &count));
  return names ? std::optional(std::vector<std::string>(names.get(), names.get() + count))
               : std::nullopt;
}

bool Xenstore::write(const std::string& path, const std::string& value) const {
  return xs_write(handle_.get(), XBT_NULL, path.c_str(), value.data(),
                  static_cast<unsigned>(value.size()));
}

void Xenstore::remove(const std::string& path) const {
  xs_rm(handle_.get(), XBT_NULL, path.c_str());
}

// The first entry names the owner, and what every domain that is not listed may do.
bool Xenstore::share(const std::string& path, int domain, Access access) const {
  const int rights = access == Access::kRead ? XS_PERM_READ : XS_PERM_READ | XS_PERM_WRITE;
  std::array<xs_permissions, 2> entries{
      {{0, XS_PERM_NONE},
       {static_cast<unsigned>(domain), static_cast<decltype(xs_permissions::perms)>(rights)}}};
  return write(path, "") &&
         xs_set_permissions(handle_.get(), XBT_NULL, path.c_str(), entries.data(), entries.size());
}

bool Xenstore::watch(const std::string& path) const {
  return xs_watch(handle_.get(), path.c_str(), path.c_str());
}

void Xenstore::unwatch(const std::string& path) const {
  xs_unwatch(handle_.get(), path.c_str(), path.c_str());
}

int Xenstore::fd() const { return checked(xs_fileno(handle_.get()), "cannot watch xenstore"); }

std::set<std::string> Xenstore::take_fired() const {
  std::set<std::string> paths;
  while (const auto event = owned(xs_check_watch(handle_.get()))) {
    paths.insert(event.get()[XS_WATCH_TOKEN]);
  }
  if (errno != EAGAIN) {
    throw_system_failure("lost the connection to xenstore");
  }
  return paths;
}

}  // namespace prostore::xen
