#include "emulator/array/fast/fast.h"

namespace prostore::arrays {

Fast::Fast(Clock& clock, Members& members, const ArrayConfig& config, const ArrayTuning& tuning,
           int volumes, Sectors volume_length)
    : tuning_(tuning),
      length_(volume_length * volumes),
      name_node_(config.disks / kChainLength, volumes, volume_length,
                 to_sectors(config.chunk_size)),
      read_ends_(volumes) {
  for (int first = 0; first < config.disks; first += kChainLength) {
    chains_.push_back(std::make_unique<Chain>(clock, members, first, config, tuning));
  }
  for (ReadEnds& ends : read_ends_) {
    ends.fill(Lba{-1});
  }
}

Mapping::Run Fast::run_at(Lba lba) const {
  const Extent chunk = name_node_.chunk_at(lba);
  const std::optional<NameNode::Place> place = name_node_.find(chunk);
  return place ? Run{chunk, chains_[place->group].get(), place->start} : Run{chunk, nullptr};
}

void Fast::allocate(Extent extent, bool preloaded) {
  for_each_run(extent, [&](const Run& run) {
    if (run.space == nullptr) {
      const Extent chunk = name_node_.chunk_at(run.extent.start);
      const NameNode::Place place = name_node_.allocate(chunk);
      if (preloaded) {
        chains_[place.group]->preload({place.start, chunk.length});
      }
    }
  });
}

void Fast::write(Lba start, std::span<const std::byte> data) {
  allocate({start, to_sectors(size_of(data))}, tuning_.preloaded);
  Mapping::write(start, data);
}

void Fast::perform(const Access& access, Done done) {
  if (access.op == Op::kWrite || (access.op == Op::kRead && tuning_.preloaded)) {
    allocate(access.extent, tuning_.preloaded);
  }
  Access routed = access;
  routed.volume = name_node_.volume_of(access.extent.start);
  routed.sequential = access.op == Op::kRead && continues_a_read(routed.volume, access.extent);
  Mapping::perform(routed, std::move(done));
}

bool Fast::continues_a_read(int volume, Extent extent) {
  ReadEnds& ends = read_ends_[volume];
  auto* const continued = std::ranges::find(ends, extent.start);
  const bool found = continued != ends.end();
  std::shift_left(found ? continued : ends.begin(), ends.end(), 1);
  ends.back() = extent.end();
  return found;
}

bool Fast::survives(const std::set<int>& lost) const {
  return std::ranges::none_of(lost, [&lost](int member) {
    return member % kChainLength == kHead && lost.contains(member + kMiddle) &&
           lost.contains(member + kTail);
  });
}

Lba Fast::owner_of(int member, Lba lba) const {
  return name_node_.owner_of(
      {member / kChainLength, chain_of(member).owner_of(member % kChainLength, lba)});
}

Layout::Figures Fast::figures() const {
  const auto total = [this](const auto& figure) {
    std::int64_t sum = 0;
    for (const std::unique_ptr<Chain>& chain : chains_) {
      sum += figure(*chain);
    }
    return sum;
  };
  return {
      {"chunks", name_node_.chunks()},
      {"sequential_reads", total([](const Chain& chain) { return chain.reads().sequential; })},
      {"random_reads", total([](const Chain& chain) { return chain.reads().random; })},
      {"stolen_reads", total([](const Chain& chain) { return chain.reads().stolen; })},
      {"held_reads", total([](const Chain& chain) { return chain.held_reads(); })},
      {"buffered_bytes", total([](const Chain& chain) { return chain.buffered().count(); })},
      {"logged_bytes",
       total([](const Chain& chain) { return to_bytes(chain.log().appended).count(); })},
      {"cleaned_bytes",
       total([](const Chain& chain) { return to_bytes(chain.log().moved).count(); })},
      {"cleaned_segments", total([](const Chain& chain) { return chain.log().cleaned_segments; })}};
}

void Fast::flush(Members& /*members*/, const Done& done) {
  const Done one_done = after(chains_.size(), done);
  for (const std::unique_ptr<Chain>& chain : chains_) {
    chain->flush(one_done);
  }
}

void Fast::adopt(Store& image) {
  for (Lba next; next < Lba{} + length_;) {
    const Store::Run run = image.first_run(Extent::between(next, Lba{} + length_));
    if (run.allocated) {
      allocate({next, Sectors{1}}, true);
    }
    next = run.allocated ? name_node_.chunk_at(next).end() : next + run.length;
  }
}

}  // namespace prostore::arrays
