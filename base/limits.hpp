// The limits of limits.inc as constants. docs/limits.md explains them to users.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

namespace burin::limits {

inline constexpr std::size_t kibibyte = 1024;
inline constexpr std::size_t mebibyte = 1024 * kibibyte;

#define BURIN_LIMIT(Type, name, value) inline constexpr Type name = static_cast<Type>(value);
#include "base/limits.inc"
#undef BURIN_LIMIT

}  // namespace burin::limits
