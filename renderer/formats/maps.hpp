// Image files as the maps of a scene, and height maps as files again.
#pragma once

#include <filesystem>

#include "renderer/formats/raster.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {

/// Reads and decodes an image; an Error names the file.
Raster read_image(const std::filesystem::path& path);

/// Values are data and are never gamma-corrected. `midlevel` defaults to 0.5 for integer maps and 0
/// for float ones; `channel` defaults to the first. The scale is left at 1.
scene::Displacement read_height_map(const std::filesystem::path& path,
                                    std::optional<float> midlevel, std::optional<int> channel,
                                    Warnings& warnings);

/// Integer images are taken as sRGB and float ones as linear.
scene::ColorImage read_color_map(const std::filesystem::path& path);

/// A roughness or metallic map: the first channel, as data.
scene::ColorImage read_scalar_map(const std::filesystem::path& path);

scene::FloatImage read_environment_map(const std::filesystem::path& path);

/// A height map ready for an encoder, with the settings that give the same surface again.
struct ExportedHeights {
  Raster raster;
  float scale;
  float midlevel;
  std::size_t clipped_texels;  ///< Those outside the range of an integer format.
};

/// With `fit`, the values are rescaled so that none is clipped.
ExportedHeights export_heights(const scene::Displacement& displacement, SampleType type, bool fit);

}  // namespace burin::formats
