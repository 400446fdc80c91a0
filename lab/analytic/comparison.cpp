#include "lab/analytic/comparison.h"

#include <fmt/format.h>

#include "core/error.h"
#include "emulator/catalog.h"
#include "emulator/hdd/profile_xml.h"
#include "engine/hardware.h"
#include "lab/traces/byte_source.h"
#include "lab/traces/open_loop.h"
#include "lab/traces/scaling.h"

namespace prostore::model {
namespace {

std::vector<ArrayConfig> arrays_of(const EngineConfig& engine) {
  ArrayConfig geared = engine.array;
  geared.disks = engine.origins.contains("disks") ? geared.disks : kDisksCompared;
  if (engine.origins.contains("layout")) {
    return {geared};
  }
  if (geared.disks == 1) {
    return {engine.array};
  }
  std::vector<ArrayConfig> arrays{
      {},
      {.kind = geared.gear_level, .disks = geared.disks, .stripe_unit = geared.stripe_unit},
      geared,
      geared};
  arrays[2].kind = ArrayKind::kParaid;
  arrays[3].kind = ArrayKind::kEnhancedParaid;
  return arrays;
}

// All get the same LUNs, which the smallest of them must hold, so that one fingerprint serves.
std::vector<Candidate> candidates_of(EngineConfig engine) {
  if (canonical_name(engine.disk) == kNoDisk) {
    throw InputError("--disk: none has no mechanics to model; name a drive");
  }
  const HddProfile drive =
      with_error_context("--disk", [&] { return load_hdd_profile(engine.disk); });
  std::vector<Candidate> candidates;
  Bytes lun_size = kLargestSize;
  for (const ArrayConfig& array : arrays_of(engine)) {
    Setup& setup = candidates.emplace_back(Candidate{{drive, array}}).setup;
    setup.check([&engine](const std::string& key) { return engine.origin_of(key); });
    Settings tunables;
    setup.declare(tunables);
    for (const Assignment& tunable : engine.tunables) {
      tunables.apply(tunable);
    }
    engine.array = array;
    lun_size = std::min(
        lun_size, choose_lun_size(engine, {drive.name, drive.rpm, setup.capacity(engine.luns)}));
  }
  for (Candidate& candidate : candidates) {
    candidate.setup.in_use = lun_size * engine.luns;
  }
  return candidates;
}

Fingerprint fingerprint(const std::string& path, const ComparisonConfig& config, Bytes lun_size,
                        std::vector<std::string>& notes) {
  const int luns = config.engine.luns;
  Placement placement(ready_to_scale(config.placement, path, config.trace, luns), luns, lun_size);
  const auto reader = TraceReader::open(path, config.trace);
  Fingerprinter fingerprinter(config.window);
  OpenLoop loop;
  Duration arrival{};
  while (std::optional<TraceRecord> record = reader->next()) {
    with_error_context(display_name(path), [&] { loop.stamp(*record); });
    if (const auto* device = placement.place(*record); device != nullptr) {
      arrival = std::max(arrival, record->time);
      const Bytes offset = lun_size * (device->lun - 1) + record->offset;
      fingerprinter.add(record->op, Extent::covering(offset, record->size), arrival);
    }
  }
  for (const auto& found : {reader->notes(), placement.notes()}) {
    for (const std::string& note : found) {
      notes.push_back(fmt::format("{}: {}", display_name(path), note));
    }
  }
  if (loop.was_closed()) {
    notes.emplace_back("a closed loop is taken at the times at which the measured drive got it");
  }
  Fingerprint print = std::move(fingerprinter).finish();
  if (print.windows.empty()) {
    throw InputError(
        fmt::format("{}: no request with data is left to model; check the trace, "
                    "--devices and --oversize",
                    display_name(path)));
  }
  return print;
}

}  // namespace

void ComparisonConfig::declare(Settings& settings) {
  Settings all;
  engine.declare(all);
  settings.declare("disk", engine.disk, "A built-in drive, or a profile's FILE.xml");
  for (const char* key : {"luns", "size", "disks", "layout", "stripe-unit", "gears", "gear-level",
                          "soft-state-at", "bucket-spacing"}) {
    settings.add(all.at(key));
  }
  trace.declare(settings);
  placement.declare(settings);
  settings.declare("window", window, {1ms, 1h}, "The time that each set of run-lengths covers");
}

Comparison compare_layouts(const std::string& trace, const ComparisonConfig& config) {
  Comparison comparison{.candidates = candidates_of(config.engine)};
  const Setup& first = comparison.candidates.front().setup;
  comparison.notes = first.omissions();
  comparison.print =
      fingerprint(trace, config, first.in_use / config.engine.luns, comparison.notes);
  for (Candidate& candidate : comparison.candidates) {
    candidate.prediction = predict(comparison.print, candidate.setup);
  }
  return comparison;
}

}  // namespace prostore::model
