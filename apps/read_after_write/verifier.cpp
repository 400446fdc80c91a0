#include "apps/read_after_write/verifier.h"

#include <utility>

#include "core/pages.h"

namespace prostore {
namespace {

// A drive that fails this many writes in a row would otherwise be kept at it for ever.
constexpr int kMostRewrites = 16;
constexpr Sectors kLongestGapRead = to_sectors(32_KiB);

}  // namespace

int Verifier::verify(WriteCopy& copy, int most) {
  if (copy.verifications > 0) {
    return 0;
  }
  std::vector<Extent> runs;
  for (const UnverifiedMap::Piece& piece : unverified_.pieces_of(copy)) {
    if (!runs.empty() && runs.back().end() == piece.extent.start) {
      runs.back().length += piece.extent.length;
    } else if (std::ssize(runs) < most) {
      runs.push_back(piece.extent);
    }
  }
  for (const Extent run : runs) {
    start_read(copy, run, 0);
  }
  return static_cast<int>(runs.size());
}

void Verifier::verify_in(Gap& gap, WriteCopy& copy) {
  for (const UnverifiedMap::Piece& piece : unverified_.pieces_of(copy)) {
    for (Lba next = piece.extent.start; next < piece.extent.end(); next = next + kLongestGapRead) {
      if (const Extent part = piece.extent.intersection({next, kLongestGapRead});
          gap.book(Op::kRead, part, 0s)) {
        booked_.push_back(&add_job(copy, part, Op::kRead, 0).request);
        booked_.back()->free_block_until = context_.clock.now();
        booked_timer_.start_after(0s);
        return;
      }
    }
  }
}

void Verifier::submit_booked() {
  for (Request* request : std::exchange(booked_, {})) {
    context_.execute(*request);
  }
}

void Verifier::start_read(WriteCopy& copy, Extent extent, int rewrites) {
  context_.execute(add_job(copy, extent, Op::kRead, rewrites).request);
}

// If the store refuses the write, the next read finds that out.
void Verifier::rewrite(const UnverifiedMap::Piece& piece, int rewrites) {
  ++rewrites_;
  Job& job = add_job(*piece.copy, piece.extent, Op::kWrite, rewrites);
  job.request.payload = &job.payload.emplace(
      SimplePayload::write(job.request, piece.copy->bytes(piece.offset, piece.extent.length)));
  context_.execute(job.request);
}

Verifier::Job& Verifier::add_job(WriteCopy& copy, Extent extent, Op op, int rewrites) {
  const auto job = jobs_.insert(
      jobs_.end(), {copy.id, {op, extent, copy.writer, Cause::kBackground, true}, rewrites});
  job->request.on_done = [this, job] { finish(job); };
  ++copy.verifications;
  return *job;
}

// Whatever has been written meanwhile belongs to another copy by now, and is left alone.
void Verifier::finish(Jobs::iterator job) {
  const Job done = std::move(*job);
  jobs_.erase(job);
  WriteCopy* copy = unverified_.find(done.copy);
  if (copy == nullptr) {
    return;
  }
  --copy->verifications;
  if (done.request.op == Op::kWrite) {
    start_read(*copy, done.request.extent, done.rewrites);
    return;
  }
  std::vector<UnverifiedMap::Piece> pieces = unverified_.pieces_in(done.request.extent);
  std::erase_if(pieces, [copy](const UnverifiedMap::Piece& piece) { return piece.copy != copy; });
  for (const UnverifiedMap::Piece& piece : pieces) {
    compare(piece, done.rewrites);
  }
}

void Verifier::compare(const UnverifiedMap::Piece& piece, int rewrites) {
  WriteCopy& copy = *piece.copy;
  from_media_.resize(piece.extent.bytes().count());
  const bool was_read = context_.media.read(piece.extent.start, from_media_) == IoStatus::kOk;
  if (was_read && copy.matches(piece.offset, from_media_)) {
    unverified_.settle(piece.extent, rewrites > 0 ? Fate::kRepaired : Fate::kVerified);
  } else if (copy.data && rewrites < kMostRewrites) {
    rewrite(piece, rewrites + 1);
  } else {
    give_up(piece, was_read);
  }
}

// Sector by sector, since a torn write has left some of them right.
void Verifier::give_up(const UnverifiedMap::Piece& piece, bool was_read) {
  for (Sectors done; done < piece.extent.length; done += Sectors{1}) {
    const Extent sector{piece.extent.start + done, Sectors{1}};
    if (!was_read ||
        !piece.copy->matches(piece.offset + done, slice(from_media_, piece.extent.start, sector))) {
      unreadable_.assign(sector, {});
    }
  }
  unverified_.settle(piece.extent, Fate::kUnrepairable);
}

}  // namespace prostore
