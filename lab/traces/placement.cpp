#include "lab/traces/placement.h"

#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <set>

#include "core/error.h"

namespace prostore {
namespace {

using Oversize = PlacementConfig::Oversize;

// Each device gets its own histograms, so their number is limited to bound memory.
constexpr std::size_t kMostPlacedDevices = 1024;

std::string gigabytes(Bytes size) { return fmt::format("{:.4g} GB", double(size.count()) / 1e9); }

std::map<int, int> parse_selection(const std::string& list, int luns) {
  std::map<int, int> selected;
  for (const auto& item : absl::StrSplit(list, ',', absl::SkipWhitespace())) {
    const std::string_view text(item.data(), item.size());
    const std::size_t colon = text.find(':');
    const int device = parse<int>(text.substr(0, colon));
    const int lun = colon == std::string_view::npos ? int(std::ssize(selected) % luns) + 1
                                                    : parse<int>(text.substr(colon + 1));
    if (lun < 1 || lun > luns) {
      throw InputError(
          fmt::format("there is no LUN {}; choose from 1 to {}, or raise --luns", lun, luns));
    }
    if (!selected.emplace(device, lun).second) {
      throw InputError(fmt::format("device {} is listed twice; keep one of them", device));
    }
  }
  return selected;
}

}  // namespace

void PlacementConfig::declare(Settings& settings) {
  settings.declare("devices", devices,
                   "The trace's devices to use, as DEVICE[:LUN],... (default: all)");
  settings.declare_choice("oversize", oversize, {"wrap", "scale", "skip"},
                          "For a trace that is larger than its LUN: wrap, scale or skip");
  settings.declare("trace-span", trace_span, {Bytes{}, kLargestSize},
                   "The size to scale from (default: found by reading the trace twice)");
}

Bytes measure_span(TraceReader& reader, const PlacementConfig& config, int luns) {
  Placement unchanged({.devices = config.devices}, luns, kLargestSize);
  Bytes span;
  while (std::optional<TraceRecord> record = reader.next()) {
    if (unchanged.place(*record) != nullptr) {
      span = std::max(span, record->offset + record->size);
    }
  }
  return span;
}

Placement::Placement(const PlacementConfig& config, std::shared_ptr<LunChooser> chooser,
                     Bytes lun_size)
    : config_(config),
      chooser_(std::move(chooser)),
      lun_size_(lun_size),
      selected_(with_error_context(
          "devices", [&] { return parse_selection(config.devices, chooser_->luns()); })) {}

const Placement::Device* Placement::place(TraceRecord& record) {
  Device* device = device_of(record);
  if (device == nullptr) {
    ++unselected_;
    return nullptr;
  }
  if (record.op == Op::kFlush) {  // It has no address, and does not break a sequential run.
    ++device->requests;
    return device;
  }
  span_ = std::max(span_, record.offset + record.size);
  if (scales()) {
    scale(record, *device);
  }
  if (record.offset + record.size > lun_size_) {
    ++oversize_;
    if (config_.oversize == Oversize::kSkip) {
      return nullptr;
    }
    wrap(record);
  }
  ++device->requests;
  return device;
}

Placement::Device* Placement::device_of(const TraceRecord& record) {
  const int number = record.device;
  if (const auto known = devices_.find(number); known != devices_.end()) {
    return &known->second;
  }
  if (!selected_.empty() && !selected_.contains(number)) {
    return nullptr;
  }
  if (devices_.size() == kMostPlacedDevices) {
    throw InputError(fmt::format("the trace has over {} devices; choose among them with --devices",
                                 kMostPlacedDevices));
  }
  const int lun = choose_lun(record);
  return &devices_.emplace(number, Device{number, lun, devices_.size()}).first->second;
}

// A recording's LUNs keep their numbers, unless the user has given devices LUNs of their own.
int Placement::choose_lun(const TraceRecord& record) {
  if (record.device_is_lun && config_.devices.find(':') == std::string::npos) {
    highest_recorded_lun_ = std::max(highest_recorded_lun_, record.device);
    return chooser_->take(record.device);
  }
  return selected_.empty() ? chooser_->take_next() : chooser_->take(selected_.at(record.device));
}

bool Placement::scales() const {
  return config_.oversize == Oversize::kScale && config_.trace_span > lun_size_;
}

// A sequential run is kept contiguous. If its requests were scaled one by one, they would overlap
// and hit the drive's buffer.
void Placement::scale(TraceRecord& record, Device& device) const {
  const Bytes end = record.offset + record.size;
  const auto shrink = [this](Bytes offset) {
    return Bytes(static_cast<std::int64_t>(static_cast<__int128>(offset.count()) *
                                           lun_size_.count() / config_.trace_span.count()))
        .round_down(kPageSize);
  };
  // A trim covers a region, which shrinks with the addresses. At its full size it would reach data
  // that the trace goes on to use.
  if (record.op == Op::kDiscard) {
    record.offset = shrink(record.offset);
    record.size = std::max(shrink(end) - record.offset, std::min(record.size, kPageSize));
    return;
  }
  record.offset = record.offset == device.last_end
                      ? device.last_placed_end
                      : shrink(record.offset) + record.offset % kPageSize;
  device.last_end = end;
  device.last_placed_end = record.offset + record.size;
}

// A request stays in one piece, so one that would straddle the end moves back. A trim is cut at the
// end instead: moved back, it would discard data that it never covered.
void Placement::wrap(TraceRecord& record) {
  const Bytes room = lun_size_ - (record.op == Op::kDiscard ? record.offset % lun_size_ : Bytes{});
  shortened_ += record.size > room ? 1 : 0;
  record.size = std::min(record.size, room);
  record.offset = std::min(record.offset % lun_size_, lun_size_ - record.size);
}

std::vector<std::string> Placement::notes() const {
  std::vector<std::string> notes;
  if (unselected_ > 0) {
    notes.push_back(
        fmt::format("left out {} requests of devices other than {}", unselected_, config_.devices));
  }
  for (const auto& [number, lun] : selected_) {
    if (!devices_.contains(number)) {
      notes.push_back(fmt::format("it has no device {}", number));
    }
  }
  if (devices_.size() > 1) {
    notes.push_back(describe_devices());
  }
  if (scales()) {
    notes.push_back(fmt::format("scaled its addresses from {} to the LUN's {}",
                                gigabytes(config_.trace_span), gigabytes(lun_size_)));
  }
  if (oversize_ > 0) {
    notes.push_back(fmt::format(
        "{} {} requests that ran past the LUN's {}, as the trace reaches {}; use a larger disk, or "
        "choose with --oversize wrap, scale or skip",
        config_.oversize == Oversize::kSkip ? "skipped" : "wrapped", oversize_,
        gigabytes(lun_size_), gigabytes(span_)));
  }
  if (shortened_ > 0) {
    notes.push_back(fmt::format("cut {} requests down to fit the LUN", shortened_));
  }
  return notes;
}

std::string Placement::describe_devices() const {
  std::set<int> luns;
  std::int64_t requests = 0;
  for (const auto& [number, device] : devices_) {
    luns.insert(device.lun);
    requests += device.requests;
  }
  if (luns.size() == devices_.size()) {
    return fmt::format("its {} devices each have a LUN of their own", devices_.size());
  }
  return fmt::format(
      "its {} devices, with {} requests, share the addresses of {} LUN{}; choose among them with "
      "--devices, or, except in a replay, give each its own with --luns {}",
      devices_.size(), requests, luns.size(), luns.size() == 1 ? "" : "s",
      std::max<std::size_t>(devices_.size(), highest_recorded_lun_));
}

}  // namespace prostore
