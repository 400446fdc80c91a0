// Include this in place of libiscsi's own headers.
#pragma once

#include <iscsi/iscsi.h>
#include <iscsi/scsi-lowlevel.h>

// libiscsi 1.20 defines a macro for C's sake that hides the keyword from every later header.
#undef static_assert
