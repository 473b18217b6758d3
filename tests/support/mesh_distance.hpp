// How far triangles are from a surface, measured apart from the code that made them.
#pragma once

#include "renderer/scene/scene.hpp"

namespace burin::support {

/// Random points of an object's displaced surface, in the world, evenly over its base's area.
std::vector<glm::vec3> surface_points(const scene::Object& object, std::size_t count);

/// From each point to the nearest of the mesh's triangles, in rising order.
std::vector<float> sorted_distances(const std::vector<glm::vec3>& points, const scene::Mesh& mesh);

/// Whether every edge, by the bits of its ends, is walked once each way.
bool is_closed(const scene::Mesh& mesh);

}  // namespace burin::support
