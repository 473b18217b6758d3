#pragma once

#include <optional>
#include <vector>

#include "renderer/geometry/prepared_scene.hpp"

namespace burin::sculpt {

/// A texel under no triangle that filters read all the same. It follows the nearest island.
struct GutterTexel {
  int offset;  ///< In its tile.
  std::uint32_t prism;
  glm::vec3 weights;  ///< Where it would lie if the prism went on.
  glm::vec2
      island_edge;  ///< The nearest point of the prism, in texels. Its own height may be junk.
};

/// The gutter texels of a prepared scene, found tile by tile when first needed.
class Gutters {
 public:
  explicit Gutters(const geometry::PreparedScene& prepared);

  /// A texel comes once for each of several islands that lie on each other. Threads may ask for
  /// different tiles at the same time.
  const std::vector<GutterTexel>& on(geometry::TileId id);

 private:
  const geometry::PreparedScene& prepared_;
  std::vector<std::optional<std::vector<GutterTexel>>> tiles_;
};

}  // namespace burin::sculpt
