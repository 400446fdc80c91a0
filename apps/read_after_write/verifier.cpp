#include "apps/read_after_write/verifier.h"

#include <utility>

#include "core/pages.h"

namespace prostore {
namespace {

// A drive that fails this many writes in a row would otherwise be kept at it for ever.
constexpr int kMostRewrites = 16;
constexpr Sectors kLongestRide = to_sectors(32_KiB);

}  // namespace

int Verifier::verify(Parcel& parcel, int most) {
  if (parcel.verifications > 0) {
    return 0;
  }
  std::vector<Extent> runs;
  for (const Ledger::Piece& piece : ledger_.pieces_of(parcel)) {
    if (!runs.empty() && runs.back().end() == piece.extent.start) {
      runs.back().length += piece.extent.length;
    } else if (std::ssize(runs) < most) {
      runs.push_back(piece.extent);
    }
  }
  for (const Extent run : runs) {
    start(parcel, run, Op::kRead, 0);
  }
  return static_cast<int>(runs.size());
}

void Verifier::verify_in(Gap& gap, Parcel& parcel) {
  for (const Ledger::Piece& piece : ledger_.pieces_of(parcel)) {
    for (Lba next = piece.extent.start; next < piece.extent.end(); next = next + kLongestRide) {
      if (const Extent part = piece.extent.intersection({next, kLongestRide});
          gap.book(Op::kRead, part, 0s)) {
        riders_.push_back(&add_job(parcel, part, Op::kRead, 0));
        riders_.back()->rides_until = context_.clock.now();
        ride_timer_.start_after(0s);
        return;
      }
    }
  }
}

void Verifier::submit_riders() {
  for (Request* rider : std::exchange(riders_, {})) {
    context_.submit(*rider);
  }
}

void Verifier::start(Parcel& parcel, Extent extent, Op op, int rewrites) {
  context_.submit(add_job(parcel, extent, op, rewrites));
}

Request& Verifier::add_job(Parcel& parcel, Extent extent, Op op, int rewrites) {
  const auto job = jobs_.insert(
      jobs_.end(), {parcel.id, {op, extent, parcel.writer, Cause::kUpkeep, true}, rewrites});
  job->request.on_done = [this, job] { finish(job); };
  ++parcel.verifications;
  return job->request;
}

// Whatever has been written meanwhile belongs to another parcel by now, and is left alone.
void Verifier::finish(Jobs::iterator job) {
  const Job done = std::move(*job);
  jobs_.erase(job);
  Parcel* parcel = ledger_.find(done.parcel);
  if (parcel == nullptr) {
    return;
  }
  --parcel->verifications;
  if (done.request.op == Op::kWrite) {
    start(*parcel, done.request.extent, Op::kRead, done.rewrites);
    return;
  }
  std::vector<Ledger::Piece> pieces = ledger_.pieces_in(done.request.extent);
  std::erase_if(pieces, [parcel](const Ledger::Piece& piece) { return piece.parcel != parcel; });
  for (const Ledger::Piece& piece : pieces) {
    compare(piece, done.rewrites);
  }
}

void Verifier::compare(const Ledger::Piece& piece, int rewrites) {
  Parcel& parcel = *piece.parcel;
  from_media_.resize(piece.extent.bytes().count());
  const bool was_read = context_.media.read(piece.extent.start, from_media_) == StoreStatus::kOk;
  if (was_read && parcel.matches(piece.offset, from_media_)) {
    ledger_.settle(piece.extent, rewrites > 0 ? Fate::kRepaired : Fate::kVerified);
  } else if (parcel.data && rewrites < kMostRewrites) {
    ++rewrites_;
    // If the store refuses it, the next read finds that out.
    context_.media.write(piece.extent.start, parcel.bytes(piece.offset, piece.extent.length));
    start(parcel, piece.extent, Op::kWrite, rewrites + 1);
  } else {
    give_up(piece, was_read);
  }
}

// Sector by sector, since a torn write has left some of them right.
void Verifier::give_up(const Ledger::Piece& piece, bool was_read) {
  for (Sectors done; done < piece.extent.length; done += Sectors{1}) {
    const Extent sector{piece.extent.start + done, Sectors{1}};
    if (!was_read || !piece.parcel->matches(piece.offset + done,
                                            slice(from_media_, piece.extent.start, sector))) {
      unreadable_.assign(sector, {});
    }
  }
  ledger_.settle(piece.extent, Fate::kUnrepairable);
}

}  // namespace prostore
