// Turns a dense mesh into a light base and a displacement map. docs/method.md has the method.
#pragma once

#include <functional>

#include "renderer/scene/scene.hpp"

namespace burin::baking {

inline constexpr std::size_t default_base_triangles = 20'000;
inline constexpr int default_bake_resolution = 4096;
/// The surface is held where it is within this share of the dense mesh's longest side.
inline constexpr double held_error = 1e-3;

struct DenseMesh {
  scene::Object object;           ///< Its mesh and its materials, name, up axis and unit.
  std::vector<glm::vec3> colors;  ///< For each vertex, or none.
};

/// Gets the stage, and how much of the whole is done, from 0 to 1; from one thread at a time.
using Progress = std::function<void(std::string_view stage, double done)>;

struct BakeOptions {
  std::shared_ptr<const scene::Mesh> base;  ///< In the dense mesh's space. If null, one is made.
  std::size_t triangles = default_base_triangles;
  int resolution = default_bake_resolution;
  Progress progress = [](std::string_view, double) {};
};

/// Distances from the dense mesh to the traced surface, as shares of its longest side.
struct BakeError {
  double held_share;  ///< Of the dense mesh's area, within `held_error`.
  double percentile_99;
  scene::HeightMap misses;  ///< Laid out as the height map: 1 where the shape is not held, else 0.
};

struct Baked {
  scene::Object object;
  BakeError error;
  Warnings warnings;

  /// The error in words.
  std::string summary() const;
};

/// Throws an Error if the base lies nowhere near the dense mesh.
Baked bake(const DenseMesh& dense, const BakeOptions& options);

}  // namespace burin::baking
