#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

struct xs_handle;

namespace prostore::xen {

// A connection to xenstored, for one thread at a time. Each call waits for the daemon. Nodes come
// and go with their domains, so a call that fails says so and throws nothing.
class Xenstore {
 public:
  // Throws Failure.
  Xenstore();

  std::optional<std::string> read(const std::string& path) const;
  std::optional<std::vector<std::string>> list(const std::string& path) const;
  bool write(const std::string& path, const std::string& value) const;
  void remove(const std::string& path) const;

  enum class Access { kRead, kReadWrite };
  // Makes an empty node of Dom0's, which only that domain may also use.
  bool share(const std::string& path, int domain, Access access) const;

  // A watch fires once at the start, and then for each change at or below its path. The first one
  // starts a thread.
  bool watch(const std::string& path) const;
  void unwatch(const std::string& path) const;
  // Readable when watches have fired.
  int fd() const;
  // The paths of those watches. Throws Failure if the connection is lost.
  std::set<std::string> take_fired() const;

 private:
  std::unique_ptr<xs_handle, void (*)(xs_handle*)> handle_;
};

}  // namespace prostore::xen
