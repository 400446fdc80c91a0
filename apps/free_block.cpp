#include "apps/free_block.h"

namespace prostore {
namespace {

// Bounds the time that planning one gap takes.
constexpr std::size_t kMostCandidates = 128;
// Blind pulls pause for this many access times after a write finds no gap. Such a write costs the
// foreground one access, so the pause keeps that cost near 0.5%.
constexpr int kRestAfterAMiss = 200;
constexpr int kAccessesWhenStarved = 32;
// A run of this length is cheap to write whole, and taking pieces from it would only cut it up.
constexpr Sectors kLongRun = to_sectors(256_KiB);

// Splits the runs into pieces. Every run's first piece comes before any run's second, so that a
// long run does not crowd out the others.
std::vector<Extent> pieces_of(const Shim& shim, std::span<const Extent> runs, Sectors piece) {
  std::vector<Extent> pieces;
  for (Sectors offset; pieces.size() < kMostCandidates; offset += piece) {
    const std::size_t before = pieces.size();
    for (const Extent run : runs) {
      const Extent part = shim.on_disk(run.intersection({run.start + offset, piece}));
      if (run.length < kLongRun && !part.empty() && shim.volume.contains(part)) {
        pieces.push_back(part);
      }
    }
    if (pieces.size() == before) {
      break;
    }
  }
  return pieces;
}

}  // namespace

FreeBlock::FreeBlock(const AppContext& context)
    : clock_(context.clock),
      actuator_(context.actuator),
      disk_(context.disk),
      delays_(context.delays) {
  actuator_.add_listener([this](const SignalEvent& event) { on_signal(event); });
}

void FreeBlock::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "piece", piece_, {kPageSize, 1_MiB}, "Most data to write in one gap");
  settings.declare(prefix + "refresh", refresh_, {1ms, 1min},
                   "How often a busy disk asks a client where its dirty blocks are");
  settings.declare(prefix + "patience", patience_, {0s, 1min},
                   "How long a pulled write may wait for a gap before it queues like any other");
  settings.declare(prefix + "blind-pulls", blind_pulls_, {0, 32},
                   "Writes of one client that wait for gaps, where pulls cannot be aimed");
}

App::Counters FreeBlock::counters() const {
  return {{"gaps", gaps_}, {"aimed_pulls", aimed_}, {"blind_pulls", blind_}};
}

void FreeBlock::on_complete(const Request& request) {
  if (request.op == Op::kWrite && request.free_block_until &&
      clock_.now() >= *request.free_block_until) {
    next_blind_ =
        std::max(next_blind_, clock_.now()) + disk_.typical_cost().positioning * kRestAfterAMiss;
  }
  if (request.cause != Cause::kDemand) {
    return;
  }
  std::erase_if(clients_,
                [this](const auto& client) { return !actuator_.shims().contains(client.first); });
  // Clients that starve behind a scan leave too few gaps to make a difference.
  if (delays_.longest_mean_latency() > disk_.typical_cost().positioning * kAccessesWhenStarved) {
    return;
  }
  // Skip a shim that cannot tag its writes: those of an fsync would be made to wait for gaps too.
  for (const auto& [id, shim] : actuator_.shims()) {
    if (shim.worth_pulling && !shim.traits.untagged) {
      list_or_pull_blindly(shim);
    }
  }
}

// A shim that is too slow for any gap is still sent LISTs, because their round trips show when it
// has become quick again.
void FreeBlock::list_or_pull_blindly(const Shim& shim) {
  Client& client = clients_[shim.id];
  const bool lists = shim.traits.lists_dirty && disk_.offers_gaps();
  if (lists && !client.listing &&
      clock_.now() >= client.listed.value_or(Instant::min()) + refresh_) {
    client.listing = actuator_.list(shim.id).has_value();
    client.listed = clock_.now();
  }
  const bool aims = lists && client.round_trip.high() < disk_.typical_cost().positioning / 2;
  if (aims || clock_.now() < next_blind_ || std::ssize(client.pulls) >= blind_pulls_) {
    return;
  }
  if (const auto pull = actuator_.pull_any(shim.id, to_sectors(piece_), 1)) {
    client.pulls.insert(*pull);
    ++blind_;
  }
}

// Clients take turns at being asked first.
void FreeBlock::on_gap(Gap& gap) {
  ++gaps_;
  auto client = clients_.upper_bound(last_served_);
  for (std::size_t asked = 0; asked < clients_.size(); ++asked, ++client) {
    client = client == clients_.end() ? clients_.begin() : client;
    const auto shim = actuator_.shims().find(client->first);
    if (shim != actuator_.shims().end() && book_for(shim->second, client->second, gap)) {
      last_served_ = client->first;
      return;
    }
  }
}

bool FreeBlock::book_for(const Shim& shim, Client& client, Gap& gap) {
  if (!shim.worth_pulling) {
    return false;
  }
  const Duration lead = client.round_trip.high();
  const auto piece = std::ranges::find_if(
      client.dirty, [&](Extent extent) { return gap.book(Op::kWrite, extent, lead); });
  if (piece == client.dirty.end()) {
    return false;
  }
  if (const auto pull = actuator_.pull(shim.id, *piece)) {
    client.pulls.insert(*pull);
    ++aimed_;
  }
  client.dirty.erase(piece);
  return true;
}

Route FreeBlock::route(Request& request) {
  if (request.op != Op::kWrite || request.cause != Cause::kSignal) {
    return {};
  }
  for (const auto& [id, shim] : actuator_.shims()) {
    const auto client = clients_.find(id);
    if (shim.client != request.client || client == clients_.end()) {
      continue;
    }
    for (const Shim::OpenSignal& open : shim.unanswered) {
      const Signal& signal = open.signal;
      const Extent asked =
          signal.start ? shim.on_disk({*signal.start, signal.length}) : shim.volume;
      if (client->second.pulls.contains(signal.id) && !asked.intersection(request.extent).empty()) {
        client->second.round_trip.add(clock_.now() - open.sent);
        return {.free_block_for = patience_};
      }
    }
  }
  return {};
}

void FreeBlock::on_signal(const SignalEvent& event) {
  const auto client = clients_.find(event.shim.id);
  if (client == clients_.end() || !event.ends_signal()) {
    return;
  }
  client->second.pulls.erase(event.signal.id);
  if (event.signal.kind == SignalKind::kList) {
    client->second.listing = false;
    if (event.type == SignalEvent::Type::kAnswered) {
      client->second.round_trip.add(clock_.now() - *client->second.listed);
    }
    client->second.dirty =
        pieces_of(event.shim, event.dirty_runs, to_sectors(piece_.round_down(kPageSize)));
  }
}

AppType free_block_app() { return {"free-block", Need::kGaps, make_app<FreeBlock>}; }

}  // namespace prostore
