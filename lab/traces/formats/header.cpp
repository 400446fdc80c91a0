#include "lab/traces/formats/header.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include "lab/traces/formats/row.h"

namespace prostore {
namespace {

using Role = TraceField::Role;

// Each list of words has a space at both ends. The first entry that has a word of the heading
// decides, so "response time" is a latency and "sector count" a size.
constexpr auto kRoleWords = std::to_array<std::pair<std::string_view, Role>>({
    {" latency lat response resp responsetime service duration rt ", Role::kLatency},
    {" think ", Role::kThink},
    {" time timestamp ts stamp arrival simtime interarrival ", Role::kTime},
    {" size iosize length len count blkcnt bcount nbytes nblocks nsectors ", Role::kSize},
    {" offset address addr position lba slba lbn lsn blkno ", Role::kOffset},
    {" bytes sectors blocks ", Role::kSize},
    {" sector block ", Role::kOffset},
    {" op opcode operation type iotype optype rw rwbs direction flags flag action t read write "
     "isread iswrite ",
     Role::kOp},
    {" major ", Role::kMajor},
    {" minor ", Role::kMinor},
    {" device dev devno deviceid disk disknumber lun volume volumeid vol asu drive ",
     Role::kDevice},
    {" host hostname ", Role::kHost},
});

using UnitWords = std::pair<std::string_view, std::string_view>;

constexpr auto kTimeWords = std::to_array<UnitWords>({
    {" min mins minutes hours cycles jiffies ps ", kUnsupportedUnit},
    {" filetime 100ns 100 ", "ticks"},
    {" ns nsec nsecs nano nanos nanosecond nanoseconds ", "ns"},
    {" us usec usecs micro micros microsecond microseconds ", "us"},
    {" ms msec msecs milli millis millisecond milliseconds ", "ms"},
    {" s sec secs second seconds ", "s"},
    {" simtime ", "ms"},  // DiskSim's name, in the traces that it writes.
});

constexpr auto kAmountWords = std::to_array<UnitWords>({
    {" mb mib gb gib page pages 4k 4kb 4kib ", kUnsupportedUnit},
    {" sector sectors nsectors 512 512b blkno blkcnt ", "sectors"},
    {" kb kib kbytes ", "kib"},
    {" b byte bytes nbytes ", "bytes"},
});

// The words of a heading, in lower case: "ResponseTime (µs)" has response, time and us.
class HeadingWords {
 public:
  explicit HeadingWords(std::string_view text) {
    char last = ' ';
    for (const char letter : absl::StrReplaceAll(std::string(text), {{"µ", "u"}, {"μ", "u"}})) {
      const bool hump =
          absl::ascii_isupper(letter) && absl::ascii_islower(last) && words_.back().size() > 1;
      if (absl::ascii_isalnum(letter)) {
        if (hump || !absl::ascii_isalnum(last)) {
          words_.emplace_back();
        }
        words_.back() += absl::ascii_tolower(letter);
      }
      last = letter;
    }
  }

  // The first word that is in `list`, or nothing.
  std::string_view find(std::string_view list) const {
    const auto found = std::ranges::find_if(words_, [list](const std::string& word) {
      return list.find(' ' + word + ' ') != std::string_view::npos;
    });
    return found == words_.end() ? std::string_view() : *found;
  }

  bool has(std::string_view list) const { return !find(list).empty(); }

  template <class Meaning, std::size_t kCount>
  Meaning look_up(const std::array<std::pair<std::string_view, Meaning>, kCount>& table) const {
    const auto* found =
        std::ranges::find_if(table, [this](const auto& entry) { return has(entry.first); });
    return found == table.end() ? Meaning{} : found->second;
  }

 private:
  std::vector<std::string> words_;
};

// Works out how an op column encodes reads, from a heading such as "is_write" or "type (0 = read)".
std::string_view coding_in(const HeadingWords& words) {
  const std::string_view direction = words.find(" read isread write iswrite ");
  const std::string_view digit = words.find(" 0 1 ");
  const bool names_both = words.has(" read ") && words.has(" write ");
  if (direction.empty() || (names_both && digit.empty())) {
    return words.has(" flags ") ? "flags" : "";
  }
  return direction.ends_with("read") == (digit != "0") ? "read=1" : "read=0";
}

Heading heading_of(std::string text) {
  const HeadingWords words(text);
  Heading heading{.text = std::move(text), .field = {words.look_up(kRoleWords)}};
  TraceField& field = heading.field;
  if (field.role == Role::kOffset && words.has(" nr num ") && words.has(" sector block ") &&
      words.find(" nr num sector block ").starts_with('n')) {
    field.role = Role::kSize;  // The kernel's nr_sector, unlike a sector_nr.
  }
  if (field.role == Role::kTime && words.has(" interarrival inter delta gap ")) {
    field.unit = kUnsupportedUnit;
  } else if (field.is_time()) {
    field.unit = words.look_up(kTimeWords);
  } else if (field.is_amount()) {
    field.unit = words.look_up(kAmountWords);
  } else if (field.role == Role::kOp) {
    field.unit = coding_in(words);
  }
  heading.hints_at_sectors = field.role == Role::kOffset && words.has(" lba slba lbn lsn ");
  heading.names_a_program = field.role == Role::kSkipped && words.has(" comm process program ");
  return heading;
}

std::vector<Heading> headings_in(std::string_view line, char separator) {
  Row row;
  row.split(line, separator);
  std::vector<std::string> texts;
  for (const std::string_view field : row.fields()) {
    // Between blanks, the unit of "time (ms)" is no column of its own.
    if (separator == Row::kBlanks && !texts.empty() && field.starts_with('(')) {
      texts.back().append(" ").append(field);
    } else {
      texts.emplace_back(field);
    }
  }
  texts.resize(std::min(texts.size(), Row::kMostFields));
  std::vector<Heading> headings(texts.size());
  std::ranges::transform(texts, headings.begin(), heading_of);
  return headings;
}

// A sentence may contain a column's name by chance, so a line that could be prose needs three known
// names.
bool fits_rows(const std::vector<Heading>& headings, const RowSample& sample, bool may_be_prose) {
  std::size_t known = 0;
  std::size_t reach = 0;
  for (std::size_t index = 0; index < headings.size(); ++index) {
    if (headings[index].field.role != Role::kSkipped) {
      ++known;
      reach = index + 1;
    }
  }
  const bool as_wide = headings.size() >= std::min(sample.usual_width(), Row::kMostFields);
  return as_wide && (may_be_prose ? known >= 3 && reach <= sample.greatest_width()
                                  : known >= 2 || (known == 1 && reach > 1));
}

}  // namespace

std::vector<Heading> find_header(std::span<const std::string> lines, const RowSample& sample) {
  for (std::size_t index = lines.size(); index-- > 0;) {
    std::string_view line = lines[index];
    const bool is_comment = line.starts_with('#');
    for (const std::size_t skipped : {is_comment ? 1 : 0, 0}) {  // "#" may also head a column.
      for (const char separator : {sample.separator(), ',', ';', '\t', Row::kBlanks}) {
        std::vector<Heading> headings = headings_in(line.substr(skipped), separator);
        const bool like_rows = separator == sample.separator();
        const bool may_be_prose = is_comment || !like_rows || separator == Row::kBlanks;
        const bool too_wide = (is_comment || !like_rows) && headings.size() > sample.usual_width();
        if (!too_wide && fits_rows(headings, sample, may_be_prose)) {
          return headings;
        }
      }
    }
  }
  return {};
}

}  // namespace prostore
