// The optional parts of an app.
#pragma once

#include <optional>
#include <span>

#include "core/capabilities.h"
#include "core/store.h"

namespace prostore {

// Where a request goes. By default that is the scheduler.
struct Route {
  // Makes it a free-block request: it bypasses the scheduler and the caches, and waits in the drive
  // for up to this long to be served in another request's rotational delay.
  std::optional<Duration> free_block_for;

  // The app keeps the request, and will later answer it or pass it on through its AppContext.
  bool taken = false;
};

// For an app that diverts requests.
class RoutingRole {
 public:
  virtual ~RoutingRole() = default;

  // Is called for each request of a client, before App::on_arrival. The first app that diverts the
  // request decides.
  virtual Route route(Request& request) = 0;
};

// For an app that works in the drive's rotational delays.
class GapRole {
 public:
  virtual ~GapRole() = default;

  // Gaps are offered only while some enabled app answers true here.
  virtual bool opens_gaps() const = 0;

  // The apps are offered a gap one after another, until one books it. This runs inside the drive,
  // so it may send signals but must submit requests from a timer.
  virtual void on_gap(Gap& gap) = 0;
};

// For an app that sees clients' data. A simulation has no data for reads, and makes up that of
// writes while an app with this role runs.
class DataRole {
 public:
  virtual ~DataRole() = default;

  // These two are called when the media has taken a client's change.
  virtual void on_write(ClientId writer, Lba start, std::span<const std::byte> data) = 0;
  virtual void on_discard(Extent extent) = 0;

  // Is called with data that was read from the media, which the app may correct in place. Any
  // result but kOk becomes the read's status.
  virtual IoStatus on_read(Lba start, std::span<std::byte> data) = 0;

  // Gives the first part of `extent` whose reads the app may correct, which is empty if none.
  virtual Extent first_corrected_in(Extent extent) const = 0;

  // The drive's memory is gone, and any sector may have gone back to older data.
  virtual void on_power_loss() = 0;

  // Is called when the device has completed a client's write. If it gives false, that write and
  // later ones wait, and it is called again whenever a request completes, a signal ends or a
  // setting changes.
  virtual bool may_acknowledge_write() = 0;

  // While this is true, all of the app's hooks are called even if it has been disabled.
  virtual bool has_work_to_finish() const = 0;
};

// A pointer is null for a role that the app does not play.
struct Roles {
  RoutingRole* routing = nullptr;
  GapRole* gaps = nullptr;
  DataRole* data = nullptr;
};

}  // namespace prostore
