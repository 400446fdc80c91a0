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
    std::vector<PushedExtent> checked;
    bool is_due = true;  // It has not acted since it was last sent.
    bool has_acted = false;
  };

  explicit FakeLink(Bytes size, Bytes block = kSectorSize)
      : bytes(filled(size, 0)),
        durable(bytes),
        lun_{.size = size, .block_size = block, .can_discard = true} {}

  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override {
    const Extent extent{start, to_sectors(size_of(data))};
    add({Op::kRead, extent, cause,
         [this, extent, data] { copy_bytes(slice(bytes, Lba{}, extent), data); }, std::move(done)});
  }
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override {
    const Extent extent{start, to_sectors(size_of(data))};
    add({Op::kWrite, extent, cause,
         [this, extent, data] { copy_bytes(data, slice(bytes, Lba{}, extent)); }, std::move(done)});
  }
  void write_through(Lba /*start*/, std::span<const std::byte> /*data*/, Done /*done*/) override {
    ADD_FAILURE() << "a shim writes with FUA";
  }
  void flush(Done done) override {
    add({Op::kFlush, {}, Cause::kDemand, [this] { durable = bytes; }, std::move(done)});
  }
  void discard(Extent extent, Done done) override {
    add({Op::kDiscard, extent, Cause::kDemand,
         [this, extent] { std::ranges::fill(slice(bytes, Lba{}, extent), std::byte{}); },
         std::move(done)});
  }
  // It is pending as a read of nothing.
  void check(std::span<const PushedExtent> extents, Done done) override {
    checked.assign(extents.begin(), extents.end());
    add({Op::kRead, {}, Cause::kDemand, [] {}, std::move(done), checked});
  }

  // The data moves now, and the completion comes later.
  void act(std::size_t index) {
    Command& command = pending[index];
    if (std::exchange(command.is_due, false)) {
      command.has_acted = true;
      command.act();
      if (command.op == Op::kWrite || command.op == Op::kDiscard) {
        on_change(command.extent);
      }
    }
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

  // As after a new login: each command that has no answer acts again.
  void send_pending_again() {
    for (Command& command : pending) {
      command.is_due = true;
    }
  }
  void lose_cache() {
    bytes = durable;
    send_pending_again();
  }

  std::vector<Extent> pending_extents() const {
    std::vector<Extent> extents;
    extents.reserve(pending.size());
    for (const Command& command : pending) {
      extents.push_back(command.extent);
    }
    return extents;
  }

  Buffer bytes;
  Buffer durable;  // As they were at the last flush.
  std::function<void(Extent)> on_change = [](Extent /*extent*/) {};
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
