#pragma once

#include <map>
#include <vector>

#include "lab/traces/lun_chooser.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// How a trace's devices and addresses become those of a disk.
struct PlacementConfig {
  enum class Oversize { kWrap, kScale, kSkip };

  std::string devices;  // "3,7:1". Empty: all of them.
  Oversize oversize = Oversize::kWrap;
  Bytes trace_span;  // For kScale: where the trace's highest request ends.

  void declare(Settings& settings);
};

// Reads the whole trace, to find the `trace_span` of the selected devices. Throws InputError.
Bytes measure_span(TraceReader& reader, const PlacementConfig& config, int luns);

// Puts a trace's requests on LUNs, and keeps count of all that it had to change.
class Placement {
 public:
  struct Device {
    int number;
    int lun;
    std::size_t index;  // Counts from zero, in the order in which devices were first used.
    std::int64_t requests = 0;
    Bytes last_end{-1};  // Of its last request, in the trace and as placed.
    Bytes last_placed_end;
  };

  // Throws InputError.
  Placement(const PlacementConfig& config, int luns, Bytes lun_size)
      : Placement(config, std::make_shared<LunChooser>(luns), lun_size) {}
  // Traces that play side by side share one chooser.
  Placement(const PlacementConfig& config, std::shared_ptr<LunChooser> chooser, Bytes lun_size);

  // Moves the record into its LUN. Null if it is left out. Throws InputError.
  const Device* place(TraceRecord& record);

  // For the user, once the trace has ended.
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
