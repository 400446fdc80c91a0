#pragma once

#include <list>
#include <variant>

#include "apps/app.h"
#include "apps/read_after_write/unverified_map.h"
#include "core/payload.h"

namespace prostore {

// Reads unverified sectors off the media and compares them with their copy. What differs is
// rewritten and read again at once.
class Verifier {
 public:
  Verifier(UnverifiedMap& unverified, AppContext context)
      : unverified_(unverified),
        context_(std::move(context)),
        booked_timer_(context_.clock, [this] { submit_booked(); }) {}

  // Starts up to `most` reads for a copy that is not at a shim, and says how many. None if
  // it is being verified already.
  int verify(WriteCopy& copy, int most);
  // Books the gap for some of such a copy, if that is free.
  void verify_in(Gap& gap, WriteCopy& copy);
  bool busy() const { return !jobs_.empty(); }

  // Sectors that are known to be wrong, and cannot be mended.
  bool any_unreadable() const { return !unreadable_.empty(); }
  Extent first_unreadable_in(Extent extent) const { return unreadable_.first_part_in(extent); }
  void on_overwritten(Extent extent) { unreadable_.erase(extent); }

  std::int64_t rewrites() const { return rewrites_; }

 private:
  struct Job {
    WriteCopyId copy;
    Request request;
    int rewrites = 0;
    std::optional<SimplePayload> payload;  // Only a rewrite has one.
  };
  using Jobs = std::list<Job>;

  Job& add_job(WriteCopy& copy, Extent extent, Op op, int rewrites);
  void submit_booked();
  void start_read(WriteCopy& copy, Extent extent, int rewrites);
  void rewrite(const UnverifiedMap::Piece& piece, int rewrites);
  void finish(Jobs::iterator job);
  void compare(const UnverifiedMap::Piece& piece, int rewrites);
  void give_up(const UnverifiedMap::Piece& piece, bool was_read);

  UnverifiedMap& unverified_;
  AppContext context_;
  Jobs jobs_;
  std::vector<Request*> booked_;  // Booked inside the drive, and so not yet submitted.
  Timer booked_timer_;
  ExtentMap<std::monostate> unreadable_;
  std::vector<std::byte> from_media_;
  std::int64_t rewrites_ = 0;
};

}  // namespace prostore
