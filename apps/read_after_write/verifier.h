#pragma once

#include <list>
#include <variant>

#include "apps/app.h"
#include "apps/read_after_write/unverified_map.h"
#include "core/payload.h"

namespace prostore {

// Reads unverified sectors from the media and compares them with their write copy. Sectors that
// differ are rewritten and read again at once.
class Verifier {
 public:
  Verifier(UnverifiedMap& unverified, AppContext context)
      : unverified_(unverified),
        context_(std::move(context)),
        booked_timer_(context_.clock, [this] { submit_booked(); }) {}

  // Starts up to `most` reads to verify a copy that is not at a shim, and gives how many it
  // started. It starts none if the copy is already being verified.
  int verify(WriteCopy& copy, int most);
  // Books the gap for the first part of the copy that fits in it, if any does. The read is
  // submitted from a timer.
  void verify_in(Gap& gap, WriteCopy& copy);
  bool busy() const { return !jobs_.empty(); }

  // A sector is unreadable if it is known to be wrong and could not be repaired. It stays so until
  // it is overwritten.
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
