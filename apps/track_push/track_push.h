#pragma once

#include <map>

#include "apps/app.h"
#include "apps/track_push/push_account.h"
#include "apps/track_push/track_history.h"
#include "apps/track_push/walks.h"

namespace prostore {

// Track pushing (thesis 3.2). A client's cache is far larger than the drive's buffer, but its
// read-ahead knows nothing of tracks. Two rules send it the tracks that it is likely to read again:
//
// - The thesis's: when a track that has had hits nears eviction, push what the buffer has of it.
// - Beside a scan a track is evicted, or never read whole, before its second read, so it has no
//   hits. A track that keeps missing is therefore pushed from the media, and so is one that a
//   backward or strided reader enters.
//
// Where a miss takes far longer than a track's transfer, it also pushes the tracks around a miss. A
// PushAccount stops pushes that do not pay. No rule pushes a track that was read sequentially,
// which the client has already.
class TrackPush final : public App {
 public:
  explicit TrackPush(const AppContext& context)
      : clock_(context.clock), disk_(context.disk), actuator_(context.actuator) {}

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override;
  void on_arrival(const Request& request) override;
  void on_complete(const Request& request) override;

 private:
  // Counts of demand reads that decay exponentially with time.
  struct RecentReads {
    double all = 0;
    double hits = 0;
    Instant updated;
  };

  Extent track_of(const Request& request) const;
  void count_read(bool hit);
  bool push_if_entered(Extent track, const Request& miss);
  void push_if_hot(Extent track, const Request& miss, TrackUse& use);
  void push_around(const Shim& shim, Extent track, TrackUse& use);
  bool push_track(const Shim& shim, Extent track, TrackUse& use, bool paid_for = false);
  void push_transfer_window();
  void push_buffered(Extent track, Extent buffered);
  const Shim* shim_for(ClientId client, Lba lba) const;
  PushAccount& account_of(const Shim& shim);
  Duration cost_of(Extent track) const;
  bool push(const Shim& shim, Extent extent, Duration cost, bool paid_for);

  const Clock& clock_;
  const DiskStateMonitor& disk_;
  Actuator& actuator_;

  int window_ = 4;
  int min_hits_ = 1;
  double min_hit_ratio_ = 0.1;
  int hot_misses_ = 2;
  int walk_misses_ = 4;
  int history_size_ = 4096;
  double most_share_ = 0.03;

  TrackHistory history_;
  std::map<ClientId, Walks> walks_;
  RecentReads recent_;
  std::map<ShimId, PushAccount> accounts_;
  PushShare share_;
  std::int64_t from_buffer_ = 0;
  std::int64_t from_media_ = 0;
  std::int64_t withheld_ = 0;
};

}  // namespace prostore
