#pragma once

#include <list>
#include <variant>

#include "apps/read_after_write/ledger.h"
#include "monitors/opportunity.h"

namespace prostore {

// Reads unverified sectors off the media and compares them with their parcel. What differs is
// rewritten and read again at once.
class Verifier {
 public:
  Verifier(Ledger& ledger, AppContext context)
      : ledger_(ledger),
        context_(std::move(context)),
        ride_timer_(context_.clock, [this] { submit_riders(); }) {}

  // Starts up to `most` reads for a parcel that is not at a shim, and says how many. None if
  // it is being verified already.
  int verify(Parcel& parcel, int most);
  // Books the gap for some of such a parcel, if that is free.
  void verify_in(Gap& gap, Parcel& parcel);
  bool busy() const { return !jobs_.empty(); }

  // Sectors that are known to be wrong, and cannot be mended.
  bool any_unreadable() const { return !unreadable_.empty(); }
  Extent first_unreadable_in(Extent extent) const { return unreadable_.first_part_in(extent); }
  void on_overwritten(Extent extent) { unreadable_.erase(extent); }

  std::int64_t rewrites() const { return rewrites_; }

 private:
  struct Job {
    ParcelId parcel;
    Request request;
    int rewrites = 0;
  };
  using Jobs = std::list<Job>;

  Request& add_job(Parcel& parcel, Extent extent, Op op, int rewrites);
  void submit_riders();
  void start(Parcel& parcel, Extent extent, Op op, int rewrites);
  void finish(Jobs::iterator job);
  void compare(const Ledger::Piece& piece, int rewrites);
  void give_up(const Ledger::Piece& piece, bool was_read);

  Ledger& ledger_;
  AppContext context_;
  Jobs jobs_;
  std::vector<Request*> riders_;  // Booked inside the drive, and so not yet submitted.
  Timer ride_timer_;
  ExtentMap<std::monostate> unreadable_;
  std::vector<std::byte> from_media_;
  std::int64_t rewrites_ = 0;
};

}  // namespace prostore
