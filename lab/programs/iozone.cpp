#include "lab/programs/iozone.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "core/escape.h"
#include "os/process.h"

namespace prostore {
namespace {

constexpr Bytes kRecord = 4_KiB;
constexpr int kStride = 8;                    // In records, as in the thesis.
constexpr Bytes kLeastUsefulMemory = 32_MiB;  // fio itself takes half of it.
constexpr const char* kHowToGetIozone =
    "add non-free to Debian's sources and `apt-get install iozone3`, or build it from iozone.org";

std::string iozone_command(const std::string& program, Bytes file_size) {
  return fmt::format("{} -s {}m -r {}k -j {} -i0 -i1 -i2 -i3 -i5 -e -f file", shell_word(program),
                     file_size / 1_MiB, kRecord / 1_KiB, kStride);
}

// Makes fio behave like IOzone: it gives the kernel no advice, leaves the cache alone between
// patterns, counts fsync, and visits each record once in each pattern. One difference remains: the
// backward pattern reads the first record instead of the last.
std::string fio_command(const std::string& program, Bytes file_size) {
  std::string line = fmt::format(
      "{} --output-format=json --thread --stonewall --ioengine=psync --filename=file "
      "--filesize={} --bs={} --fallocate=none --create_on_open=1 --invalidate=0 --fadvise_hint=0 "
      "--end_fsync=1 --disable_lat=1 --disable_clat=1 --disable_slat=1 --disk_util=0",
      shell_word(program), file_size.count(), kRecord.count());
  // In fio's read:N, N is the gap after each record.
  const std::array<std::string, kIozonePatterns.size()> ways{
      "write",
      "write",
      "read",
      "read",
      "randread",
      "randwrite",
      fmt::format("read:{}", -2 * kRecord.count()),
      fmt::format("read:{}", (kStride - 1) * kRecord.count())};
  for (std::size_t index = 0; index + 1 < ways.size(); ++index) {
    line += fmt::format(" --name={} --rw={}", kIozonePatterns[index], ways[index]);
  }
  // At the end of the file, IOzone's strided read restarts one record further on, but fio's
  // restarts at the same place. So each pass is a job of its own.
  for (int pass = 0; pass < kStride; ++pass) {
    line += fmt::format(" --name={} --rw={} --offset={} --io_size={}", kIozonePatterns.back(),
                        ways.back(), (kRecord * pass).count(), (file_size / kStride).count());
  }
  return line;
}

std::vector<double> numbers_in(const std::vector<std::string>& words) {
  std::vector<double> numbers;
  for (const std::string& word : words) {
    if (std::uint64_t number = 0; absl::SimpleAtoi(word, &number)) {
      numbers.push_back(double(number));
    } else if (word.find_first_not_of(" \t\r") != std::string::npos) {
      return {};
    }
  }
  return numbers;
}

// Splits a row where the headings end, because a large number leaves no blank before it.
std::vector<std::string> cut_by_headings(const std::string& row, const std::string& headings) {
  std::vector<std::string> cells;
  for (std::size_t start = 0; start < std::min(row.size(), headings.size());) {
    const std::size_t end = headings.find(' ', headings.find_first_not_of(' ', start));
    cells.push_back(row.substr(start, end - start));
    start = end;
  }
  return cells;
}

// Returns zero if the key is absent.
double count_in(const nlohmann::json& totals, const char* key) {
  const auto found = totals.find(key);
  if (found != totals.end() && !found->is_number_unsigned()) {
    throw Failure(fmt::format("{} in fio's report is not a whole number", key));
  }
  return found == totals.end() ? 0 : found->get<double>();
}

}  // namespace

IozoneRates parse_iozone(const std::string& output) {
  const std::vector<std::string> lines = absl::StrSplit(output, '\n', absl::SkipWhitespace());
  const auto headings = std::ranges::find_if(lines, [](const std::string& line) {
    return line.find("reclen") != std::string::npos && line.find("rewrite") != std::string::npos;
  });
  if (lines.end() - headings < 2) {
    throw Failure("IOzone printed no table");
  }
  const std::string& row = headings[1];
  IozoneRates rates{};
  // The file's size and the record's come first.
  for (const std::vector<double>& numbers :
       {numbers_in(absl::StrSplit(row, ' ')), numbers_in(cut_by_headings(row, *headings))}) {
    if (numbers.size() == 2 + rates.size()) {
      std::copy(numbers.begin() + 2, numbers.end(), rates.begin());
      return rates;
    }
  }
  throw Failure(fmt::format("IOzone's table does not have {} rates", rates.size()));
}

IozoneRates parse_fio(const std::string& output) {
  // Warnings may come before and after.
  const std::size_t start = std::min(("\n" + output).find("\n{"), output.size());
  const auto report = nlohmann::json::parse(output.substr(start, output.rfind('}') + 1 - start),
                                            nullptr, /*allow_exceptions=*/false);
  if (!report.contains("jobs")) {
    throw Failure("fio printed no report");
  }
  IozoneRates rates{};
  for (std::size_t index = 0; index < rates.size(); ++index) {
    double bytes = 0;
    double milliseconds = 0;
    for (const auto& job : report["jobs"]) {
      for (const char* direction : {"read", "write"}) {
        if (job.contains("jobname") && job["jobname"] == std::string(kIozonePatterns[index]) &&
            job.contains(direction)) {
          bytes += count_in(job[direction], "io_bytes");
          milliseconds += count_in(job[direction], "runtime");
        }
      }
    }
    if (bytes == 0) {
      throw Failure(fmt::format("fio's report has no {}", kIozonePatterns[index]));
    }
    rates[index] = std::round(bytes / double((1_KiB).count()) / std::max(milliseconds, 1.0) * 1000);
  }
  return rates;
}

Job iozone_job(const ProgramConfig& config) {
  Job job;
  IozoneRates (*parse_rates)(const std::string&) = parse_iozone;
  if (const auto iozone = find_program("iozone")) {
    job = {.tool = "IOzone", .command = iozone_command(*iozone, config.file_size)};
  } else if (const auto fio = find_program("fio")) {
    job = {.tool = "fio", .command = fio_command(*fio, config.file_size)};
    job.notes.push_back(
        fmt::format("iozone is not on the PATH, so fio runs its eight patterns; to get IOzone, {}",
                    kHowToGetIozone));
    parse_rates = parse_fio;
  } else {
    job.missing.push_back(
        fmt::format("iozone: {}; or apt-get install fio, which stands in", kHowToGetIozone));
  }
  if (config.memory == Bytes{} || config.memory >= config.file_size) {
    const Bytes half = std::max(config.file_size / 2, kLeastUsefulMemory);
    job.notes.push_back(
        fmt::format("a file of {} fits in the page cache, so its reads will not reach the disk; "
                    "try --file-size {} --memory {}",
                    to_text(config.file_size), to_text(half * 2), to_text(half)));
  }
  job.report.names = {"size_mb"};
  job.report.names.insert(job.report.names.end(), kIozonePatterns.begin(), kIozonePatterns.end());
  job.report.parse = [parse_rates, size = config.file_size](const std::string& output) {
    const IozoneRates rates = parse_rates(output);
    std::vector<double> values(rates.size() + 1, double(size / 1_MiB));
    std::ranges::copy(rates, values.begin() + 1);
    return values;
  };
  return job;
}

}  // namespace prostore
