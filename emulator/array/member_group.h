#pragma once

#include "emulator/array/member.h"

namespace prostore::arrays {

// Controls the power, write caches and faults of all members of an array as if they were one
// device.
class MemberGroup final : public PowerControl, public WriteCacheControl, public FaultControl {
 public:
  explicit MemberGroup(Members& members) : members_(members) {}

  // Gives those of the three capabilities that the members have.
  Capabilities capabilities();

  // Declares the members' tunables once. Setting one sets it on every member.
  void declare(Settings& settings);

  // Call when any member is spinning. If `stop` stopped the members together, this starts them all.
  void on_member_spinning();

  PowerFacts facts() const override { return first().power->facts(); }
  void stop() override;
  void start() override;
  void sleep() override;
  Instant wake() override;

  bool write_cache_enabled() const override { return first().write_cache->write_cache_enabled(); }
  void enable_write_cache(bool enabled) override;

  void stall(Duration time) override;
  void empty_caches() override;

 private:
  const Capabilities& first() const { return members_.front().capabilities(); }

  Members& members_;
  std::vector<Settings> tunables_;  // One for each member.
  bool stopped_together_ = false;
};

}  // namespace prostore::arrays
