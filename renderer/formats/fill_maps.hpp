// Image files as the maps of fills, masks, decals and stamps.
#pragma once

#include <filesystem>

#include "base/error.hpp"
#include "renderer/formats/raster.hpp"
#include "renderer/scene/fill.hpp"
#include "renderer/scene/height_map.hpp"

namespace burin::formats {

struct FillFiles {
  scene::FillMaps maps;
  float midlevel = 0.5F;  ///< That suits the height map: 0 for a float one.

  /// `kind` is one of scene::fill_map_names. An Error names the file.
  void read(std::string_view kind, const std::filesystem::path& path, Warnings& warnings,
            std::optional<int> channel = std::nullopt, bool is_inverted = false);
};

/// To 16 bits of a range of its values. A range that runs backwards turns the map over.
scene::GreyTexture to_grey_texture(const scene::HeightMap& map, glm::vec2 range = {0, 1});

/// What a picture outlines, from 0 to 1: its alpha if it has clear pixels, and else its brightness.
/// A grey relief on a clear ground keeps its heights.
scene::Image<float> read_shape(const Raster& raster);

/// A logo's colours, with its shape. One without clear pixels lies on the colour of its border.
scene::FillMaps read_decal(const std::filesystem::path& path);

}  // namespace burin::formats
