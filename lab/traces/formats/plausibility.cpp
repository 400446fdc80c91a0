#include "lab/traces/formats/plausibility.h"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <set>

#include "core/error.h"
#include "lab/traces/formats/operation.h"

namespace prostore {
namespace {

using Role = TraceField::Role;

// With fewer rows, a pattern in the values may well be chance.
constexpr std::size_t kRowsForAPattern = 16;
constexpr double kSectorBytes = 512;
constexpr double kLargestUsualRequest = 1 << 20;  // In bytes, as are the next two.
constexpr double kLargestBelievableRequest = 64 << 20;
constexpr double kLargestBelievableDisk = 0x1p45;

std::size_t distinct(const std::vector<double>& values) {
  return std::set(values.begin(), values.end()).size();
}

double greatest(const std::vector<double>& values) {
  return values.empty() ? 0 : std::ranges::max(values);
}

double mean_of(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end()) /
         double(std::max<std::size_t>(values.size(), 1));
}

std::size_t steps_back(const std::vector<double>& values) {
  std::size_t count = 0;
  for (std::size_t index = 1; index < values.size(); ++index) {
    count += values[index] < values[index - 1] ? 1 : 0;
  }
  return count;
}

class Evidence {
 public:
  Evidence(TableLayout& layout, const std::vector<Heading>& header, const RowSample& sample)
      : layout_(layout), header_(header), sample_(sample) {}

  void check() {
    const bool guessed_places = layout_.format != nullptr && layout_.format->has_common_shape;
    if (guessed_places) {
      check_devices();
      check_flags();
    }
    check_units();
    if (guessed_places) {
      check_sizes();
    }
  }

 private:
  std::size_t column(Role role) const { return column_of(layout_.fields, role).value(); }
  std::vector<double> values(Role role) const { return sample_.numbers(column(role)); }
  const TraceField& field(Role role) const { return layout_.fields[column(role)]; }

  TraceField heading(Role role) const {
    return column(role) < header_.size() ? header_[column(role)].field : TraceField{};
  }
  bool is_assumed(Role role, std::string_view unit) const {
    return field(role).unit == unit && heading(role).unit.empty();
  }

  void refuse_if(bool unbelievable, Role role, std::string_view what) const {
    if (unbelievable && heading(role).role == Role::kSkipped) {
      throw InputError(fmt::format(
          "the rows have the shape of {0}, but column {1} does not look like {2}; name the columns "
          "with --fields, as in --fields {3}, or insist with --format {0}",
          layout_.format->name, column(role) + 1, what, kExampleFields));
    }
  }

  // Rejects a device column that looks like something else. Offsets and latencies are large and
  // seldom repeat; timestamps rise, and may be dates.
  void check_devices() const {
    constexpr double kMostUsualDevices = 4096;
    constexpr double kLargestKernelDevice = 1 << 29;  // Its major number is under 512.
    const std::vector<double> devices = values(Role::kDevice);
    const std::size_t count = distinct(devices);
    const bool scattered =
        count > 2 && 2 * count > devices.size() && greatest(devices) > kMostUsualDevices;
    const bool rising = devices.size() >= kRowsForAPattern && count > 1 &&
                        steps_back(devices) == 0 &&
                        3 * steps_back(values(Role::kTime)) > devices.size();
    refuse_if(scattered || rising || greatest(devices) > kLargestKernelDevice, Role::kDevice,
              "devices' numbers");
  }

  void check_flags() const {
    constexpr std::uint32_t kUsualFlags = 0x6000'03ff;  // DiskSim's are in the low and top bits.
    constexpr std::size_t kMostUsualCombinations = 32;
    const auto is_unknown = [](std::string_view cell) {
      return (hexadecimal_in(cell).value_or(0) & ~kUsualFlags) != 0;
    };
    refuse_if(field(Role::kOp).unit == "flags" &&
                  (share_of(sample_.cells(column(Role::kOp)), is_unknown) > 0.5 ||
                   distinct(values(Role::kOp)) > kMostUsualCombinations),
              Role::kOp, "flags for reads and writes");
  }

