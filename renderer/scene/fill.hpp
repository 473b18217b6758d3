// Layers that are computed, not painted. docs/materials.md describes each field under its JSON key.
// Lengths and places are in the mesh's own space.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "renderer/scene/texture.hpp"

namespace burin::scene {

inline const std::vector<std::string_view> axis_names{"x", "y", "z"};

enum class FillProjection { uv, planar, triplanar, cylinder, sphere, decal };
inline const std::vector<std::string_view> fill_projection_names{"uv",       "planar", "triplanar",
                                                                 "cylinder", "sphere", "decal"};

/// What a layer can carry.
namespace layer_channel {
enum Channel { height, color, roughness, metallic, count };
}
inline const std::vector<std::string_view> layer_channel_names{"height", "color", "roughness",
                                                               "metallic"};

struct FillMaps {
  std::shared_ptr<const GreyTexture> height;
  std::shared_ptr<const ColorTexture> color;  ///< Its alpha counts as opacity.
  std::shared_ptr<const GreyTexture> roughness;
  std::shared_ptr<const GreyTexture> metallic;
  std::shared_ptr<const GreyTexture> opacity;

  /// The height of a tile over its width, by the first map that there is.
  float aspect() const;
  bool operator==(const FillMaps&) const = default;
};

struct GreyFillMap {
  const char* key;
  std::shared_ptr<const GreyTexture> FillMaps::*texture;
};
inline constexpr auto grey_fill_maps =
    std::to_array<GreyFillMap>({{"height", &FillMaps::height},
                                {"roughness", &FillMaps::roughness},
                                {"metallic", &FillMaps::metallic},
                                {"opacity", &FillMaps::opacity}});
inline const std::vector<std::string_view> fill_map_names{"height", "color", "roughness",
                                                          "metallic", "opacity"};

struct Fill {
  FillMaps maps;
  std::array<bool, layer_channel::count> channels{};  ///< Those that it applies.
  FillProjection projection = FillProjection::triplanar;
  int axis = 1;
  float size = 1;
  float rotation = 0;   ///< Degrees.
  glm::vec2 offset{0};  ///< Tiles.
  float depth = 0;
  float midlevel = 0.5F;
  /// Each multiplies its map, or stands alone.
  glm::vec3 color{1};
  float roughness = 1;
  float metallic = 1;
  bool own_colors = true;
  /// For a decal.
  glm::dvec3 position{0};
  glm::vec3 direction{0, 0, 1};
  /// What the maps were generated from, if they were.
  std::string pattern;
  std::string text;
  std::string font;

  bool operator==(const Fill&) const = default;
};

enum class MaskType { cavity, ridge, occlusion, facing, altitude, noise, image };
inline const std::vector<std::string_view> mask_type_names{
    "cavity", "ridge", "occlusion", "facing", "altitude", "noise", "image"};

/// Says from 0 to 1 where a layer shows. Each type reads only some of the fields.
struct Mask {
  MaskType type = MaskType::cavity;
  bool invert = false;
  glm::vec2 levels{0, 1};
  float size = 1;  ///< The radius of one that reads the surface, or the size of the noise.
  glm::vec3 direction{0, 1, 0};
  float angle = 45;  ///< Degrees, as is the fade.
  float fade = 10;
  int axis = 1;
  glm::dvec2 range{0, 1};
  int seed = 0;
  std::string image_name;
  std::shared_ptr<const GreyTexture> image;

  /// Whether it depends on the heights below its layer.
  bool reads_surface() const { return type <= MaskType::occlusion; }
  bool operator==(const Mask&) const = default;
};

/// How a layer's height meets what lies below it.
enum class HeightBlend { add, higher, lower };
inline const std::vector<std::string_view> height_blend_names{"add", "higher", "lower"};

/// How any layer goes over those below it.
struct Compositing {
  float opacity = 1;
  HeightBlend blend = HeightBlend::add;
  std::vector<Mask> masks;

  bool operator==(const Compositing&) const = default;
};

struct FillLayer {
  std::string name;
  Fill fill;
  Compositing compositing;

  bool operator==(const FillLayer&) const = default;
};

inline float FillMaps::aspect() const {
  const auto of = [](const auto& texture) {
    return static_cast<float>(texture.levels[0].height) /
           static_cast<float>(texture.levels[0].width);
  };
  if (!height && color) return of(*color);
  for (const GreyFillMap& map : grey_fill_maps) {
    if (this->*map.texture) return of(*(this->*map.texture));
  }
  return 1;
}

}  // namespace burin::scene
