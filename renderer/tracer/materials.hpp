// Materials in the form that shading reads.
#pragma once

#include <map>

#include "renderer/geometry/prepared_scene.hpp"

namespace burin::tracer {

/// Where a back end keeps each image, and each map of an object's overlays, as
/// MapAddress.first_tile.
struct MapPlaces {
  std::map<std::shared_ptr<const scene::ColorImage>, std::uint32_t> images;
  std::map<std::pair<int, int>, std::uint32_t> overlays;  ///< By object and overlay::Map.

  bool operator==(const MapPlaces&) const = default;
};

/// Calls `place` with the size of each such map, and keeps what it returns.
MapPlaces place_maps(const scene::Scene& scene,
                     const std::function<std::uint32_t(glm::ivec2)>& place);

/// In the order by which prisms name their materials.
std::vector<layout::Material> material_table(const geometry::PreparedScene& prepared,
                                             const MapPlaces& places);

}  // namespace burin::tracer
