#include "lab/traces/conversion.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

#include <ostream>

#include "lab/traces/byte_source.h"
#include "lab/traces/formats/iolog_writer.h"
#include "lab/traces/formats/msr_writer.h"
#include "lab/traces/open_loop.h"
#include "lab/traces/scaling.h"

namespace prostore {
namespace {

// Equals Placement's limit on devices, so that by default no two devices share a LUN.
constexpr int kMostLuns = 1024;

std::unique_ptr<TraceWriter> make_writer(const Conversion& conversion, std::ostream& out) {
  if (conversion.to == Conversion::Format::kMsr) {
    return std::make_unique<MsrWriter>(out);
  }
  return std::make_unique<IologWriter>(out,
                                       conversion.target.empty() ? "device-{}" : conversion.target);
}

}  // namespace

void Conversion::declare(Settings& settings) {
  settings.declare_choice("to", to, {"auto", "fio", "msr"},
                          "OUT's format: fio, msr, or auto for msr if it is named .csv or .msr");
  settings.declare("target", target,
                   "The path in an iolog, with {} for the device's number (default: device-{})");
  options.declare(settings);
  settings.declare("luns", luns, {0, kMostLuns},
                   "Map the devices onto this many, numbered from 1 (default: keep them)");
  settings.declare("size", size, {Bytes{}, kLargestSize},
                   "Fit each device's addresses into a LUN of this size (default: keep them)");
  placement.declare(settings);
}

void Conversion::prepare_for(const std::string& output) {
  const std::string extension = canonical_name(std::filesystem::path(output).extension().string());
  if (extension == ".gz" || extension == ".xz" || extension == ".zst" || extension == ".tar") {
    throw InputError(fmt::format(
        "{}: the output is plain text; give - as OUT, and pipe it to the compressor", output));
  }
  if (to == Format::kByName) {
    to = extension == ".csv" || extension == ".msr" ? Format::kMsr : Format::kFio;
  }
  if (to == Format::kMsr && !target.empty()) {
    throw InputError("--target: the msr format names no files; leave it out, or give --to fio");
  }
  if (size == Bytes{} && placement.oversize != PlacementConfig::Oversize::kWrap) {
    throw InputError("--oversize: there is no size to fit the trace into; give --size too");
  }
  if (!size.is_multiple_of(kSectorSize)) {
    throw InputError(
        fmt::format("--size: {} bytes is not whole sectors; give a multiple of 512", size.count()));
  }
  options.with_flushes_and_trims = to == Format::kFio;
}

std::vector<std::string> Conversion::run(const std::string& input, std::ostream& out) const {
  const std::string name = display_name(input);
  const int lun_count = luns == 0 ? kMostLuns : luns;
  const bool renumbers = luns > 0 || placement.devices.find(':') != std::string::npos;
  Placement places(ready_to_scale(placement, input, options, lun_count), lun_count,
                   size == Bytes{} ? kLargestSize : size);
  const std::unique_ptr<TraceReader> reader = TraceReader::open(input, options);
  const std::unique_ptr<TraceWriter> writer = make_writer(*this, out);

  OpenLoop loop;
  std::optional<Duration> origin;
  for (std::optional<TraceRecord> record; out && (record = reader->next());) {
    with_error_context(name, [&] {
      loop.stamp(*record);
      if (const Placement::Device* device = places.place(*record)) {
        origin = origin.value_or(record->time);
        record->time -= *origin;
        record->device = renumbers ? device->lun : device->number;
        writer->write(*record);
      }
    });
  }
  std::vector<std::string> own = places.notes();
  if (out && !origin) {
    throw InputError(
        fmt::format("{}: no request is left to write: {}", name, fmt::join(own, "; ")));
  }
  if (loop.was_closed()) {
    own.emplace_back("it is a closed loop, and was given the times of the drive that it measured");
  }
  std::ranges::move(writer->finish(), std::back_inserter(own));
  std::vector<std::string> notes = reader->notes();
  std::ranges::transform(own, std::back_inserter(notes), [&name](const std::string& note) {
    return fmt::format("{}: {}", name, note);
  });
  return notes;
}

}  // namespace prostore
