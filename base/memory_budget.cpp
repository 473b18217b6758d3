#include "base/memory_budget.hpp"

#include <fmt/core.h>
#include <malloc.h>

#include <atomic>
#include <mutex>

#include "base/limits.hpp"
#include "base/machine.hpp"

namespace burin {
namespace {

/// The kernel is asked once for this many bytes of claims.
constexpr std::size_t claims_between_checks = 4 * limits::mebibyte;

std::atomic<std::size_t> unchecked_claims = 0;
std::mutex budget_mutex;
const MemoryBudget* budget_in_force = nullptr;

}  // namespace

MemoryBudget::MemoryBudget(std::uint64_t bytes, std::function<bool()> shed)
    : bytes_(bytes), shed_(std::move(shed)) {
  const std::lock_guard lock(budget_mutex);
  budget_in_force = this;
}

MemoryBudget::~MemoryBudget() {
  const std::lock_guard lock(budget_mutex);
  if (budget_in_force == this) budget_in_force = nullptr;
}

std::uint64_t MemoryBudget::default_bytes() {
  const std::uint64_t allowed =
      std::min(physical_memory_bytes(), cgroup_memory_bytes("/").value_or(UINT64_MAX));
  return static_cast<std::uint64_t>(limits::memory_share * static_cast<double>(allowed));
}

void MemoryBudget::make_room(std::uint64_t wanted) const {
  const auto fits = [&] { return resident_bytes() + wanted <= bytes_; };
  while (!fits()) {
    // What was freed counts as resident until it is handed back.
    malloc_trim(0);
    if (fits()) return;
    if (wanted > bytes_ || !shed_())
      throw OverBudget(fmt::format(
          "this does not fit in the server's {} MiB of memory; use a smaller brush, smaller maps "
          "or fewer layers, or ask for a larger --memory",
          bytes_ / limits::mebibyte));
  }
}

void claim_memory(std::size_t bytes) {
  if ((unchecked_claims += bytes) < claims_between_checks) return;
  unchecked_claims = 0;
  const std::lock_guard lock(budget_mutex);
  if (budget_in_force) budget_in_force->make_room(bytes);
}

}  // namespace burin
