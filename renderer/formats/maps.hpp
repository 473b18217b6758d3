// Image files as the maps of a scene, and height maps as files again.
#pragma once

#include <filesystem>

#include "renderer/formats/raster.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {

/// Reads and decodes an image, turned as a viewer would show it; an Error names the file.
Raster read_image(const std::filesystem::path& path);

/// Whether red, green and blue differ anywhere by more than JPEG's noise.
bool has_colour(const Raster& raster);

/// Values are data and are never gamma-corrected. `midlevel` defaults to 0.5 for integer maps and 0
/// for float ones; `channel` defaults to the first. The scale is left at 1. A name with
/// <UDIM> in it stands for tiles.
scene::Displacement read_height_map(const std::filesystem::path& path,
                                    std::optional<float> midlevel, std::optional<int> channel,
                                    Warnings& warnings);

/// The lowest and the highest value.
glm::vec2 value_range(const scene::HeightMap& map);

/// For a map that has the default midlevel of floats, 0, but plainly another: elevations that lie
/// far from 0, or a map from 0 to 1 that is mostly middle grey. It says so, with `name`. Returns
/// the range of elevations, and otherwise 1.
float guess_midlevel(scene::Displacement& displacement, const std::string& name,
                     Warnings& warnings);

/// Integer images are taken as sRGB and float ones as linear.
scene::ColorImage read_color_map(const std::filesystem::path& path);

scene::ColorImage to_color_map(const Raster& raster);
/// `channel` counts as in RGBA, whatever the raster has. The map holds `offset + gain * value`.
scene::ColorImage to_scalar_map(const Raster& raster, int channel, float gain = 1,
                                float offset = 0);
/// Its red and green are scaled by `strength`, so a negative green turns DirectX's into OpenGL's.
scene::ColorImage to_normal_map(const Raster& raster, glm::vec2 strength = glm::vec2(1));
/// The colours, or white, with a scalar map for their alpha, at the larger of the two sizes.
scene::ColorImage with_opacity(const scene::ColorImage* colors, const scene::ColorImage& opacity);

struct MaterialMap {
  std::shared_ptr<const scene::ColorImage> image;
  glm::ivec2 udims{1};
};
using MapSlot = std::shared_ptr<const scene::ColorImage> scene::Material::*;

/// Either kind of map, from one file or from UDIM tiles.
MaterialMap read_material_map(const std::filesystem::path& path, bool is_color);
MaterialMap read_material_map(const std::filesystem::path& path,
                              const std::function<scene::ColorImage(const Raster&)>& convert);
/// Throws an Error if the material's other maps have other tiles.
void set_map(scene::Material& material, MapSlot slot, const MaterialMap& map);
bool has_holes(const scene::ColorImage& image);

scene::FloatImage read_environment_map(const std::filesystem::path& path);

/// A height map ready for an encoder, with the settings that give the same surface again.
struct ExportedHeights {
  Raster raster;
  float scale;
  float midlevel;
  std::size_t clipped_texels;  ///< Those outside the range of an integer format.
};

/// The texels of one UDIM tile in a map of this size, or all of them. Row 0 is at v = 0.
Rect udim_part(glm::ivec2 size, glm::ivec2 udims, std::optional<int> udim);

/// With `fit`, the values are rescaled so that none is clipped, alike for all UDIM tiles.
ExportedHeights export_heights(const scene::Displacement& displacement, SampleType type, bool fit,
                               std::optional<int> udim = std::nullopt);

}  // namespace burin::formats
