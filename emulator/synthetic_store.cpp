#include "emulator/synthetic_store.h"

#include "core/big_endian.h"
#include "core/pages.h"

namespace prostore {
namespace {

// The serial number is at the sector's end, which a torn write never reaches.
constexpr Field kSerial{kSectorSize.count() - 8, 8};

void number_sectors(std::span<std::byte> data, std::uint64_t serial) {
  for (; !data.empty(); data = data.subspan(kSectorSize.count())) {
    kSerial.store(data, serial);
  }
}

}  // namespace

std::span<const std::byte> SyntheticStore::synthesize(Sectors length, bool distinct) {
  synthetic_.resize(to_bytes(length).count());
  number_sectors(synthetic_, distinct ? ++last_serial_ : 0);
  return synthetic_;
}

IoStatus SyntheticStore::read(Lba start, std::span<std::byte> data) {
  std::ranges::fill(data, std::byte{});
  serials_.for_each({start, to_sectors(size_of(data))}, [&](Extent part, std::uint64_t serial) {
    number_sectors(slice(data, start, part), serial);
  });
  return IoStatus::kOk;
}

IoStatus SyntheticStore::write(Lba start, std::span<const std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  const auto serial_at = [&](Lba lba) {
    return kSerial.load(slice(data, start, {lba, Sectors{1}}));
  };
  serials_.erase(extent);
  for (Extent run{start, {}}; run.end() < extent.end(); run = {run.end(), {}}) {
    const std::uint64_t serial = serial_at(run.start);
    while (run.end() < extent.end() && serial_at(run.end()) == serial) {
      run.length += Sectors{1};
    }
    if (serial != 0) {
      serials_.assign(run, serial);
    }
  }
  return IoStatus::kOk;
}

IoStatus SyntheticStore::discard(Extent extent) {
  serials_.erase(extent);
  return IoStatus::kOk;
}

}  // namespace prostore
