#pragma once

#include "core/random.h"
#include "lab/sim/clients/workload.h"

namespace prostore {

// Generates the endless sequence of a workload's byte offsets in its LUN.
class Addresses {
 public:
  // Throws InputError.
  Addresses(const Workload& workload, Bytes lun_size, Random random);

  Bytes next();

 private:
  std::int64_t next_block();
  std::int64_t next_in_run();
  std::int64_t zipf_rank();

  Pattern pattern_;
  Extent region_;
  Bytes step_;           // The region is cut into blocks this far apart.
  std::int64_t blocks_;  // Counts the blocks at which a whole request fits.
  double zipf_exponent_;
  std::int64_t scatter_;
  int run_;
  std::int64_t count_ = 0;
  std::int64_t last_block_ = 0;
  Random random_;
};

}  // namespace prostore
