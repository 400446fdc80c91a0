#include "lab/experiments/sweep/sheet.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/error.h"
#include "core/escape.h"

namespace prostore::sweep {
namespace {

constexpr std::string_view kMark = "# prostore-sweep ";
constexpr std::string_view kVersion = "1";
constexpr std::size_t kMostNamed = 10;

struct Part {
  std::string place;
  Shard shard;
  Identity identity;
  Sheet sheet;
};

// The checksum covers the CSV and the first line, up to the checksum's own field.
std::string checksum(const std::string& label, const std::string& csv) {
  const std::string all = label + csv;
  return fmt::format("{:016x}", XXH3_64bits(all.data(), all.size()));
}

[[noreturn]] void refuse_damage() {
  throw InputError("this shard is cut short or was changed; run it again");
}

// `text` starts with the mark, and ends where the next shard starts.
Part parse_part(const std::string& text, std::string place) {
  const std::string first = text.substr(0, text.find('\n'));
  const std::vector<std::string> words = absl::StrSplit(first.substr(kMark.size()), ' ');
  if (words.size() > 1 && words.front() != kVersion) {
    throw InputError(
        fmt::format("shard format \"{}\" is unknown; upgrade prostore", printable(words.front())));
  }
  const std::string csv = text.substr(std::min(first.size() + 1, text.size()));
  if (words.back() != "sum=" + checksum(first.substr(0, first.rfind(' ')), csv)) {
    refuse_damage();
  }
  std::map<std::string, std::string> values;
  for (const std::string& word : words) {
    values.insert(absl::StrSplit(word, '='));
  }
  Part part{std::move(place), Shard::parse(values["shard"])};
  const std::vector<std::string> lines = absl::StrSplit(csv, '\n', absl::SkipEmpty());
  const std::vector<std::string> keys = fields_of(lines.empty() ? "" : lines.front());
  std::size_t varied = 0;
  if (!absl::SimpleAtoi(values["points"], &part.identity.points) ||
      !absl::SimpleAtoi(values["sweep"], &part.identity.fingerprint) ||
      !absl::SimpleAtoi(values["varied"], &varied) || varied == 0 || varied >= keys.size() - 1 ||
      part.identity.points > kMostPoints ||
      lines.size() != part.shard.points_among(part.identity.points).size() + 1 ||
      std::ranges::any_of(
          lines, [&](const std::string& line) { return fields_of(line).size() != keys.size(); })) {
    refuse_damage();
  }
  const auto figures = keys.begin() + 1 + std::ptrdiff_t(varied);
  part.sheet = {
      {keys.begin() + 1, figures}, {figures, keys.end()}, {lines.begin() + 1, lines.end()}};
  return part;
}

std::vector<Part> parse_parts(const std::vector<NamedText>& files) {
  const std::string boundary = fmt::format("\n{}", kMark);
  std::vector<Part> parts;
  for (const NamedText& file : files) {
    const std::string& text = file.text;
    if (!text.starts_with(kMark)) {
      throw InputError(fmt::format(
          "{}: this is not a shard; give what `prostore sweep --shard I/N` wrote", file.name));
    }
    for (std::size_t start = 0, line = 1; start < text.size();) {
      const std::size_t end = std::min(text.find(boundary, start), text.size() - 1) + 1;
      const std::string own = text.substr(start, end - start);
      const std::string place = fmt::format("{}:{}", file.name, line);
      parts.push_back(with_error_context(place, [&] { return parse_part(own, place); }));
      line += std::ranges::count(own, '\n');
      start = end;
    }
  }
  return parts;
}

// Returns the shards in order of their numbers, with null for each missing one.
std::vector<const Part*> sort_parts(const std::vector<Part>& parts) {
  const Part& first = parts.front();
  std::vector<const Part*> sorted(first.shard.count);
  for (const Part& part : parts) {
    if (part.identity != first.identity || part.sheet.header() != first.sheet.header()) {
      throw InputError(
          fmt::format("{}: this shard is of another sweep than {}; run all with the same flags, "
                      "input files and version of prostore",
                      part.place, first.place));
    }
    if (part.shard.count != first.shard.count) {
      throw InputError(fmt::format("{}: this is one of {} shards, and {} is one of {}; use one N",
                                   part.place, part.shard.count, first.place, first.shard.count));
    }
    if (const Part* twin = std::exchange(sorted[part.shard.number - 1], &part)) {
      throw InputError(fmt::format("{}: shard {}/{} is also at {}; give each once", part.place,
                                   part.shard.number, part.shard.count, twin->place));
    }
  }
  return sorted;
}

void refuse_gaps(const std::vector<const Part*>& sorted) {
  std::vector<std::string> missing;
  for (std::size_t index = 0; index < sorted.size(); ++index) {
    if (sorted[index] == nullptr) {
      missing.push_back(fmt::format("{}/{}", index + 1, sorted.size()));
    }
  }
  const std::size_t count = missing.size();
  if (count > 0) {
    missing.resize(std::min(count, kMostNamed));
    throw InputError(fmt::format("{} shard(s) are missing: {}{}; run them, and merge again", count,
                                 fmt::join(missing, ", "), count > kMostNamed ? ", ..." : ""));
  }
}

}  // namespace

std::string Sheet::header() const {
  return fmt::format("point,{},{}", fmt::join(varied, ","), fmt::join(figures, ","));
}

std::string Sheet::to_csv() const {
  return fmt::format("{}\n{}{}", header(), fmt::join(rows, "\n"), rows.empty() ? "" : "\n");
}

std::string make_row(std::size_t point, const std::vector<Assignment>& settings,
                     const std::vector<std::string>& figures) {
  std::vector<std::string> fields{std::to_string(point + 1)};
  for (const Assignment& setting : settings) {
    double number = 0;
    const bool bare = setting.value.find_first_not_of("0123456789.") == std::string::npos &&
                      absl::SimpleAtod(setting.value, &number);
    fields.push_back(bare ? setting.value : csv_text(setting.value));
  }
  return fmt::format("{},{}", fmt::join(fields, ","), fmt::join(figures, ","));
}

std::vector<std::string> fields_of(std::string_view row) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (std::size_t index = 0; index < row.size(); ++index) {
    if (row[index] == '"' && !(quoted && row.substr(index).starts_with(R"("")"))) {
      quoted = !quoted;
    } else if (row[index] == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += row[index];
      index += row[index] == '"' ? 1 : 0;
    }
  }
  return fields;
}

std::string to_shard_file(const Sheet& sheet, Shard shard, Identity identity) {
  const std::string label =
      fmt::format("{}{} shard={}/{} points={} varied={} sweep={}", kMark, kVersion, shard.number,
                  shard.count, identity.points, sheet.varied.size(), identity.fingerprint);
  const std::string csv = sheet.to_csv();
  return fmt::format("{} sum={}\n{}", label, checksum(label, csv), csv);
}

Sheet merge(const std::vector<NamedText>& files) {
  const std::vector<Part> parts = parse_parts(files);
  if (parts.empty()) {
    throw InputError("nothing to merge; name the shards' files, or - for standard input");
  }
  const std::vector<const Part*> sorted = sort_parts(parts);
  refuse_gaps(sorted);
  Sheet whole{parts.front().sheet.varied, parts.front().sheet.figures};
  for (std::size_t point = 0; point < parts.front().identity.points; ++point) {
    whole.rows.push_back(sorted[point % sorted.size()]->sheet.rows[point / sorted.size()]);
  }
  return whole;
}

}  // namespace prostore::sweep
