#pragma once

#include "emulator/array/fast/chain.h"
#include "emulator/array/fast/name_node.h"
#include "emulator/array/layout.h"

namespace prostore::arrays {

// FAST's driver (Lin et al., 3.2): it asks the name node where a chunk is, or to allocate it at its
// first write, tells scans from random reads, and passes each access to the chunk's chain.
class Fast final : public Layout {
 public:
  Fast(Clock& clock, Members& members, const ArrayConfig& config, const ArrayTuning& tuning,
       int volumes, Sectors volume_length);

  void write(Lba start, std::span<const std::byte> data) override;
  void perform(const Access& access, Done done) override;

  bool survives(const std::set<int>& lost) const override;
  void lose(int member) override { chain_of(member).lose(member % kChainLength); }
  void replace(int member) override { chain_of(member).replace(member % kChainLength); }
  Sectors restore(int member, const CopyStep& step) override {
    return chain_of(member).restore(member % kChainLength, step);
  }
  Sectors missing(int member) const override {
    return chain_of(member).missing(member % kChainLength);
  }

  Lba owner_of(int member, Lba lba) const override;
  int copies() const override { return kChainLength; }
  bool needs_every_discard() const override { return true; }
  Figures figures() const override;
  void flush(Members& members, const Done& done) override;
  void adopt(Store& image) override;

  NameNode& name_node() { return name_node_; }

 private:
  // Where a volume's latest reads ended, newest last.
  using ReadEnds = std::array<Lba, 8>;

  Run run_at(Lba lba) const override;
  Chain& chain_of(int member) const { return *chains_[member / kChainLength]; }
  void allocate(Extent extent, bool preloaded);
  bool continues_a_read(int volume, Extent extent);

  const ArrayTuning& tuning_;
  Sectors length_;
  NameNode name_node_;
  std::vector<std::unique_ptr<Chain>> chains_;
  std::vector<ReadEnds> read_ends_;
};

}  // namespace prostore::arrays
