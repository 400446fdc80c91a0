// A sweep's results as CSV, whole or in shards.
#pragma once

#include "lab/experiments/sweep/space.h"

namespace prostore::sweep {

// Its columns are the point's number, the varied settings, and the figures. A row is kept as the
// line that it is in a file, so merging cannot change a byte.
struct Sheet {
  std::vector<std::string> varied;
  std::vector<std::string> figures;
  std::vector<std::string> rows;

  std::string header() const;
  std::string to_csv() const;
};

// `figures` are numbers, or empty.
std::string make_row(std::size_t point, const std::vector<Assignment>& settings,
                     const std::vector<std::string>& figures);
std::vector<std::string> fields_of(std::string_view row);

// What the shards of one sweep have in common.
struct Identity {
  std::size_t points = 0;
  std::uint64_t fingerprint = 0;

  bool operator==(const Identity&) const = default;
};

// The CSV, after a line that says which part of which sweep it is.
std::string to_shard_file(const Sheet& sheet, Shard shard, Identity identity);

struct NamedText {
  std::string name;
  std::string text;
};

// A file may hold several shards, and their order is free. Throws InputError unless they are all
// the shards of one sweep, each once and whole.
Sheet merge(const std::vector<NamedText>& files);

}  // namespace prostore::sweep
