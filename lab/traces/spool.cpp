#include "lab/traces/spool.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "core/error.h"
#include "os/temporary_directory.h"

namespace prostore {
namespace {

constexpr std::size_t kMostSpooledFiles = 8192;  // The most CPUs that Linux supports.
// Real events have times and sectors that do not compress nearly this well.
constexpr std::uint64_t kGreatestExpansion = 100;
constexpr std::uint64_t kAlwaysSpooled = 16 << 20;

}  // namespace

OwnedStream Spool::add(ByteStream& member) {
  if (++files_ > kMostSpooledFiles) {
    refuse(fmt::format("it has over {} files", kMostSpooledFiles));
  }
  const std::string action =
      fmt::format("cannot unpack {} (set TMPDIR to a folder with room for it)", member.name());
  // The folder is removed at once, so nothing is left behind however the process ends.
  FileDescriptor fd(checked(
      ::open((TemporaryDirectory().path() / "spool").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600),
      action));
  if (files_ == 1) {
    struct statvfs space {};
    checked(fstatvfs(fd.get(), &space), action);
    room_ = space.f_bavail * space.f_frsize / 2;
  }
  for (std::string_view bytes; !(bytes = member.peek(ByteStream::kLongestPeek)).empty();) {
    const std::size_t count =
        checked(TEMP_FAILURE_RETRY(::write(fd.get(), bytes.data(), bytes.size())), action);
    member.skip(count);
    bytes_ += count;
    check_size();
  }
  checked(lseek(fd.get(), 0, SEEK_SET), action);
  return stream_of(std::move(fd), member.name());
}

void Spool::check_size() const {
  if (bytes_ <= kAlwaysSpooled) {
    return;
  }
  if (bytes_ > kGreatestExpansion * archive_.fetched()) {
    refuse(fmt::format("it unpacks to over {} times its size", kGreatestExpansion));
  }
  if (bytes_ > room_) {
    refuse("it unpacks to over half of the free space in TMPDIR");
  }
}

void Spool::refuse(std::string_view cause) const {
  throw InputError(
      fmt::format("{}: {}; if it is a real trace, unpack it and give the prefix of its files",
                  archive_.name(), cause));
}

}  // namespace prostore
