#pragma once

#include <algorithm>
#include <chrono>
#include <compare>
#include <cstdint>

namespace prostore {

using namespace std::chrono_literals;

class Clock;
using Duration = std::chrono::nanoseconds;
using Instant = std::chrono::time_point<Clock, Duration>;

// An amount that adds only to amounts of the same unit.
template <class Unit>
class Quantity {
 public:
  constexpr Quantity() = default;
  constexpr explicit Quantity(std::int64_t count) : count_(count) {}

  constexpr std::int64_t count() const { return count_; }
  constexpr auto operator<=>(const Quantity&) const = default;

  constexpr Quantity operator+(Quantity other) const { return Quantity{count_ + other.count_}; }
  constexpr Quantity operator-(Quantity other) const { return Quantity{count_ - other.count_}; }
  constexpr Quantity operator%(Quantity other) const { return Quantity{count_ % other.count_}; }
  constexpr Quantity operator*(std::int64_t factor) const { return Quantity{count_ * factor}; }
  constexpr Quantity operator/(std::int64_t divisor) const { return Quantity{count_ / divisor}; }
  constexpr std::int64_t operator/(Quantity other) const { return count_ / other.count_; }
  constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
  constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }

  constexpr bool is_multiple_of(Quantity step) const { return count_ % step.count_ == 0; }
  constexpr Quantity round_down(Quantity step) const { return *this - *this % step; }
  constexpr Quantity round_up(Quantity step) const {
    return (*this + step - Quantity{1}).round_down(step);
  }

 private:
  std::int64_t count_ = 0;
};

using Bytes = Quantity<struct ByteUnit>;
// A sector is always 512 bytes, whatever block size a LUN presents.
using Sectors = Quantity<struct SectorUnit>;

constexpr Bytes operator""_KiB(unsigned long long count) { return Bytes(count << 10); }
constexpr Bytes operator""_MiB(unsigned long long count) { return Bytes(count << 20); }
constexpr Bytes operator""_GiB(unsigned long long count) { return Bytes(count << 30); }

inline constexpr Bytes kSectorSize{512};
inline constexpr Bytes kPageSize = 4_KiB;
// 1 EiB: above any disk, and small enough that sums of sizes cannot overflow.
inline constexpr Bytes kLargestSize{std::int64_t{1} << 60};
// The limit of a setting that may last as long as any run.
inline constexpr Duration kYear = 8760h;

constexpr Bytes to_bytes(Sectors sectors) { return kSectorSize * sectors.count(); }
constexpr Sectors to_sectors(Bytes bytes) { return Sectors{bytes / kSectorSize}; }

template <class Buffer>
constexpr Bytes size_of(const Buffer& buffer) {
  return Bytes(buffer.size());
}

constexpr double to_microseconds(Duration duration) {
  return std::chrono::duration<double, std::micro>(duration).count();
}
constexpr double to_milliseconds(Duration duration) {
  return std::chrono::duration<double, std::milli>(duration).count();
}
constexpr double to_seconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}
constexpr Duration scaled(Duration duration, double factor) {
  return std::chrono::duration_cast<Duration>(duration * factor);
}
// How long `size` takes at `rate` bytes a second. A rate of zero is no limit.
constexpr Duration time_at(Bytes rate, Bytes size) {
  return rate == Bytes{} ? 0s : scaled(1s, double(size.count()) / double(rate.count()));
}

// The address of a sector.
class Lba {
 public:
  constexpr Lba() = default;
  constexpr explicit Lba(std::int64_t number) : number_(number) {}
  static constexpr Lba at(Bytes offset) { return Lba{offset / kSectorSize}; }

  constexpr std::int64_t number() const { return number_; }
  constexpr Bytes offset() const { return kSectorSize * number_; }
  constexpr auto operator<=>(const Lba&) const = default;

  constexpr Lba operator+(Sectors length) const { return Lba{number_ + length.count()}; }
  constexpr Lba operator-(Sectors length) const { return Lba{number_ - length.count()}; }
  constexpr Sectors operator-(Lba other) const { return Sectors{number_ - other.number_}; }

 private:
  std::int64_t number_ = 0;
};

// Consecutive sectors.
struct Extent {
  Lba start;
  Sectors length;

  // Empty when `end` is not after `start`.
  static constexpr Extent between(Lba start, Lba end) {
    return {start, std::max(end - start, Sectors{})};
  }
  // The sectors that hold any of these bytes.
  static constexpr Extent covering(Bytes offset, Bytes size) {
    return between(Lba::at(offset), Lba::at((offset + size).round_up(kSectorSize)));
  }

  constexpr Lba end() const { return start + length; }
  constexpr Bytes bytes() const { return to_bytes(length); }
  constexpr bool empty() const { return length == Sectors{}; }
  constexpr bool contains(Lba lba) const {
    // Without a sign, a sector before the start is far past the end, so one comparison will do.
    return static_cast<std::uint64_t>((lba - start).count()) <
           static_cast<std::uint64_t>(length.count());
  }
  constexpr bool contains(Extent other) const {
    return start <= other.start && other.end() <= end();
  }
  constexpr Extent intersection(Extent other) const {
    return between(std::max(start, other.start), std::min(end(), other.end()));
  }
  constexpr bool operator==(const Extent&) const = default;
};

}  // namespace prostore
