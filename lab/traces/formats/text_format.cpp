#include "lab/traces/formats/text_format.h"

#include <fmt/format.h>

#include "core/error.h"
#include "lab/traces/formats/operation.h"
#include "lab/traces/formats/row.h"

namespace prostore {
namespace {

using Times = TextFormat::Times;

bool starts_with_op(const RowSample& sample, std::size_t column) {
  return read_or_write(sample.first(column)).has_value();
}

bool starts_with_numbers(const RowSample& sample, std::initializer_list<std::size_t> columns) {
  return std::ranges::all_of(columns, [&sample](std::size_t column) {
    return number_in(sample.first(column)).has_value();
  });
}

bool starts_with_fraction(const RowSample& sample, std::size_t column) {
  return starts_with_numbers(sample, {column}) &&
         sample.first(column).find_first_of(".,") != std::string_view::npos;
}

bool all_between(const RowSample& sample, std::size_t column, double least, double most) {
  return share_of(sample.numbers(column),
                  [=](double value) { return value >= least && value <= most; }) == 1;
}

// With two optional fields, an SPC row is as wide as an MSR row. MSR's second column is a name.
bool resembles_spc(const RowSample& sample) {
  return starts_with_op(sample, 3) &&
         (sample.first_width() == 5 ||
          (starts_with_numbers(sample, {0, 1}) && starts_with_fraction(sample, 4) &&
           sample.first(3).size() == 1 && are_multiples_of_512(sample.numbers(2))));
}

// MQSim's nanoseconds may look like dates too, but then the other columns are a small device
// number, a count that is never zero, and a flag.
bool resembles_tencent(const RowSample& sample) {
  const bool could_be_disksim = all_between(sample, 1, 0, 255) && all_between(sample, 3, 1, 1) &&
                                all_between(sample, 4, 0, 1);
  return starts_with_numbers(sample, {1, 2, 4}) && unit_of_dates(sample.numbers(0)) == "s" &&
         all_between(sample, 3, 0, 1) && !could_be_disksim;
}

bool resembles_systor(const RowSample& sample) {
  return (starts_with_op(sample, 2) || sample.first(2).empty()) &&
         (starts_with_fraction(sample, 1) || sample.first(1).empty()) &&
         starts_with_numbers(sample, {3, 4, 5}) && unit_of_dates(sample.numbers(0)) == "s";
}

// The name of a process may have spaces, which move the later columns.
bool resembles_fiu(const RowSample& sample) {
  constexpr std::size_t kShortestDigest = 8;
  std::size_t op = 5;
  while (op < sample.first_width() && !starts_with_op(sample, op)) {
    ++op;
  }
  return starts_with_numbers(sample, {0, 1, op - 2, op - 1, op + 1, op + 2}) &&
         (sample.first(op + 3).size() >= kShortestDigest || !starts_with_numbers(sample, {2})) &&
         !starts_with_fraction(sample, 0) && !sample.first(op + 3).empty();
}

bool resembles_cloudphysics(const RowSample& sample) {
  const auto moves_data = [](std::string_view cell) {
    return operation_of_scsi(hexadecimal_in(cell).value_or(0)).op.has_value();
  };
  return (all_between(sample, 0, 1, 1) || all_between(sample, 0, 2, 2)) &&
         sample.first_width() <= 6 && share_of(sample.cells(2), moves_data) > 0.5 &&
         are_multiples_of_512(sample.numbers(3)) && !all_between(sample, 4, 0, 1);
}

bool resembles_disksim(const RowSample& sample) {
  return std::ranges::all_of(std::array{0, 1, 2, 3, 4}, [&sample](std::size_t column) {
    return sample.first(column).find_first_of("0123456789") == 0 || number_in(sample.first(column));
  });
}

constexpr auto kTextFormats = std::to_array<TextFormat>({
    // The Storage Performance Council's, as in the UMass Financial and WebSearch traces.
    {.name = "spc",
     .columns = "asu,lba,size,opcode,timestamp",
     .fields = "device,offset:sectors,size:bytes,op,time:s",
     .resembles = resembles_spc,
     .has_optional_fields = true,
     .has_common_shape = true},
    // MSR Cambridge (Narayanan, Donnelly and Rowstron, FAST 2008).
    {.name = "msr",
     .columns = "timestamp,hostname,disk,type,offset,size,response",
     .fields = "time:ticks,host,device,op,offset:bytes,size:bytes,latency:ticks",
     .resembles = [](const RowSample& sample) { return starts_with_op(sample, 3); }},
    // Alibaba's cloud block storage (Li, Wang, Lee and Shi, IISWC 2020).
    {.name = "alibaba",
     .columns = "device-id,opcode,offset,length,timestamp",
     .fields = "device,op,offset:bytes,size:bytes,time:us",
     .resembles = [](const RowSample& sample) { return starts_with_op(sample, 1); },
     .times = Times::kFixedAndWhole,
     .has_common_shape = true},
    // Tencent's cloud block storage, published with OSCA (USENIX ATC 2020).
    {.name = "tencent",
     .columns = "timestamp,offset,size,iotype,volume",
     .fields = "time:s,offset:sectors,size:sectors,op:read=0,device",
     .resembles = resembles_tencent},
    // Fujitsu's virtual desktops (Lee and others, SYSTOR 2017).
    {.name = "systor",
     .columns = "timestamp,response,iotype,lun,offset,size",
     .fields = "time:s,latency:s,op,device,offset:bytes,size:bytes",
     .resembles = resembles_systor,
     .has_blank_fields = true},
    // Florida International University's (Koller and Rangaswami, FAST 2010).
    {.name = "fiu",
     .columns = "timestamp,pid,process,lba,size,opcode,major,minor",
     .fields = "time:ns,-,-,offset:sectors,size:sectors,op,major,minor",
     .resembles = resembles_fiu,
     .times = Times::kFixedAndWhole,
     .has_optional_fields = true},
    // CloudPhysics' vscsi records as text (Waldspurger and others, FAST 2015).
    {.name = "cloudphysics",
     .columns = "version,time,op,size,lbn",
     .fields = "-,time:s,op:scsi,size:bytes,offset:sectors",
     .resembles = resembles_cloudphysics,
     .times = Times::kSecondsOrMicroseconds,
     .has_optional_fields = true},
    // DiskSim's `ascii` and `validate` traces.
    {.name = "disksim",
     .columns = "time,device,sector,count,flags",
     .fields = "time:ms,device,offset:sectors,size:sectors,op:flags",
     .resembles = resembles_disksim,
     .times = Times::kMillisecondsOrNanos,
     .has_common_shape = true},
    {.name = "disksim-validate",
     .columns = "type,buffer,sector,count,service,think",
     .fields = "op,-,offset:sectors,size:sectors,latency:us,think:us",
     .resembles = [](const RowSample& sample) { return starts_with_op(sample, 0); }},
});

// From LOG FILE FORMATS in fio(1): milliseconds, a value, the direction, the block size, and then
// the offset if log_offset is set, and the priority.
bool resembles_fio_log(const RowSample& sample) {
  const auto is_block_size = [](double size) { return std::int64_t(size) % 512 == 0; };
  const bool spaced = sample.first_line().find(", ") != std::string_view::npos;
  return sample.separator() == ',' && !resembles_tencent(sample) && sample.first_width() <= 7 &&
         starts_with_numbers(sample, {0, 1, 2, 3}) && !starts_with_fraction(sample, 0) &&
         all_between(sample, 2, 0, 2) && all_between(sample, 3, 0, 1e12) &&
         share_of(sample.numbers(3), is_block_size) == 1 &&
         !all_between(sample, 1, 0, spaced ? 0 : 255);
}

// A row's number, its time, its duration, the disk, Read or Write, the sector and the length.
bool resembles_diskmon(const RowSample& sample) {
  return sample.first_width() == 7 && starts_with_op(sample, 4) && sample.first(4).size() > 1 &&
         starts_with_numbers(sample, {0, 3, 5, 6}) && starts_with_fraction(sample, 1) &&
         starts_with_fraction(sample, 2);
}

// As from blkparse -f "%D,%s,%T.%9t,%p,%d,%S,%n\n", where %D is the major and the minor number.
bool resembles_blkparse_csv(const RowSample& sample) {
  return sample.first_width() == 8 && starts_with_numbers(sample, {0, 1, 2, 4, 6, 7}) &&
         starts_with_fraction(sample, 3) && operation_of_word(sample.first(5));
}

}  // namespace

std::span<const TextFormat> text_formats() { return kTextFormats; }

void refuse_unsupported_table(const RowSample& sample) {
  if (resembles_fio_log(sample)) {
    const bool has_offsets = sample.first_width() > 5 || are_multiples_of_512(sample.numbers(4));
    throw InputError(fmt::format(
        "this looks like fio's latency log, {}; record a trace with fio's write_iolog{}",
        has_offsets ? "whose times are those of completions" : "which has no offsets",
        has_offsets ? ", or give --fields time:ms,latency:ns,op:read=0,size:bytes,offset:bytes"
                    : ""));
  }
  if (resembles_diskmon(sample)) {
    throw InputError(
        "this looks like a log of Sysinternals' DiskMon; if so, give "
        "--fields=-,time:s,latency:s,device,op,offset:sectors,size:sectors");
  }
  if (resembles_blkparse_csv(sample)) {
    throw InputError(
        "this looks like the output of blkparse -f; run blkparse without -f or, if each request "
        "has one row, give --fields major,minor,-,time:s,-,op,offset:sectors,size:sectors");
  }
}

}  // namespace prostore
