#pragma once

#include <map>

#include <array>
#include <memory>

#include "core/pages.h"
#include "core/store.h"

namespace prostore {

// Keeps only the 4 KiB pages that were written. A write that would take more than `limit` fails
// and changes nothing.
class RamStore final : public Store {
 public:
  explicit RamStore(Bytes limit = kLargestSize) : limit_(limit) {}

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;
  Run first_run(Extent extent) override;
  Bytes allocated() const override { return kPageSize * std::ssize(pages_); }
  double fill() const { return double(allocated().count()) / double(limit_.count()); }
  bool read_only() const override { return false; }
  bool persistent() const override { return false; }
  IoStatus sync() override { return IoStatus::kOk; }

 private:
  using Page = std::array<std::byte, kPageSize.count()>;

  std::int64_t missing_pages(Extent extent) const;

  Bytes limit_;
  // Ordered, so that a discard of terabytes visits only the pages that exist, and growth never
  // stops the event loop for a rehash.
  std::map<PageNumber, std::unique_ptr<Page>> pages_;
};

}  // namespace prostore
