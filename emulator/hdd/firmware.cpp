#include "emulator/hdd/firmware.h"

namespace prostore {

void Firmware::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "buffer.read-ahead", read_ahead, {Bytes{}, 1_GiB},
                   "How far the drive reads on after a read");
  settings.declare_choice(prefix + "buffer.read-ahead-stop", read_ahead_stop,
                          {"none", "track", "next-track", "cylinder"},
                          "Where read-ahead ends early: none, track, next-track or cylinder");
  settings.declare(prefix + "buffer.read-ahead-on-hit", read_ahead_on_hit,
                   "A buffer hit keeps its stream's read-ahead going");
  settings.declare(prefix + "buffer.read-ahead-at-random", read_ahead_at_random,
                   "Read ahead also after a read that does not continue the one before");
  settings.declare(prefix + "buffer.keeps-read-data", keeps_read_data,
                   "Sectors stay in the buffer once they have been sent");
  settings.declare_choice(prefix + "buffer.read-behind", read_behind, {"none", "passing", "track"},
                          "Earlier sectors that a read buffers too: none, passing or track");
  settings.declare(prefix + "buffer.partial-hits", partial_hits,
                   "A read that starts in the buffer reads only the rest");
  settings.declare_choice(prefix + "buffer.writes", buffered_writes,
                          {"bypass", "separate", "shared", "clear"},
                          "What a write does to the buffer: bypass, separate, shared or clear");
  settings.declare(prefix + "buffer.read-watermark", read_watermark, {0, 1},
                   "Share of a read that is buffered before the bus starts");
  settings.declare(prefix + "buffer.write-watermark", write_watermark, {0, 1},
                   "Share of a write that is buffered before the head starts");
  settings.declare(prefix + "zero-latency.reads", zero_latency_reads,
                   "Read a track's sectors in the order that they pass");
  settings.declare(prefix + "zero-latency.writes", zero_latency_writes,
                   "Write a track's sectors in the order that they pass");
  settings.declare(prefix + "write-cache.enabled", write_cache,
                   "Acknowledge writes before they reach the media");
  settings.declare(prefix + "write-cache.size", write_cache_size, {4_KiB, 4_GiB},
                   "Data that the write cache holds");
  settings.declare(prefix + "write-cache.entries", write_cache_entries, {1, 65536},
                   "Separate writes that the write cache holds");
  settings.declare(prefix + "write-cache.window", write_cache_window, {1, 1024},
                   "Cached writes nearest to the head, among which it picks the next");
  settings.declare(prefix + "write-cache.entry-time", write_cache_entry_time, {0s, 1s},
                   "Controller time to make an entry in the write cache, one at a time");
  settings.declare(prefix + "write-cache.idle-wait", write_cache_idle_wait, {0s, 1min},
                   "Time without a command after which cached writes go to the media");
  settings.declare(prefix + "write-cache.deadline", write_cache_deadline, {1ms, 1h},
                   "Age at which a cached write goes to the media, however busy the drive is");
  settings.declare(prefix + "write-cache.flush-time", write_cache_flush_time, {0s, 1s},
                   "Added to a flush that follows a cached write");
  settings.declare(prefix + "write-cache.log.largest-write", log_largest_write, {Bytes{}, 4_GiB},
                   "Largest write that a flush appends to a log on the platters; 0 is no log");
  settings.declare(prefix + "write-cache.log.append-time", log_append_time, {0s, 1s},
                   "Time to reach the log and commit a record");
  settings.declare(prefix + "write-cache.log.write-time", log_write_time, {0s, 1s},
                   "Added to that for each write in the record");
  settings.declare(prefix + "queue.depth", queue_depth, {1, 1024},
                   "Commands that the drive accepts at once");
  settings.declare_choice(prefix + "queue.policy", queue_policy, {"fcfs", "sptf", "sstf", "c-look"},
                          "The order of queued commands: fcfs, sstf, c-look or sptf");
  settings.declare(prefix + "queue.ageing", queue_ageing, {0, 1},
                   "Share of its wait that sptf takes off a command's positioning time");
  settings.declare(prefix + "queue.deadline", queue_deadline, {1ms, 1h},
                   "Wait after which a command, a flush or a write without room is served first");
  settings.declare(prefix + "queue.turn", queue_turn, {0s, 1h},
                   "How long commands come first once a busy write cache has starved one; with 0, "
                   "the two compete by positioning time");
  settings.declare(prefix + "power.standby-after", standby_after, {0s, 24h},
                   "Time without a media access after which the platters stop; 0 is never");
}

}  // namespace prostore
