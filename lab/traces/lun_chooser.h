#pragma once

#include <algorithm>
#include <vector>

namespace prostore {

// Chooses a LUN for each device of the traces that play on one disk. LUNs count from 1.
class LunChooser {
 public:
  explicit LunChooser(int luns) : devices_(luns) {}

  int luns() const { return int(devices_.size()); }

  // Assigns a device to the lowest of the LUNs that have the fewest devices, and returns that LUN.
  int take_next() { return take(int(std::ranges::min_element(devices_) - devices_.begin()) + 1); }

  // Assigns a device to `lun`, and returns it. If the disk lacks that LUN, it uses the highest of
  // those that have the fewest devices, which is the least likely to be asked for later.
  int take(int lun) {
    if (lun > luns()) {
      lun = int(devices_.rend() - std::min_element(devices_.rbegin(), devices_.rend()));
    }
    ++devices_[lun - 1];
    return lun;
  }

 private:
  std::vector<int> devices_;  // The number of devices on each LUN.
};

}  // namespace prostore
