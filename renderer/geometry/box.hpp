#pragma once

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>
#include <glm/vector_relational.hpp>

namespace burin::geometry {

/// An axis-aligned box, empty at first. Its layout is that of VkAabbPositionsKHR.
struct Box {
  glm::vec3 low{1e30F};
  glm::vec3 high{-1e30F};

  void add(glm::vec3 point) { add(Box{point, point}); }
  void add(const Box& other) {
    low = glm::min(low, other.low);
    high = glm::max(high, other.high);
  }

  glm::vec3 centre() const { return 0.5F * (low + high); }
  glm::vec3 size() const { return glm::max(high - low, 0.0F); }
  float half_area() const {
    const glm::vec3 s = size();
    return s.x * s.y + s.y * s.z + s.z * s.x;
  }
  float distance_to(glm::vec3 point) const {
    return glm::distance(glm::clamp(point, low, high), point);
  }
  Box grown(float by) const { return {low - by, high + by}; }
  bool contains(const Box& other) const {
    return glm::all(glm::lessThanEqual(low, other.low)) &&
           glm::all(glm::lessThanEqual(other.high, high));
  }

  bool operator==(const Box&) const = default;
};

}  // namespace burin::geometry
