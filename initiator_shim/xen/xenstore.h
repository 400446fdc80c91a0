#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

struct xs_handle;

namespace prostore::xen {

// A connection to xenstored, for one thread at a time. Each request blocks until the daemon
// answers. Nodes come and go with their domains, so a failed request returns false or none and does
// not throw.
class Xenstore {
 public:
  // Throws Failure if xenstored cannot be reached.
  Xenstore();

  std::optional<std::string> read(const std::string& path) const;
  std::optional<std::vector<std::string>> list(const std::string& path) const;
  bool write(const std::string& path, const std::string& value) const;
  void remove(const std::string& path) const;

  enum class Access { kRead, kReadWrite };
  // Creates an empty node that Dom0 owns. `domain` gets `access` to it, and other domains get none.
  bool share(const std::string& path, int domain, Access access) const;

  // A watch fires once when it is set, and then for each change at or below its path. Setting the
  // first watch makes libxenstore start a thread.
  bool watch(const std::string& path) const;
  void unwatch(const std::string& path) const;
  // A descriptor that is readable when watches have fired. Throws Failure if there is none.
  int fd() const;
  // Returns the paths of the watches that have fired since the last call, without blocking. Throws
  // Failure if the connection is lost.
  std::set<std::string> take_fired() const;

 private:
  std::unique_ptr<xs_handle, void (*)(xs_handle*)> handle_;
};

}  // namespace prostore::xen
