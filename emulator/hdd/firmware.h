#pragma once

#include <string>

#include "core/settings.h"

namespace prostore {

enum class QueuePolicy { kFcfs, kSptf, kSstf, kCLook };
// The boundary at which read-ahead stops, if it gets that far.
enum class ReadAheadStop { kNone, kTrack, kNextTrack, kCylinder };
// Which sectors before a read's first are buffered too.
enum class ReadBehind { kNone, kPassing, kTrack };
// What a write does to the track buffer.
enum class BufferedWrites { kBypass, kSeparate, kShared, kClear };

// The part of a drive that can be changed while it runs.
struct Firmware {
  Bytes read_ahead = 256_KiB;
  ReadAheadStop read_ahead_stop = ReadAheadStop::kNone;
  bool read_ahead_on_hit = true;
  bool read_ahead_at_random = true;
  bool keeps_read_data = true;
  ReadBehind read_behind = ReadBehind::kNone;
  bool partial_hits = true;
  BufferedWrites buffered_writes = BufferedWrites::kBypass;
  double read_watermark = 0;
  double write_watermark = 0;
  bool zero_latency_reads = false;
  bool zero_latency_writes = false;

  bool write_cache = false;
  Bytes write_cache_size = 4_MiB;
  int write_cache_entries = 64;
  int write_cache_window = 64;
  Duration write_cache_entry_time{};
  Duration write_cache_idle_wait{};
  Duration write_cache_deadline = 30s;
  Duration write_cache_flush_time{};
  Bytes log_largest_write;  // Zero: the drive has no log.
  Duration log_append_time{};
  Duration log_write_time{};

  int queue_depth = 32;
  QueuePolicy queue_policy = QueuePolicy::kSptf;
  double queue_ageing = 0.01;
  Duration queue_deadline = 2s;
  Duration queue_turn{};

  Duration standby_after{};  // Zero: never.

  void declare(Settings& settings, const std::string& prefix);
};

}  // namespace prostore
