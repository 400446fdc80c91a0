#include "target/module/unit_pages.h"

#include <fmt/format.h>

#include "core/big_endian.h"
#include "core/error.h"
#include "target/module/tgt_command.h"
#include "target/scsi/volume.h"

namespace prostore::tgt {
namespace {

// tgtd keeps each page without its header, so these offsets are less than those of SBC-3 and SPC-4.
constexpr std::size_t kBlockLimitsPage = 0xb0 - 0x80;
constexpr Field kMaxTransferLength{4, 4};
constexpr Field kMaxUnmapDescriptors{20, 4};
constexpr Field kMaxWriteSameLength{32, 8};
constexpr std::uint64_t kDescriptorsInAnUnmap = 4095;  // All that its 16-bit length can hold.

constexpr std::uint8_t kCachingPage = 0x08;
constexpr std::byte kWriteCacheEnabled{0x04};
constexpr std::uint8_t kControlPage = 0x0a;
constexpr std::byte kDescriptorSense{0x04};

constexpr std::byte kModeSelect6{0x15};
constexpr std::uint16_t kModeParametersChanged = 0x2a01;

// The page's first byte after its header, which has the WCE or the D_SENSE bit.
std::byte& flags_of(ModePage& page) {
  return reinterpret_cast<std::byte*>(&page)[ModePage::kDataOffset];
}

void set_bit(std::byte& flags, std::byte bit, bool value) {
  flags = value ? flags | bit : flags & ~bit;
}

// The mode pages in the parameter list of a MODE SELECT (SPC-4, 7.5.4).
std::span<const std::byte> pages_in(const Command& mode_select) {
  const bool is_short = mode_select.cdb[0] == kModeSelect6;
  const std::size_t length = (is_short ? Field{4, 1} : Field{7, 2}).load(cdb_of(mode_select));
  const auto sent = bytes_of(mode_select.out);
  const auto list = sent.first(std::min(length, sent.size()));
  const std::size_t header = is_short ? 4 : 8;
  if (list.size() < header) {
    return {};
  }
  const std::size_t descriptors = (is_short ? Field{3, 1} : Field{6, 2}).load(list);
  return list.subspan(std::min(list.size(), header + descriptors));
}

}  // namespace

void describe(Unit& unit, const LunDescription& description) {
  std::string product = description.product;
  std::ranges::replace_if(
      product, [](char letter) { return letter == ',' || letter < ' ' || letter > '~'; }, '-');
  // Of the three identifiers in page 0x83, tgtd makes one from this number, whose first four bits
  // it needs for the format, and two from `scsi_id`.
  unit.attributes.numeric_id = description.serial >> 4;
  std::string parameters = fmt::format(
      "vendor_id=PROSTORE,product_id={0:.16},scsi_sn={1:016x},scsi_id=PROSTORE{1:016x},"
      "rotation_rate={2},thin_provisioning={3:d}{4}",
      product.empty() ? "disk" : product, description.serial, description.rotation_rate,
      description.thin, description.read_only ? ",readonly=1" : "");
  if (unit.device_type.configure(&unit, parameters.data()) != 0) {
    throw Failure("this tgtd cannot describe a rotating disk; use tgt 1.0.85");
  }
  VitalProductPage* page = unit.attributes.vital_product_pages[kBlockLimitsPage];
  const std::span limits(reinterpret_cast<std::byte*>(page + 1), page->size);
  kMaxTransferLength.store(limits, scsi::Volume::kLongestTransfer / block_size_of(unit));
  kMaxUnmapDescriptors.store(limits, description.thin ? kDescriptorsInAnUnmap : 0);
  kMaxWriteSameLength.store(limits, scsi::Volume::kLongestWriteSame / block_size_of(unit));
}

bool shows_write_cache(Unit& unit) {
  return (flags_of(*find_mode_page(&unit, kCachingPage, 0)) & kWriteCacheEnabled) != std::byte{};
}

void show_write_cache(Unit& unit, bool enabled) {
  set_bit(flags_of(*find_mode_page(&unit, kCachingPage, 0)), kWriteCacheEnabled, enabled);
}

void show_sense_format(Unit& unit) {
  ModePage& page = *find_mode_page(&unit, kControlPage, 0);
  if (page.size > 0) {
    std::byte* const flags = &flags_of(page);
    set_bit(*flags, kDescriptorSense, unit.attributes.descriptor_sense != 0);
    set_bit(flags[page.size], kDescriptorSense, true);  // The mask of changeable bits.
  }
}

void select_sense_format(const Command& mode_select) {
  constexpr std::size_t kPageHeader = 2;
  Unit& unit = *mode_select.unit;
  const bool before = unit.attributes.descriptor_sense != 0;
  bool wanted = before;
  for (auto pages = pages_in(mode_select); pages.size() > kPageHeader;) {
    if (pages[0] == std::byte{kControlPage}) {
      wanted = (pages[kPageHeader] & kDescriptorSense) != std::byte{};
    }
    pages =
        pages.subspan(std::min<std::size_t>(pages.size(), kPageHeader + Field{1, 1}.load(pages)));
  }
  if (wanted != before) {
    unit.attributes.descriptor_sense = wanted ? 1 : 0;
    announce_mode_change(unit, mode_select.nexus);
  }
}

// tgtd would queue one attention for each change, and initiators give up after a few in a row.
void announce_mode_change(Unit& unit, std::uint64_t except_nexus) {
  for (Link* link = unit.nexuses.next; link != &unit.nexuses; link = link->next) {
    auto& nexus = owner_of<UnitNexus>(link, offsetof(UnitNexus, in_unit));
    if (nexus.unit == &unit && nexus.id != except_nexus) {
      ua_sense_clear(&nexus, kModeParametersChanged);
    }
  }
  ua_sense_add_other_it_nexus(except_nexus, &unit, kModeParametersChanged);
}

}  // namespace prostore::tgt
