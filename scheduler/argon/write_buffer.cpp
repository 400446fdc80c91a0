#include "scheduler/argon/write_buffer.h"

namespace prostore {
namespace {

constexpr Duration kLongestWait = 1s;
// Bounds what a flush waits for, when the writes are scattered.
constexpr std::size_t kMostExtents = 128;
// A batch goes out in pieces, so that a time slice can end between them.
constexpr Sectors kLongestWrite = to_sectors(1_MiB);

Unwritten those_in(Extent extent, const std::vector<std::pair<Extent, Unwritten>>& writes) {
  std::vector<Unwritten> found;
  for (const auto& [sectors, unwritten] : writes) {
    if (!sectors.intersection(extent).empty()) {
      found.push_back(unwritten);
    }
  }
  return found.empty() ? nullptr : std::make_shared<std::vector<Unwritten>>(std::move(found));
}

}  // namespace

WriteBuffer::WriteBuffer(Clock& clock, OwnRequests& requests, Accept accept)
    : clock_(clock),
      requests_(requests),
      accept_(std::move(accept)),
      ageing_(clock, [this] { write_old_data(); }) {}

void WriteBuffer::add(const Stream& stream, Request& write, Bytes batch) {
  Buffer& buffer = buffers_[stream];
  buffer.stream = &stream;
  buffer.batch = batch;
  buffer.without_room.push_back(&write);
  admit(buffer);
}

void WriteBuffer::admit(Buffer& buffer) {
  while (!buffer.without_room.empty() && buffer.writing.size() < 2) {
    Request& write = *buffer.without_room.front();
    buffer.without_room.pop_front();
    if (buffer.dirty.empty()) {
      buffer.dirty_since = clock_.now();
    }
    Bytes added = write.extent.bytes();
    Extent joined = write.extent;
    buffer.dirty.erase(write.extent,
                       [&added](Extent part, std::monostate) { added -= part.bytes(); });
    if (const auto before = buffer.dirty.run_at(write.extent.start - Sectors{1})) {
      joined = Extent::between(before->start, joined.end());
    }
    buffer.dirty.assign(joined, {});
    if (write.unwritten) {
      buffer.accepted.emplace_back(write.extent, write.unwritten);
    }
    buffer.dirty_size += added;
    held_ += added;
    accept_(write);
    if (buffer.dirty_size >= buffer.batch || buffer.dirty.size() >= kMostExtents) {
      write_out(buffer);
    }
  }
  if (!buffer.dirty.empty() && !ageing_.running()) {
    ageing_.start_at(buffer.dirty_since + kLongestWait);
  }
}

void WriteBuffer::write_out(Buffer& buffer) {
  std::vector<Extent> writes;
  buffer.dirty.erase({Lba{}, to_sectors(kLargestSize)}, [&writes](Extent run, std::monostate) {
    if (!writes.empty() && writes.back().end() == run.start) {
      run = Extent::between(writes.back().start, run.end());
      writes.pop_back();
    }
    for (Lba next = run.start; next < run.end(); next = next + kLongestWrite) {
      writes.push_back(run.intersection({next, kLongestWrite}));
    }
  });
  if (writes.empty()) {
    return;
  }
  const auto batch = buffer.writing.insert(
      buffer.writing.end(),
      {static_cast<int>(writes.size()), std::exchange(buffer.dirty_size, {})});
  const auto accepted = std::exchange(buffer.accepted, {});
  for (const Extent write : writes) {
    requests_.start(
        Op::kWrite, write, buffer.stream->client,
        [this, &buffer, batch] { on_written(buffer, batch); }, those_in(write, accepted));
  }
}

void WriteBuffer::on_written(Buffer& buffer, std::list<Batch>::iterator batch) {
  if (--batch->writes > 0) {
    return;
  }
  held_ -= batch->size;
  const auto followers = std::move(batch->followers);
  buffer.writing.erase(batch);
  for (const auto& follower : followers) {
    if (follower.use_count() == 1) {
      requests_.pass_on(**follower);
    }
  }
  admit(buffer);
}

void WriteBuffer::write_old_data() {
  Instant oldest = Instant::max();
  for (Buffer& buffer : buffers_) {
    if (buffer.dirty_since + kLongestWait <= clock_.now()) {
      write_out(buffer);
    }
    oldest = buffer.dirty.empty() ? oldest : std::min(oldest, buffer.dirty_since);
  }
  if (oldest != Instant::max()) {
    ageing_.start_at(oldest + kLongestWait);
  }
}

void WriteBuffer::pass_on_when_written(int lun, Request& request) {
  const auto follower = std::make_shared<Request*>(&request);
  for (auto buffer = buffers_.begin(); held_ > Bytes{} && buffer != buffers_.end(); ++buffer) {
    if (buffer->stream != nullptr && buffer->stream->lun == lun) {
      write_out(*buffer);
      for (Batch& batch : buffer->writing) {
        batch.followers.push_back(follower);
      }
    }
  }
  if (follower.use_count() == 1) {
    requests_.pass_on(request);
  }
}

}  // namespace prostore
