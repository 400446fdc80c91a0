#include "initiator_shim/lun_file.h"

#include <utility>

namespace prostore {

void LunFile::write(Bytes offset, std::span<const std::byte> data, Mode mode, Done done) {
  change(
      mode, [&](Done written) { disk_.write(offset, data, std::move(written)); }, std::move(done));
}

void LunFile::discard(Bytes offset, Bytes size, Mode mode, Done done) {
  change(
      mode, [&](Done zeroed) { disk_.discard(offset, size, std::move(zeroed)); }, std::move(done));
}

void LunFile::change(Mode mode, const std::function<void(Done)>& start, Done done) {
  if (disk_.lun().read_only || closed_) {
    done(std::make_error_code(disk_.lun().read_only ? std::errc::read_only_file_system
                                                    : std::errc::io_error));
    return;
  }
  ++changes_in_flight_;
  const Done finish = [this, done = std::move(done)](std::error_code error) {
    done(error);
    --changes_in_flight_;
    sync_if_closing();
  };
  start([this, mode, finish](std::error_code error) {
    if (error || mode == Mode::kBuffered) {
      finish(error);
    } else {
      disk_.sync(finish);
    }
  });
}

void LunFile::close(Done done) {
  closed_ = true;
  on_closed_ = std::move(done);
  sync_if_closing();
}

// Closing fails after any loss of data, even one that a program's sync has already reported.
void LunFile::sync_if_closing() {
  if (on_closed_ && changes_in_flight_ == 0) {
    disk_.sync([this, done = std::exchange(on_closed_, nullptr)](std::error_code error) {
      done(!error && disk_.has_lost_data() ? std::make_error_code(std::errc::io_error) : error);
    });
  }
}

}  // namespace prostore
