#pragma once

#include <list>

#include "core/request.h"

namespace prostore {

// Owns the reads and writes that the server cache makes on behalf of a stream. They are scheduled
// and charged as that stream's requests.
class OwnRequests {
 public:
  using Submit = std::function<void(Request&)>;

  explicit OwnRequests(Submit submit) : submit_(std::move(submit)) {}

  // Makes a request and submits it. `done` runs when the request has completed.
  void start(Op op, Extent extent, ClientId client, std::function<void()> done,
             Unwritten unwritten = nullptr) {
    const auto request = requests_.insert(requests_.end(), {.op = op,
                                                            .extent = extent,
                                                            .client = client,
                                                            .of_scheduler = true,
                                                            .unwritten = std::move(unwritten)});
    request->on_done = [this, request, done = std::move(done)] {
      requests_.erase(request);
      done();
    };
    submit_(*request);
  }

  // Submits a client's request unchanged. It does not count as outstanding here.
  void pass_on(Request& request) const { submit_(request); }

  int outstanding() const { return static_cast<int>(requests_.size()); }

 private:
  Submit submit_;
  std::list<Request> requests_;
};

}  // namespace prostore
