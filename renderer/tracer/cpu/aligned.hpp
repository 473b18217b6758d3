#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <vector>

namespace burin::tracer::cpu {

/// That of a cache line, and of the widest vector.
inline constexpr std::size_t vector_alignment = 64;

template <typename Value>
using AlignedVector =
    std::vector<Value, boost::alignment::aligned_allocator<Value, vector_alignment>>;

}  // namespace burin::tracer::cpu