  // Rejects a size column that looks like ops (only zeros and ones) or like offsets (huge numbers).
  void check_sizes() const {
    const std::vector<double> sizes = values(Role::kSize);
    const double unit = double(size_unit_of(field(Role::kSize)).count());
    const auto is_huge = [unit](double size) { return size * unit > kLargestBelievableRequest; };
    const bool binary = greatest(sizes) == 1 && distinct(sizes) == 2;
    refuse_if(binary || (distinct(sizes) > 2 && share_of(sizes, is_huge) > 0.5), Role::kSize,
              "requests' sizes");
  }

  void check_units() {
    const std::vector<double> offsets = values(Role::kOffset);
    const std::vector<double> sizes = values(Role::kSize);
    const bool sizes_may_be_bytes =
        is_assumed(Role::kSize, "sectors") && are_multiples_of_512(sizes);
    const bool offsets_may_be_bytes =
        is_assumed(Role::kOffset, "sectors") && are_multiples_of_512(offsets);
    const bool many_offsets = distinct(offsets) >= kRowsForAPattern;
    TraceFields other = layout_.fields;
    if (sizes_may_be_bytes) {
      other[column(Role::kSize)].unit = "bytes";
    }
    if (offsets_may_be_bytes) {
      other[column(Role::kOffset)].unit = "bytes";
    }
    const bool beyond_disks = greatest(offsets) * kSectorBytes > kLargestBelievableDisk;
    if ((sizes_may_be_bytes && mean_of(sizes) * kSectorBytes > kLargestUsualRequest) ||
        ((sizes_may_be_bytes || offsets_may_be_bytes) && beyond_disks &&
         is_assumed(Role::kOffset, "sectors"))) {
      refuse_both_readings(other);
    }
    if (sizes_may_be_bytes || (offsets_may_be_bytes && many_offsets)) {
      layout_.notes.push_back(fmt::format(
          "its {} are multiples of 512, and were read as sectors; if they are bytes, give "
          "--fields={}",
          sizes_may_be_bytes ? "sizes" : "offsets", list_of(other)));
    }
    const auto is_unaligned = [](double offset) { return std::fmod(offset, kSectorBytes) != 0; };
    if (is_assumed(Role::kOffset, "bytes") && many_offsets && are_multiples_of_512(sizes) &&
        share_of(offsets, is_unaligned) > 0.5) {
      other[column(Role::kOffset)].unit = "sectors";
      layout_.notes.push_back(fmt::format(
          "most of its offsets are not multiples of 512; if they count sectors, give --fields={}",
          list_of(other)));
    }
  }

  std::string describe(const TraceFields& fields) const {
    const auto in_bytes = [&](Role role, double value) {
      return value * double(size_unit_of(fields[column(role)]).count());
    };
    return fmt::format("requests of {:.1f} KiB on average within {:.1f} GB",
                       in_bytes(Role::kSize, mean_of(values(Role::kSize))) / 1024,
                       in_bytes(Role::kOffset, greatest(values(Role::kOffset))) / 1e9);
  }

  [[noreturn]] void refuse_both_readings(const TraceFields& in_bytes) const {
    const bool as_published =
        layout_.format != nullptr && list_of(layout_.fields) == layout_.format->fields;
    throw InputError(
        fmt::format("its numbers may count bytes or sectors; give --fields={} for {}, or {} for {}",
                    list_of(in_bytes), describe(in_bytes),
                    as_published ? fmt::format("--format {}", layout_.format->name)
                                 : "--fields=" + list_of(layout_.fields),
                    describe(layout_.fields)));
  }

  TableLayout& layout_;
  const std::vector<Heading>& header_;
  const RowSample& sample_;
};

}  // namespace

void check_plausibility(TableLayout& layout, const std::vector<Heading>& header,
                        const RowSample& sample) {
  Evidence(layout, header, sample).check();
}

}  // namespace prostore
