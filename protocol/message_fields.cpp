#include "protocol/message_fields.hpp"

#include "base/limits.hpp"
#include "protocol/brush.hpp"

namespace burin::protocol {

std::int64_t read_count(const JsonReader& value) {
  return value.integer(0, limits::largest_count);
}

bool read_flag(const JsonReader& value) {
  return value && value.boolean();
}

glm::dvec3 read_point(const JsonReader& value) {
  const auto [x, y, z] = value.triple(-limits::coordinate, limits::coordinate);
  return {x, y, z};
}

glm::ivec2 read_view_size(const JsonReader& message) {
  return {message["width"].integer(1, limits::view_side_pixels),
          message["height"].integer(1, limits::view_side_pixels)};
}

glm::dvec2 read_pixel(const JsonReader& message) {
  return {message["x"].number(-limits::pointer_pixels, limits::pointer_pixels),
          message["y"].number(-limits::pointer_pixels, limits::pointer_pixels)};
}

double read_radius(const JsonReader& message) {
  return message["radius"] ? message["radius"].number(limits::min_brush_radius_pixels,
                                                      limits::max_brush_radius_pixels)
                           : Brush{}.radius;
}

}  // namespace burin::protocol
