#include <fmt/format.h>
#include <netinet/in.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/error.h"
#include "os/temporary_directory.h"
#include "target/supervisor/server.h"
#include "tests/bench/live.h"

namespace prostore {
namespace {

constexpr Bytes kSize = 1_GiB;
// The rivals take turns, so that a change in the machine's mood meets them all.
constexpr int kRounds = 5;

struct Rival {
  std::string name;
  std::string url;
};

double number_after(const std::string& text, const std::string& label) {
  return std::stod(text.substr(text.rfind(label) + label.size()));
}

double iscsi_perf(const std::string& url, Bytes size, int depth) {
  return number_after(output_of({"iscsi-perf", "-r", "-t", "2", "-m", to_text(depth), "-b",
                                 fmt::to_string(to_sectors(size).count()), url}),
                      "iops average ");
}

// It has no random mode, so it takes a stride that scatters the reads.
double qemu_img(const std::string& url, Bytes size, int depth) {
  const std::int64_t count = size == kPageSize ? 40'000 : 4'000;
  const std::string output = output_of(
      {"qemu-img", "bench", "-f", "raw", "-d", to_text(depth), "-c", fmt::to_string(count), "-s",
       fmt::to_string(size.count()), "-S", fmt::to_string((size * 1009).count()), url});
  return double(count) / number_after(output, "Run completed in ");
}

void compare(const char* client, double (*measure)(const std::string&, Bytes, int),
             const std::vector<Rival>& rivals) {
  for (const Bytes size : {4_KiB, 256_KiB}) {
    constexpr int kDepth = 32;
    std::vector<std::vector<double>> rates(rivals.size());
    for (int round = 0; round < kRounds; ++round) {
      for (std::size_t rival = 0; rival < rivals.size(); ++rival) {
        rates[rival].push_back(measure(rivals[rival].url, size, kDepth));
      }
    }
    fmt::print("\n{}, {} reads at depth {}, median of {} rounds\n", client, to_text(size), kDepth,
               kRounds);
    for (std::size_t rival = 0; rival < rivals.size(); ++rival) {
      std::vector<double> ratios(kRounds);
      std::ranges::transform(rates[0], rates[rival], ratios.begin(), std::divides<>());
      fmt::print("  {:22} {:7.0f} IOPS{}\n", rivals[rival].name, median(rates[rival]),
                 rival == 0 ? "" : fmt::format("   prostore is {:.2f}x this", median(ratios)));
    }
    std::fflush(stdout);
  }
}

// Gives its URL without the LUN. LUN 1 is rdwr on `image`, and LUN 2 is null.
std::string serve_own_stores(PrivateTgtd& tgtd, const std::string& image) {
  const std::string iqn = "iqn.2026-12.local.prostore:rival";
  tgtd.administer({"-m", "target", "-o", "new", "-t", "1", "-T", iqn});
  tgtd.administer({"-m", "logicalunit", "-o", "new", "-t", "1", "-l", "1", "-b", image});
  tgtd.administer(
      {"-m", "logicalunit", "-o", "new", "-t", "1", "-l", "2", "-E", "null", "-b", "null"});
  tgtd.administer({"-m", "target", "-o", "bind", "-t", "1", "-I", "127.0.0.1"});
  return fmt::format("iscsi://127.0.0.1:{}/{}/", tgtd.newest_port(), iqn);
}

// nbdkit takes a listening socket as descriptor 3, which spares choosing a port.
std::string serve_nbdkit(std::optional<Process>& process) {
  const FileDescriptor listener(checked(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), "socket"));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  checked(bind(listener.get(), reinterpret_cast<sockaddr*>(&address), size), "bind");
  checked(listen(listener.get(), SOMAXCONN), "listen");
  checked(getsockname(listener.get(), reinterpret_cast<sockaddr*>(&address), &size), "getsockname");
  process.emplace(Command{.arguments = {"/bin/sh", "-c",
                                        fmt::format("LISTEN_FDS=1 LISTEN_PID=$$ exec nbdkit "
                                                    "--exit-with-parent memory {} 3<&0 </dev/null",
                                                    kSize.count())},
                          .input = listener.get()});
  return fmt::format("nbd://127.0.0.1:{}", ntohs(address.sin_port));
}

}  // namespace

void compare_throughput() {
  EventLoop loop;
  const Server ours(loop, on_any_port("none", kSize));

  // A memory file is on tmpfs, and goes with this process.
  const FileDescriptor image(checked(memfd_create("image", MFD_CLOEXEC), "memfd_create"));
  checked(ftruncate(image.get(), kSize.count()), "ftruncate");
  const TemporaryDirectory folder;
  PrivateTgtd tgtd("tgtd", folder.path());
  const std::string theirs =
      serve_own_stores(tgtd, fmt::format("/proc/{}/fd/{}", getpid(), image.get()));
  std::optional<Process> nbdkit;

  std::vector<Rival> rivals = {{"prostore --disk none", ours.urls()[0]},
                               {"tgt rdwr on tmpfs", theirs + "1"},
                               {"tgt null", theirs + "2"},
                               {"nbdkit memory", serve_nbdkit(nbdkit)}};
  for (const std::size_t holds_data : {0, 1, 3}) {
    output_of({"qemu-io", "-f", "raw", "-c", fmt::format("write {} {}", 0, kSize.count()),
               rivals[holds_data].url});
  }
  compare("iscsi-perf", iscsi_perf, {rivals.begin(), rivals.end() - 1});
  compare("qemu-img bench", qemu_img, rivals);
}

}  // namespace prostore
