#pragma once

#include <cstdint>
#include <optional>

namespace prostore::scsi {

// SAM-5, status codes.
enum class Status : std::uint8_t {
  kGood = 0x00,
  kCheckCondition = 0x02,
  kBusy = 0x08,
  kReservationConflict = 0x18,
  kTaskSetFull = 0x28
};

// How a command ends.
struct Result {
  Status status = Status::kGood;
  std::uint8_t sense_key = 0;
  std::uint16_t sense_code = 0;  // ASC and ASCQ.
  std::optional<std::uint64_t> information;

  bool good() const { return status == Status::kGood; }
  bool operator==(const Result&) const = default;
};

// SPC-4, sense keys and additional sense codes.
inline constexpr Result kGood;
inline constexpr Result kBusy{Status::kBusy};
inline constexpr Result kReserved{Status::kReservationConflict};
inline constexpr Result kQueueFull{Status::kTaskSetFull};
inline constexpr Result kNeedsIntervention{Status::kCheckCondition, 0x02, 0x0403};
inline constexpr Result kWriteError{Status::kCheckCondition, 0x03, 0x0c00};
inline constexpr Result kReadError{Status::kCheckCondition, 0x03, 0x1100};
inline constexpr Result kInternalFailure{Status::kCheckCondition, 0x04, 0x4400};
inline constexpr Result kInvalidOpcode{Status::kCheckCondition, 0x05, 0x2000};
inline constexpr Result kOutOfRange{Status::kCheckCondition, 0x05, 0x2100};
inline constexpr Result kInvalidCdbField{Status::kCheckCondition, 0x05, 0x2400};
inline constexpr Result kInvalidParameter{Status::kCheckCondition, 0x05, 0x2600};
inline constexpr Result kPoweredOn{Status::kCheckCondition, 0x06, 0x2901};
inline constexpr Result kNoSpace{Status::kCheckCondition, 0x07, 0x2707};
inline constexpr Result kAborted{Status::kCheckCondition, 0x0b, 0x0000};
inline constexpr Result kMiscompare{Status::kCheckCondition, 0x0e, 0x1d00};

}  // namespace prostore::scsi
