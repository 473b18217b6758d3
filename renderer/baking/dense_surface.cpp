#include "renderer/baking/dense_surface.hpp"

#include <glm/glm.hpp>
#include <random>

#include "renderer/geometry/surface.hpp"

namespace burin::baking {
namespace {

glm::dvec3 area_vector(const geometry::Triangle& triangle) {
  return glm::cross(glm::dvec3(triangle[1] - triangle[0]), glm::dvec3(triangle[2] - triangle[0]));
}

}  // namespace

glm::vec3 normal_of(const geometry::Triangle& triangle) {
  const glm::dvec3 area = area_vector(triangle);
  return glm::length(area) > 0 ? glm::normalize(area) : area;
}

std::vector<SurfaceSample> sample_surface(const std::vector<geometry::Triangle>& triangles,
                                          std::size_t count) {
  double total = 0;
  for (const geometry::Triangle& triangle : triangles) total += glm::length(area_vector(triangle));
  if (!(total > 0)) throw Error("none of the dense mesh's triangles has an area");
  std::mt19937 random(1);
  std::uniform_real_distribution<float> uniform;
  std::vector<SurfaceSample> samples;
  double due = 0.5;
  for (const geometry::Triangle& triangle : triangles) {
    due += glm::length(area_vector(triangle)) / total * static_cast<double>(count);
    for (; due >= 1; --due) {
      const float root = std::sqrt(uniform(random));
      const float across = uniform(random);
      samples.push_back(
          {geometry::interpolate(triangle, {1 - root, root * (1 - across), root * across}),
           normal_of(triangle)});
    }
  }
  return samples;
}

}  // namespace burin::baking
