#pragma once

#include "apps/read_after_write/remote_copies.h"
#include "apps/read_after_write/verifier.h"

namespace prostore {

// Idle read-after-write (thesis 5.6). The drive keeps a copy of each write until it has read the
// sectors back, which it does when it is idle. Its own cache is too small to wait for that, so the
// oldest copies go to a shim, and are recalled when they are due to be verified.
//
// When the cache and the shims are full, best-effort mode drops copies unverified, and strict mode
// verifies at once and makes writes wait. In either mode, a read never returns damaged sectors
// unless their copy was dropped.
class ReadAfterWrite final : public App, private GapRole, private DataRole {
 public:
  explicit ReadAfterWrite(const AppContext& context);

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override;

  Roles roles() override { return {.gaps = this, .data = this}; }
  void on_toggle(bool enabled) override { enabled_ = enabled; }
  bool has_work_to_finish() const override;
  void on_idle(const IdlePeriod& idle, Actuator& actuator) override;
  void on_complete(const Request& request) override;
  void on_pause(const IdlePeriod& pause, Actuator& actuator) override { on_idle(pause, actuator); }
  bool opens_gaps() const override { return false; }
  void on_gap(Gap& gap) override;

  void on_write(ClientId writer, Lba start, std::span<const std::byte> data) override;
  void on_discard(Extent extent) override;
  void on_power_loss() override {
    unverified_.settle({Lba{}, to_sectors(kLargestSize)}, Fate::kDropped);
  }
  IoStatus on_read(Lba start, std::span<std::byte> data) override;
  Extent first_corrected_in(Extent extent) const override;
  bool may_acknowledge_write() override;

 private:
  enum class Mode { kBestEffort, kStrict };
  using Filter = std::function<bool(const WriteCopy&)>;

  void offload_overflow();
  int verify_oldest(WriteCopy::Place place, const Filter& eligible, int reads, Bytes bytes);
  void follow_up();
  void drop_overflow();

  Mode mode_ = Mode::kBestEffort;
  Bytes drive_cache_ = 2_MiB;
  int idle_reads_ = 1;
  bool enabled_ = false;

  const DelayBudget& delays_;
  bool follows_own_read_ = false;
  UnverifiedMap unverified_;
  RemoteCopies remote_;
  Verifier verifier_;
  std::vector<WriteCopyId> damaged_;  // Back from a shim, and to be verified without waiting.
  Timer follow_up_timer_;
};

}  // namespace prostore
