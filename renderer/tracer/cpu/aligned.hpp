#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <new>
#include <vector>

namespace burin::tracer::cpu {

/// That of a cache line, and of the widest vector.
inline constexpr std::size_t vector_alignment = 64;

/// Aligns for vectors, and asks for huge pages where a table can fill one. Rays read all over the
/// tables, and a miss of the TLB costs a walk through memory that all cores share.
template <typename Value>
struct TableAllocator {
  using value_type = Value;  // NOLINT(readability-identifier-naming): the standard's name.
  static constexpr std::size_t huge_page_bytes = std::size_t{2} << 20U;

  TableAllocator() = default;
  template <typename Other>
  explicit TableAllocator(const TableAllocator<Other>& /*other*/) {}

  Value* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(Value);
    const bool is_huge = bytes >= huge_page_bytes;
    void* memory = nullptr;
    if (posix_memalign(&memory, is_huge ? huge_page_bytes : vector_alignment, bytes) != 0)
      throw std::bad_alloc();
    if (is_huge) madvise(memory, bytes, MADV_HUGEPAGE);  // Only a hint, so it may fail.
    return static_cast<Value*>(memory);
  }
  void deallocate(Value* values, std::size_t /*count*/) { std::free(values); }
  bool operator==(const TableAllocator&) const = default;
};

template <typename Value>
using AlignedVector = std::vector<Value, TableAllocator<Value>>;

}  // namespace burin::tracer::cpu
