// What a unit tells initiators about itself: its INQUIRY data and its mode pages. tgtd answers
// those commands, from pages that the module fills in.
#pragma once

#include <span>

#include "target/module/tgt_abi.h"
#include "target/served_disk.h"

namespace prostore::tgt {

inline Bytes block_size_of(const Unit& unit) { return Bytes{std::int64_t{1} << unit.block_shift}; }

// Fills in the unit's INQUIRY data and block limits. An administrator can change most of it
// afterwards, with tgtadm. Throws Failure.
void describe(Unit& unit, const LunDescription& description);

// These read and set the WCE bit of the caching mode page.
bool shows_write_cache(Unit& unit);
void show_write_cache(Unit& unit, bool enabled);

// tgtd can send sense data in descriptor format, which has room for any block's number, but does
// not let an initiator ask for it with the D_SENSE bit of the control page. These add that. Call
// `show_sense_format` before tgtd reads or changes the mode pages, and `select_sense_format` after
// it has accepted a MODE SELECT.
void show_sense_format(Unit& unit);
void select_sense_format(const Command& mode_select);

// Gives each session but `except_nexus` the unit attention MODE PARAMETERS CHANGED. Nexus ids start
// at 1, so the default leaves none out.
void announce_mode_change(Unit& unit, std::uint64_t except_nexus = 0);

}  // namespace prostore::tgt
