#pragma once

#include "initiator_shim/iscsi/disk.h"
#include "initiator_shim/iscsi/shim.h"
#include "tests/support/verifier.h"

namespace prostore {

// A verifying client on a real LUN, with or without a shim. While `busy`, it keeps a few operations
// going from a timer.
class LiveClient {
 public:
  LiveClient(EventLoop& loop, std::string url, int place, bool has_shim, Duration gap)
      : work(place, place),
        loop_(loop),
        login_{std::move(url), "iqn.2026-12.local.prostore:v" + std::to_string(++count()), {}, 1},
        has_shim_(has_shim),
        timer_(loop.clock(), [this, gap] {
          if (busy && work.outstanding() < kDepth) {
            work.step(path);
          }
          timer_.start_at(loop_.wall_time() + gap);
        }) {
    log_in();
    timer_.start_after(gap);
  }

  // Drops its connection and its cache, with whatever is outstanding, and comes back.
  void crash() {
    shim_.reset();
    disk_.reset();
    work.on_killed();
    log_in();
  }

  VerifyingClient work;
  VerifyingClient::Path path;
  bool busy = false;

 private:
  static constexpr int kDepth = 4;

  static int& count() {
    static int clients = 0;
    return clients;
  }
  void log_in() {
    const bool was_busy = std::exchange(busy, false);
    if (has_shim_) {
      path = VerifyingClient::through(
          shim_
              .emplace(loop_, login_, 1min,
                       CacheConfig{.capacity = 512_KiB, .expiry = 2s, .keep = 1_MiB}, nullptr)
              .cache());
    } else {
      path = VerifyingClient::through(disk_.emplace(loop_, login_).link());
    }
    busy = was_busy;
  }

  EventLoop& loop_;
  IscsiLogin login_;  // With one ISID, so that no write of an old session comes late.
  bool has_shim_;
  std::optional<IscsiShim> shim_;
  std::optional<IscsiDisk> disk_;
  Timer timer_;
};

inline void run_for(EventLoop& loop, Duration time) {
  Timer end(loop.clock(), [] {});
  end.start_at(loop.wall_time() + time);
  loop.run_until([&end] { return !end.running(); });
}

// Lets what is in flight end, syncs, and reads all its pages through a fresh session.
inline void expect_intact(EventLoop& loop, LiveClient& client) {
  const auto settle = [&] { loop.run_until([&client] { return client.work.outstanding() == 0; }); };
  client.busy = false;
  settle();
  client.work.sync(client.path);
  settle();
  client.crash();
  client.work.read(client.path);
  settle();
  EXPECT_THAT(client.work.wrong, IsEmpty());
  EXPECT_EQ(client.work.failed, 0);
}

}  // namespace prostore
