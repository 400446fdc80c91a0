#include "experiments/batch_client.h"

#include "core/error.h"

namespace prostore {

BatchClient::BatchClient(Clock& clock, Cache& cache, Pattern pattern, OnRequest on_request)
    : clock_(clock),
      cache_(cache),
      pattern_(pattern),
      on_request_(std::move(on_request)),
      random_(pattern.seed),
      timer_(clock, [this] { issue(); }) {
  page_.fill(std::byte{0x5a});
  timer_.start_after(0s);
}

void BatchClient::issue() {
  const auto pages = static_cast<std::uint64_t>(cache_.lun().size / kPageSize);
  const Bytes offset = kPageSize * static_cast<std::int64_t>(random_() % pages);
  const Done done = [this, start = clock_.now()](std::error_code error) {
    if (error) {
      throw Failure("a client's request failed: " + error.message());
    }
    on_request_(clock_.now() - start);
    timer_.start_after(++issued_ % pattern_.pages == 0 ? pattern_.pause : 0s);
  };
  if (pattern_.op == Op::kRead) {
    cache_.read(offset, page_, done);
  } else {
    cache_.write(offset, page_, done);
  }
}

}  // namespace prostore
