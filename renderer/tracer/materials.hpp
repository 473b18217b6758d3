// Materials in the form that shading reads.
#pragma once

#include <map>

#include "renderer/geometry/prepared_scene.hpp"

namespace burin::tracer {

/// The overlays that make up the four channels of Material.paint_map and Material.cut_mask_map.
inline constexpr std::array paint_channels{scene::overlay::red, scene::overlay::green,
                                           scene::overlay::blue, scene::overlay::cover};
inline constexpr std::array cut_mask_channels{scene::overlay::mask, scene::overlay::mask,
                                              scene::overlay::mask, scene::overlay::cut};

/// Where a back end keeps each image, and each object's paint, and its cut and mask, as
/// MapAddress.first_tile.
struct MapPlaces {
  std::map<std::shared_ptr<const scene::ColorImage>, std::uint32_t> images;
  std::map<int, std::uint32_t> paints;
  std::map<int, std::uint32_t> cut_masks;

  bool operator==(const MapPlaces&) const = default;
};

/// Calls `place` with the size of each such map, and keeps what it returns.
MapPlaces place_maps(const scene::Scene& scene,
                     const std::function<std::uint32_t(glm::ivec2)>& place);

/// In the order by which prisms name their materials.
std::vector<layout::Material> material_table(const geometry::PreparedScene& prepared,
                                             const MapPlaces& places);

}  // namespace burin::tracer
