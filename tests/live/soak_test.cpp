#include <iostream>

#include "tests/support/live.h"
#include "tests/support/live_client.h"

namespace prostore {
namespace {

using Soak = LiveTest;

// `make soak` sets the time. Each second one client crashes, and now and then the scheduler
// changes.
TEST_F(Soak, SixtyFourInitiatorsWithEveryAppOnKeepTheirDataAndMemoryStaysFlat) {
  constexpr int kLuns = 4;
  const char* asked = std::getenv("PROSTORE_SOAK_TIME");
  const std::int64_t seconds =
      std::max<std::int64_t>(parse<Duration>(asked == nullptr ? "8s" : asked) / 1s, 4);
  // By default ASan keeps 256 MiB of freed memory, which would look like a leak.
  const char* options = std::getenv("ASAN_OPTIONS");
  server.emplace(command(
      {"env",
       "ASAN_OPTIONS=" + std::string(options == nullptr ? "" : options) + ":quarantine_size_mb=2",
       kProstore, "serve", "--listen", "127.0.0.1:0", "--luns", std::to_string(kLuns), "--size",
       "1G", "--enable", kAllApps}));
  Words urls;
  while (urls.size() < kLuns) {
    urls.push_back(server->await_ready());
  }
  EventLoop loop;
  std::deque<LiveClient> clients;
  for (int index = 0; index < 64; ++index) {
    LiveClient& client = clients.emplace_back(loop, urls[index % kLuns], 1 + index / kLuns,
                                              index / kLuns % 4 != 0, 250ms);
    client.work.write(client.path);  // So that the store has its full size from the start.
  }

  Bytes settled;
  Bytes latest;
  for (std::int64_t second = 0; second < seconds; ++second) {
    // One second in five is idle, for the apps that wait for that.
    for (LiveClient& client : clients) {
      client.busy = second % 5 != 4;
    }
    run_for(loop, 1s);
    clients[second * 7 % clients.size()].crash();
    if (second % std::max<std::int64_t>(seconds / 24, 2) == 0) {
      ctl({"set", "scheduler",
           std::array{"fifo", "argon",
                      "qbox"}[second / std::max<std::int64_t>(seconds / 24, 2) % 3]});
    }
    Bytes& peak = second < seconds / 2 ? settled : latest;
    peak = std::max(peak, resident_memory(server->first_child()));
    if (second % 60 == 59) {
      std::cout << second + 1 << " s: tgtd has " << resident_memory(server->first_child()) / 1_MiB
                << " MiB\n"
                << std::flush;
    }
  }
  ctl({"set", "scheduler", "fifo"});
  std::int64_t operations = 0;
  for (LiveClient& client : clients) {
    client.busy = false;
  }
  for (LiveClient& client : clients) {
    expect_intact(loop, client);
    operations += client.work.completed;
  }
  const Json signals = stats()["signals"];
  std::cout << operations << " operations; signals " << signals << "\ntgtd had at most "
            << settled / 1_MiB << " MiB in the first half, and " << latest / 1_MiB
            << " MiB in the second\n";
  EXPECT_GT(signals["answered"], 0);
  // A short run is still filling its buffers, by a few MiB. It moves several times this allowance,
  // so a leak of its commands' data still shows.
  const Bytes allowance = seconds < 120 ? 8_MiB : Bytes{};
  EXPECT_LE(latest, settled + settled / 20 + allowance);
}

}  // namespace
}  // namespace prostore
