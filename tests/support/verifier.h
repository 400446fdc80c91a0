#pragma once

#include <cstring>
#include <list>

#include "core/random.h"
#include "initiator_shim/cache.h"
#include "tests/support/helpers.h"

namespace prostore {

// A client that writes numbered versions of its own pages, and checks each read against what the
// disk has promised. It also reads the LUN's first pages, which all share and nobody writes.
class VerifyingClient {
 public:
  static constexpr std::int64_t kPages = 256;

  struct Path {
    std::function<void(Bytes, std::span<std::byte>, Done)> read;
    std::function<void(Bytes, std::span<const std::byte>, Done)> write;
    std::function<void(Done)> sync;
  };
  static Path through(Cache& cache) {
    return {std::bind_front(&Cache::read, &cache), std::bind_front(&Cache::write, &cache),
            std::bind_front(&Cache::sync, &cache)};
  }
  static Path through(BlockLink& link) {
    return {[&link](Bytes at, auto data, const Done& done) {
              link.read(Lba::at(at), data, Cause::kDemand, done);
            },
            [&link](Bytes at, auto data, const Done& done) {
              link.write(Lba::at(at), data, Cause::kDemand, done);
            },
            std::bind_front(&BlockLink::flush, &link)};
  }

  // Clients of one LUN have different places, from 1.
  VerifyingClient(int place, std::uint64_t seed)
      : start_(kPageSize * kPages * place), random_(seed) {}

  Bytes start() const { return start_; }
  int outstanding() const { return static_cast<int>(operations_.size()); }

  // Starts one operation, unless that would touch a page in flight.
  void step(const Path& path) {
    const std::int64_t first = random_.below(kPages);
    const std::int64_t count =
        1 + random_.below(std::min(kPages - first, random_.below(8) == 0 ? 64L : 4L));
    const std::int64_t choice = random_.below(20);
    if (choice == 0) {
      sync(path);
    } else if (choice < 3) {
      read_shared(path, first, count);
    } else if (std::none_of(&pages_[first], &pages_[first] + count, std::mem_fn(&State::busy))) {
      choice < 11 ? read(path, first, count) : write(path, first, count);
    }
  }

  void write(const Path& path, std::int64_t first = 0, std::int64_t count = kPages) {
    const auto operation = begin(first, count);
    const std::uint64_t version = ++last_version_;
    for (std::int64_t page = first; page < first + count; ++page) {
      copy_bytes(content(page, version),
                 std::span(operation->data).subspan((kPageSize * (page - first)).count()));
      pages_[page].newest = version;
    }
    path.write(start_ + kPageSize * first, operation->data,
               [this, operation, version](std::error_code error) {
                 for (std::int64_t page = 0; !error && page < operation->count; ++page) {
                   pages_[operation->first + page].oldest = version;
                 }
                 end(operation, error);
               });
  }

  void read(const Path& path, std::int64_t first = 0, std::int64_t count = kPages) {
    const auto operation = begin(first, count);
    path.read(start_ + kPageSize * first, operation->data,
              [this, operation](std::error_code error) {
                if (!error) {
                  check(operation->first, operation->data);
                }
                end(operation, error);
              });
  }

  void sync(const Path& path) {
    path.sync([this, operation = begin(0, 0), before = pages_](std::error_code error) {
      for (std::size_t page = 0; !error && page < pages_.size(); ++page) {
        pages_[page].durable = std::max(pages_[page].durable, before[page].oldest);
      }
      syncs += error ? 0 : 1;
      end(operation, error);
    });
  }

  // What was not synced may be gone.
  void on_crash() {
    for (State& page : pages_) {
      page.oldest = page.durable;
    }
  }
  // The path has been destroyed, with whatever was in flight.
  void on_killed() {
    on_crash();
    while (!operations_.empty()) {
      end(operations_.begin(), {});
    }
  }

  void check(std::int64_t first, std::span<const std::byte> data) {
    for (std::int64_t page = first; !data.empty(); ++page, data = data.subspan(kPageSize.count())) {
      std::uint64_t version = 0;
      std::memcpy(&version, data.data(), sizeof version);
      const bool whole =
          std::memcmp(data.data(), content(page, version).data(), kPageSize.count()) == 0;
      if (const State& state = pages_[page];
          !whole || version < state.oldest || version > state.newest) {
        wrong.push_back((testing::Message()
                         << "page " << page << " from " << start_.count() << " has "
                         << (whole ? "" : "part of ") << "version " << version << ", not "
                         << state.oldest << " to " << state.newest)
                            .GetString());
      }
    }
  }

  std::vector<std::string> wrong;
  std::int64_t completed = 0;
  std::int64_t failed = 0;
  std::int64_t syncs = 0;

 private:
  struct State {
    std::uint64_t durable = 0;
    std::uint64_t oldest = 0;  // A read may get these, and those between.
    std::uint64_t newest = 0;
    bool busy = false;
  };
  struct Operation {
    std::int64_t first;
    std::int64_t count;
    Buffer data;
  };
  using Operations = std::list<Operation>;

  // Version 0 is zeros.
  Buffer content(std::int64_t page, std::uint64_t version) const {
    Buffer data(kPageSize.count());
    const std::array<std::uint64_t, 2> mark{version,
                                            std::uint64_t((start_ + kPageSize * page).count())};
    for (std::size_t offset = 0; version != 0 && offset < data.size();
         offset += kSectorSize.count()) {
      std::memcpy(&data[offset], mark.data(), sizeof mark);
    }
    return data;
  }

  void read_shared(const Path& path, std::int64_t first, std::int64_t count) {
    const auto operation = begin(0, 0);
    operation->data.resize((kPageSize * count).count());
    path.read(kPageSize * first, operation->data, [this, operation](std::error_code error) {
      if (!error && std::memcmp(operation->data.data(), Buffer(operation->data.size()).data(),
                                operation->data.size()) != 0) {
        wrong.emplace_back("a shared page has data");
      }
      end(operation, error);
    });
  }

  Operations::iterator begin(std::int64_t first, std::int64_t count) {
    std::for_each_n(&pages_[first], count, [](State& page) { page.busy = true; });
    return operations_.insert(operations_.end(),
                              {first, count, Buffer((kPageSize * count).count())});
  }
  void end(Operations::iterator operation, std::error_code error) {
    std::for_each_n(&pages_[operation->first], operation->count,
                    [](State& page) { page.busy = false; });
    operations_.erase(operation);
    ++(error ? failed : completed);
  }

  Bytes start_;
  Random random_;
  std::array<State, kPages> pages_;
  std::uint64_t last_version_ = 0;
  Operations operations_;
};

}  // namespace prostore
