#pragma once

#include <map>
#include <vector>

#include "lab/traces/lun_chooser.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// How a trace's devices and addresses become those of a disk.
struct PlacementConfig {
  enum class Oversize { kWrap, kScale, kSkip };

  std::string devices;  // The devices to use, as DEVICE[:LUN],... such as "3,7:1". Empty means all.
  Oversize oversize = Oversize::kWrap;
  Bytes trace_span;  // For kScale: where the trace's highest request ends.

  void declare(Settings& settings);
};

// Reads the whole trace, and returns where the highest request of the selected devices ends. Throws
// InputError.
Bytes measure_span(TraceReader& reader, const PlacementConfig& config, int luns);

// Maps a trace's devices to LUNs and fits its addresses into them. It counts every change that it
// makes, for `notes`.
class Placement {
 public:
  struct Device {
    int number;
    int lun;
    std::size_t index;  // Counts from zero, in the order in which devices were first used.
    std::int64_t requests = 0;
    Bytes last_end{-1};  // Where the device's last request ended, before and after scaling.
    Bytes last_placed_end;
  };

  // Throws InputError if `config.devices` is invalid.
  Placement(const PlacementConfig& config, int luns, Bytes lun_size)
      : Placement(config, std::make_shared<LunChooser>(luns), lun_size) {}
  // Traces that play at the same time share one chooser, so that their devices spread over the
  // LUNs.
  Placement(const PlacementConfig& config, std::shared_ptr<LunChooser> chooser, Bytes lun_size);

  // Changes the record's offset and size to fit a LUN, and returns its device, which names that
  // LUN. The pointer is valid as long as this object. Returns null if the record is to be left out.
  // Throws InputError if the trace has too many devices.
  const Device* place(TraceRecord& record);

  // Returns warnings about what was changed or left out. Call it once the trace has ended.
  std::vector<std::string> notes() const;

 private:
  Device* device_of(const TraceRecord& record);
  int choose_lun(const TraceRecord& record);
  bool scales() const;
  void scale(TraceRecord& record, Device& device) const;
  void wrap(TraceRecord& record);
  std::string describe_devices() const;

  PlacementConfig config_;
  std::shared_ptr<LunChooser> chooser_;
  Bytes lun_size_;
  std::map<int, int> selected_;  // The LUN of each device that the user named.
  std::map<int, Device> devices_;
  int highest_recorded_lun_ = 0;
  std::int64_t unselected_ = 0;
  std::int64_t oversize_ = 0;
  std::int64_t shortened_ = 0;
  Bytes span_;
};

}  // namespace prostore
