#include "lab/replay/lookahead.h"

#include <condition_variable>
#include <deque>
#include <mutex>

#include "os/signals.h"

namespace prostore::replay {
namespace {

// Chunks are small, so that filling one never keeps a core busy for long.
constexpr std::size_t kStepsInAChunk = 256;
constexpr std::size_t kChunksAhead = 512;

}  // namespace

struct Lookahead::Shared {
  void produce(Steps& source) {
    for (bool more = true; more;) {
      std::vector<Step> chunk;
      chunk.reserve(kStepsInAChunk);
      std::exception_ptr mistake;
      try {
        for (std::optional<Step> step; chunk.size() < kStepsInAChunk && (step = source.next());) {
          chunk.push_back(*step);
        }
      } catch (...) {
        mistake = std::current_exception();
      }
      std::unique_lock lock(mutex);
      error = mistake;
      ended = chunk.size() < kStepsInAChunk;
      chunks.push_back(std::move(chunk));
      changed.notify_all();
      changed.wait(lock, [this] { return ended || abandoned || chunks.size() < kChunksAhead; });
      more = !ended && !abandoned;
    }
  }

  // Waits until there are `count` chunks or the source has ended. Rethrows the source's error.
  std::unique_lock<std::mutex> await(std::size_t count) {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return ended || chunks.size() >= count; });
    if (error) {
      std::rethrow_exception(error);
    }
    return lock;
  }

  std::mutex mutex;
  std::condition_variable changed;
  std::deque<std::vector<Step>> chunks;
  std::exception_ptr error;
  bool ended = false;
  bool abandoned = false;
};

Lookahead::Lookahead(std::shared_ptr<Steps> source) : shared_(std::make_shared<Shared>()) {
  start_quiet_thread([shared = shared_, source = std::move(source)] {
    shared->produce(*source);
  }).detach();
  shared_->await(kChunksAhead);
}

Lookahead::~Lookahead() {
  const std::lock_guard lock(shared_->mutex);
  shared_->abandoned = true;
  shared_->changed.notify_all();
}

bool Lookahead::ready() {
  if (taken_ < chunk_.size()) {
    return true;
  }
  const std::lock_guard lock(shared_->mutex);
  return shared_->ended || !shared_->chunks.empty();
}

std::optional<Step> Lookahead::next() {
  if (taken_ == chunk_.size()) {
    const std::unique_lock lock = shared_->await(1);
    if (!shared_->chunks.empty()) {
      chunk_ = std::move(shared_->chunks.front());
      shared_->chunks.pop_front();
      taken_ = 0;
      shared_->changed.notify_all();
    }
  }
  return taken_ < chunk_.size() ? std::optional(chunk_[taken_++]) : std::nullopt;
}

}  // namespace prostore::replay
