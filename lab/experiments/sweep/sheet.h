// A sweep's results as CSV, whole or in shards.
#pragma once

#include "lab/experiments/sweep/space.h"

namespace prostore::sweep {

// A table with a row for each point. Its columns are the point's number, the varied settings, and
// the figures (the measured results). Each row is stored as its line of CSV, so that merging shards
// cannot change a byte.
struct Sheet {
  std::vector<std::string> varied;
  std::vector<std::string> figures;
  std::vector<std::string> rows;

  std::string header() const;
  std::string to_csv() const;
};

// Returns one line of CSV. Each of `figures` must be a number or empty.
std::string make_row(std::size_t point, const std::vector<Assignment>& settings,
                     const std::vector<std::string>& figures);
// Splits a line of CSV into its fields, and removes their quotes.
std::vector<std::string> fields_of(std::string_view row);

// Identifies a sweep, so that shards of different sweeps cannot be merged.
struct Identity {
  std::size_t points = 0;
  std::uint64_t fingerprint = 0;

  bool operator==(const Identity&) const = default;
};

// Returns the sheet's CSV, preceded by a line that names the shard and its sweep and has a
// checksum.
std::string to_shard_file(const Sheet& sheet, Shard shard, Identity identity);

struct NamedText {
  std::string name;
  std::string text;
};

// Merges shard files into one sheet. A file may hold several shards, and they may come in any
// order. Throws InputError unless every shard of one sweep is present exactly once and intact.
Sheet merge(const std::vector<NamedText>& files);

}  // namespace prostore::sweep
