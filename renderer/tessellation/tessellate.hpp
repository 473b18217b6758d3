// Turns displaced surfaces into triangles, which are spent where the relief is. docs/method.md has
// the method.
#pragma once

#include <span>

#include "renderer/scene/scene.hpp"
#include "renderer/tessellation/streamed_mesh.hpp"

namespace burin::tessellation {

inline constexpr std::size_t default_triangles = 1'000'000;

class ToleranceTooFine : public Error {
 public:
  using Error::Error;
};

struct Goal {
  /// At most this many, unless the base meshes have more. Objects without a map do not count.
  std::size_t triangles = default_triangles;
  std::optional<double> tolerance;  ///< In scene units. With one, `triangles` is not used.
};

struct Tessellation {
  std::vector<StreamedMesh> meshes;  ///< One for each object.
  std::size_t triangles = 0;
  double error = 0;  ///< The greatest distance from the true surface, in scene units.
  Warnings warnings;
};

/// The surfaces in world space, turned by `turn`. A mesh is closed and manifold wherever its base
/// is, and a face without relief stays exactly where it is. The objects must outlive the result.
/// Throws ToleranceTooFine if the tolerance would take too many triangles.
Tessellation tessellate(std::span<const scene::Object> objects, const Goal& goal,
                        const glm::dmat4& turn = glm::dmat4(1));

}  // namespace burin::tessellation
