#include "cli/output.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <ostream>

#include "cli/output_file.h"
#include "os/file_descriptor.h"

namespace prostore::cli {
namespace {

// In UTF-8 characters.
std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

void add_rows(const Json& json, const std::string& key, Table& rows) {
  if (!json.is_structured()) {
    rows.push_back({key, plain(json)});
    return;
  }
  for (const auto& item : json.items()) {
    add_rows(item.value(), key.empty() ? item.key() : key + "." + item.key(), rows);
  }
}

}  // namespace

void print_line(const std::string& line) {
  if (std::puts(line.c_str()) == EOF || std::fflush(stdout) != 0) {
    throw_system_failure("cannot write to standard output");
  }
}

void print_json(const Json& json) {
  print_line(json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

void write_file(const std::string& path, const std::string& text) {
  stream_to_file(path, [&text](std::ostream& out) { out << text; });
}

std::string format_table(const Table& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], width_of(row[column]));
    }
  }
  std::vector<std::string> lines;
  for (const auto& row : rows) {
    std::string& line = lines.emplace_back();
    for (std::size_t column = 0; column < row.size(); ++column) {
      line += row[column] + std::string(widths[column] - width_of(row[column]) + 2, ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
  }
  return fmt::to_string(fmt::join(lines, "\n"));
}

Table flatten(const Json& json) {
  Table rows;
  add_rows(json, "", rows);
  return rows;
}

std::string plain(const Json& value) {
  if (value.is_number_float()) {
    return fmt::format("{:.7g}", value.get<double>());
  }
  if (!value.is_string()) {
    return value.dump();
  }
  // A client chooses its own name, and must not get to drive the terminal with it.
  std::string text = value;
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, '?');
  return text;
}

}  // namespace prostore::cli
