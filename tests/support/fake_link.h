#pragma once

#include <deque>

#include "core/pages.h"
#include "initiator_shim/block_link.h"
#include "tests/support/helpers.h"

namespace prostore {

// A LUN in a byte array, whose commands act and complete only when the test says.
class FakeLink final : public BlockLink {
 public:
  struct Command {
    Op op;
    Extent extent;
    Cause cause;
    std::function<void()> act;
    Done done;
  };

  explicit FakeLink(Bytes size, Bytes block = kSectorSize)
      : bytes(filled(size, 0)), lun_{.size = size, .block_size = block, .can_discard = true} {}

  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override {
    const Extent extent{start, to_sectors(size_of(data))};
    add({Op::kRead, extent, cause,
         [this, extent, data] { std::ranges::copy(slice(bytes, Lba{}, extent), data.begin()); },
         std::move(done)});
  }
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override {
    const Extent extent{start, to_sectors(size_of(data))};
    add({Op::kWrite, extent, cause,
         [this, extent, data] { std::ranges::copy(data, slice(bytes, Lba{}, extent).begin()); },
         std::move(done)});
  }
  void flush(Done done) override {
    add({Op::kFlush, {}, Cause::kDemand, [] {}, std::move(done)});
  }
  void discard(Extent extent, Done done) override {
    add({Op::kDiscard, extent, Cause::kDemand,
         [this, extent] { std::ranges::fill(slice(bytes, Lba{}, extent), std::byte{}); },
         std::move(done)});
  }
  // It is pending as a read of nothing.
  void check(std::span<const PushedExtent> extents, Done done) override {
    checked.assign(extents.begin(), extents.end());
    add({Op::kRead, {}, Cause::kDemand, [] {}, std::move(done)});
  }

  // The data moves now, and the completion comes later.
  void act(std::size_t index) {
    std::exchange(pending[index].act, [] {})();
  }
  void complete(std::size_t index, std::errc error = {}) {
    if (error == std::errc{}) {
      act(index);
    }
    const Done done = std::move(pending[index].done);
    pending.erase(pending.begin() + static_cast<std::ptrdiff_t>(index));
    done(error == std::errc{} ? std::error_code{} : std::make_error_code(error));
  }
  void complete_all() {
    while (!pending.empty()) {
      complete(0);
    }
  }

  std::vector<Extent> pending_extents() const {
    std::vector<Extent> extents;
    for (const Command& command : pending) {
      extents.push_back(command.extent);
    }
    return extents;
  }

  Buffer bytes;
  std::deque<Command> pending;
  std::vector<PushedExtent> checked;  // By the last check.

 private:
  void add(Command command) {
    EXPECT_TRUE(command.extent.start.offset().is_multiple_of(lun_.block_size) &&
                command.extent.bytes().is_multiple_of(lun_.block_size) &&
                command.extent.end().offset() <= lun_.size)
        << command.extent;
    pending.push_back(std::move(command));
  }

  LunInfo lun_;
};

}  // namespace prostore
