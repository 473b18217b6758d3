// Solid noise. As a function of position it has no seams, whatever the UVs.
#pragma once

#include <glm/vec3.hpp>

namespace burin::noise {

/// Three repeatable numbers from 0 to 1 for a lattice point.
glm::vec3 random3(glm::ivec3 cell);

/// Octaves of smooth noise, each twice as fine and `gain` times as strong; within about -1 to 1.
float fractal(glm::vec3 point, int octaves, float gain = 0.5F);

/// The Voronoi cell of a point (Worley 1996).
struct Cell {
  glm::vec3 random;  ///< The same throughout the cell.
  glm::vec3 offset;  ///< From the cell's seed to the point.
  float border;      ///< Near 0 at the cell's walls, and growing inwards.
};
Cell voronoi(glm::vec3 point);

}  // namespace burin::noise
