#include "emulator/array/parity.h"

#include "core/pages.h"

namespace prostore::arrays {
namespace {

// The result goes through a sector on the stack, which nothing can alias, so that the loop
// vectorizes.
void xor_into(std::span<std::byte> sum, std::span<const std::byte> term) {
  std::array<std::byte, kSectorSize.count()> sector{};
  for (std::size_t start = 0; start < sum.size(); start += sector.size()) {
    for (std::size_t index = 0; index < sector.size(); ++index) {
      sector[index] = sum[start + index] ^ term[start + index];
    }
    copy_bytes(sector, sum.subspan(start));
  }
}

}  // namespace

void Parity::xor_columns(const Space& skipped, Lba start, std::span<std::byte> data) {
  std::ranges::fill(data, std::byte{});
  std::vector<std::byte> term(data.size());
  for (int index = 0; index < columns(); ++index) {
    if (&column(index) != &skipped) {
      column(index).read(start, term);
      xor_into(data, term);
    }
  }
}

bool Parity::columns_blank(const Space* skipped, Extent extent) {
  for (int index = 0; index < columns(); ++index) {
    if (&column(index) != skipped && !column(index).blank(extent)) {
      return false;
    }
  }
  return true;
}

void Parity::read_columns(const Space& skipped, const Access& read, Batch& batch) {
  for (int index = 0; index < columns(); ++index) {
    if (&column(index) != &skipped) {
      batch.add(column(index), read);
    }
  }
}

void Parity::read(Lba start, std::span<std::byte> data) {
  for_each_run({start, to_sectors(size_of(data))}, [&](const Run& run) {
    const auto bytes = slice(data, start, run.extent);
    if (is_lost(*run.space, run.below())) {
      xor_columns(*run.space, run.start, bytes);
    } else {
      run.space->read(run.start, bytes);
    }
  });
}

void Parity::write(Lba start, std::span<const std::byte> data) {
  std::vector<std::byte> old;
  std::vector<std::byte> parity;
  for_each_run({start, to_sectors(size_of(data))}, [&](const Run& run) {
    const auto bytes = slice(data, start, run.extent);
    old.resize(bytes.size());
    parity.resize(bytes.size());
    read(run.extent.start, old);
    parity_for(run).read(run.start, parity);
    xor_into(parity, old);
    xor_into(parity, bytes);
    parity_for(run).write(run.start, parity);
    run.space->write(run.start, bytes);
  });
}

Extent Parity::whole_rows_in(Extent extent) const {
  return Extent::between(Lba{} + (extent.start - Lba{}).round_up(row_length()),
                         Lba{} + (extent.end() - Lba{}).round_down(row_length()));
}

void Parity::discard(Extent extent) {
  const Extent rows = whole_rows_in(extent);
  if (rows.empty()) {
    write_zeros(extent);
    return;
  }
  write_zeros(Extent::between(extent.start, rows.start));
  write_zeros(Extent::between(rows.end(), extent.end()));
  for (int index = 0; index < columns(); ++index) {
    column(index).discard({run_at(rows.start).start, rows.length / width()});
  }
}

void Parity::write_zeros(Extent extent) {
  for (Lba next = extent.start; next < extent.end(); next = next + CopyStep::kLongest) {
    if (const Extent part = extent.intersection({next, CopyStep::kLongest}); !blank(part)) {
      write(next, std::vector<std::byte>(part.bytes().count()));
    }
  }
}

bool Parity::blank(Extent extent) {
  bool all = true;
  for_each_run(extent, [&](const Run& run) {
    all = all && (is_lost(*run.space, run.below()) ? columns_blank(run.space, run.below())
                                                   : run.space->blank(run.below()));
  });
  return all;
}

void Parity::perform(const Access& access, Done done) {
  // As in Linux's md, only whole rows are discarded on the drives, since they need no new parity.
  if (access.op == Op::kDiscard) {
    Batch discards;
    const Extent rows = whole_rows_in(access.extent);
    for (int index = 0; index < columns() && !rows.empty(); ++index) {
      discards.add(column(index), access.at({run_at(rows.start).start, rows.length / width()}));
    }
    discards.perform(std::move(done));
    return;
  }
  Batch reads;
  if (access.op == Op::kRead) {
    for_each_run(access.extent, [&](const Run& run) {
      if (is_lost(*run.space, run.below())) {
        read_columns(*run.space, access.at(run.below()), reads);
      } else {
        reads.add(*run.space, access.at(run.below()));
      }
    });
    reads.perform(std::move(done));
    return;
  }
  Batch writes;
  for (Lba row = Lba{} + (access.extent.start - Lba{}).round_down(row_length());
       row < access.extent.end(); row = row + row_length()) {
    plan_row(access.at(access.extent.intersection({row, row_length()})), reads, writes);
  }
  reads.perform([writes = std::move(writes), done = std::move(done)] { writes.perform(done); });
}

// Plans the I/O for a write within one row. The new parity comes either from the old parity and the
// replaced data, or from the data that stays, whichever needs fewer reads and avoids the lost
// column. If both need the lost column, all other columns are read.
void Parity::plan_row(const Access& write, Batch& reads, Batch& writes) {
  std::vector<Run> runs;
  for_each_run(write.extent, [&runs](const Run& run) { runs.push_back(run); });
  // The end of one unit and the start of the next share no parity.
  if (runs.size() == 2 && write.extent.length < unit()) {
    plan_row(write.at(runs[0].extent), reads, writes);
    plan_row(write.at(runs[1].extent), reads, writes);
    return;
  }
  Space& parity = parity_for(runs.front());
  const Extent span =
      runs.size() == 1 ? runs.front().below() : Extent{run_at(write.extent.start).start, unit()};

  using Sources = std::vector<std::pair<Space*, Extent>>;
  Sources replaced = {{&parity, span}};
  Sources staying;
  for (int index = 0; index < columns(); ++index) {
    Space* space = &column(index);
    const auto run = std::ranges::find(runs, space, &Run::space);
    if (run != runs.end()) {
      replaced.emplace_back(space, run->below());
    }
    if (space != &parity && (run == runs.end() || run->below() != span)) {
      staying.emplace_back(space, span);
    }
  }
  const auto readable = [this](const Sources& sources) {
    return std::ranges::none_of(
        sources, [this](const auto& source) { return is_lost(*source.first, source.second); });
  };
  const Access read{Op::kRead, span, write.cause, false, write.free_block_until};
  if (is_lost(parity, span)) {
    // The rebuild works out this parity.
  } else if (readable(staying) || readable(replaced)) {
    const bool from_staying =
        readable(staying) && (staying.size() < replaced.size() || !readable(replaced));
    for (const auto& [space, extent] : from_staying ? staying : replaced) {
      reads.add(*space, read.at(extent));
    }
  } else {
    read_columns(*lost_column_, read, reads);
  }
  for (const auto& [space, extent] : replaced) {
    if (!is_lost(*space, extent)) {
      writes.add(*space, write.at(extent));
    }
  }
}

void Parity::lose(int member) {
  lost_column_ = &column(member);
  lost_.add({Lba{}, depth_});
  ++losses_;
}

Sectors Parity::restore(int member, const CopyStep& step) {
  if (missing(member) == Sectors{}) {
    return {};
  }
  const Extent extent = lost_.first_in({lost_.first_in().start, CopyStep::kLongest});
  Batch reads;
  read_columns(*lost_column_, {Op::kRead, extent}, reads);
  reads.perform([this, extent, step, losses = losses_] {
    // The spare may have failed in the meantime.
    if (losses == losses_) {
      reconstruct(extent);
    }
    step.fetched();
    lost_column_->perform({.op = Op::kWrite, .extent = extent, .fua = true}, step.stored);
  });
  return extent.length;
}

void Parity::reconstruct(Extent extent) {
  if (columns_blank(lost_column_, extent)) {
    lost_column_->discard(extent);
  } else {
    std::vector<std::byte> data(extent.bytes().count());
    xor_columns(*lost_column_, extent.start, data);
    lost_column_->write(extent.start, data);
  }
  lost_.erase(extent);
}

}  // namespace prostore::arrays
