#include "lab/traces/trace_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <utility>

#include "core/error.h"
#include "lab/traces/archive.h"
#include "lab/traces/formats/readers.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/spool.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

// blktrace(8) names its files PREFIX.blktrace.CPU.
constexpr std::string_view kInfix = ".blktrace";

std::optional<int> cpu_of(std::string_view name, const std::string& stem) {
  if (!name.starts_with(stem)) {
    return std::nullopt;
  }
  int cpu = 0;
  const auto [end, error] = std::from_chars(name.begin() + stem.size(), name.end(), cpu);
  const std::string_view rest(end, name.end());
  const bool fits =
      rest.empty() || rest == ".gz" || rest == ".bz2" || rest == ".xz" || rest == ".zst";
  return error == std::errc{} && fits ? std::optional(cpu) : std::nullopt;
}

// Returns one file for each CPU, even if a compressed copy lies beside it.
std::vector<std::string> per_cpu_files(std::string prefix) {
  if (prefix.ends_with('.')) {  // As a shell completes it.
    prefix.pop_back();
  }
  const fs::path stem = prefix + std::string(prefix.ends_with(kInfix) ? "" : kInfix) + '.';
  std::map<int, std::string> by_cpu;
  std::error_code unreadable;
  for (const auto& entry :
       fs::directory_iterator(stem.has_parent_path() ? stem.parent_path() : ".", unreadable)) {
    const std::string path = stem.parent_path() / entry.path().filename();
    if (const auto cpu = cpu_of(entry.path().filename().string(), stem.filename())) {
      std::string& chosen = by_cpu[*cpu];
      chosen = chosen.empty() ? path : std::min(chosen, path);
    }
  }
  std::vector<std::string> files(by_cpu.size());
  std::ranges::transform(by_cpu, files.begin(), [](const auto& item) { return item.second; });
  return files;
}

void note_siblings(const std::string& path, TraceFiles& files) {
  const std::size_t infix = path.rfind(std::string(kInfix) + '.');
  if (infix == std::string::npos || path.find('/', infix) != std::string::npos) {
    return;
  }
  const std::string prefix = path.substr(0, infix + kInfix.size());
  if (const std::size_t count = per_cpu_files(prefix).size(); count > 1) {
    files.notes.push_back(
        fmt::format("it is the file of one CPU out of {}; to merge them, name {}", count, prefix));
  }
}

// Skips the "._" members in which macOS keeps a file's attributes.
std::optional<Archive::Member> next_member(Archive& archive) {
  std::optional<Archive::Member> member = archive.next();
  while (member && fs::path(member->path).filename().string().starts_with("._")) {
    member = archive.next();
  }
  return member;
}

[[noreturn]] void refuse_several(const Archive& archive, const std::string& name,
                                 const std::string& first, const std::string& second) {
  throw InputError(fmt::format(
      "{}: it has several files, such as {} and {}; pipe one from `{} ARCHIVE FILE`, and give - as "
      "the trace",
      name, excerpt(first), excerpt(second), archive.extractor()));
}

// The first member of an Office Open XML or OpenDocument file.
bool is_part_of_workbook(const std::string& path) {
  return path == "[Content_Types].xml" || path == "mimetype" || path.starts_with("_rels/") ||
         path.starts_with("docProps/") || path.starts_with("xl/");
}

// Reads an archive's first member, and throws at its end if the archive has another.
class OnlyMember final : public ByteSource {
 public:
  OnlyMember(Archive archive, Archive::Member member, std::string name)
      : archive_(std::move(archive)), member_(std::move(member)), name_(std::move(name)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = ended_ ? 0 : member_.content->read(buffer);
    if (count == 0 && !std::exchange(ended_, true)) {
      if (const auto second = next_member(archive_)) {
        refuse_several(archive_, name_, member_.path, second->path);
      }
    }
    return count;
  }

 private:
  Archive archive_;
  Archive::Member member_;
  std::string name_;
  bool ended_ = false;
};

// `stream` is what `file` decompresses to.
TraceFiles unpack(OwnedStream stream, const ByteStream& file) {
  const std::string name = stream->name();
  Archive archive(std::move(stream));
  std::optional<Archive::Member> member = next_member(archive);
  if (!member) {
    throw InputError(
        fmt::format("{}: no file in it has content; check that this is a trace", name));
  }
  if (is_part_of_workbook(member->path)) {
    throw InputError(fmt::format("{}: it is a workbook; save the trace's sheet as CSV", name));
  }
  TraceFiles files;
  if (!is_blktrace(*member->content)) {
    const std::string member_name = member->content->name();
    files.streams.push_back(std::make_unique<ByteStream>(
        std::make_unique<OnlyMember>(std::move(archive), std::move(*member), name), member_name));
    // A short first file, such as a README, is refused here with the right cause.
    files.streams[0]->peek(ByteStream::kLongestPeek);
    return files;
  }
  // A merge reads all its files at once, and an archive gives them one after another.
  Spool spool(file);
  for (const std::string first = member->path; member; member = next_member(archive)) {
    if (!is_blktrace(*member->content)) {
      refuse_several(archive, name, first, member->path);
    }
    files.streams.push_back(spool.add(*member->content));
  }
  return files;
}

}  // namespace

std::vector<std::string> files_of_trace(const std::string& path) {
  std::error_code absent;
  const std::vector<std::string> files =
      path == "-" || fs::exists(path, absent) ? std::vector<std::string>{} : per_cpu_files(path);
  return files.empty() ? std::vector{path} : files;
}

bool is_pipe(const std::string& path) {
  std::error_code absent;
  return path == "-" || fs::is_other(path, absent);
}

TraceFiles open_trace_files(const std::string& path) {
  TraceFiles files;
  for (const std::string& file : files_of_trace(path)) {
    OwnedStream stream = open_file(file);
    const ByteStream& on_disk = *stream;
    stream = decompressed(std::move(stream));
    if (file == path && is_archive(*stream)) {
      return unpack(std::move(stream), on_disk);
    }
    if (file == path) {
      note_siblings(path, files);
    }
    files.streams.push_back(std::move(stream));
  }
  return files;
}

}  // namespace prostore
