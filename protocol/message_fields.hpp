// Readers for the fields that several client messages have. Each throws an Error that gives the
// range of a value that is outside it.
#pragma once

#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include "base/json_reader.hpp"

namespace burin::protocol {

/// A whole number from 0 to the largest that JavaScript holds exactly.
std::int64_t read_count(const JsonReader& value);
/// False if it is absent.
bool read_flag(const JsonReader& value);
glm::dvec3 read_point(const JsonReader& value);

/// `width` and `height`.
glm::ivec2 read_view_size(const JsonReader& message);
/// `x` and `y`.
glm::dvec2 read_pixel(const JsonReader& message);
/// `radius`, or else that of the default brush.
double read_radius(const JsonReader& message);

}  // namespace burin::protocol
