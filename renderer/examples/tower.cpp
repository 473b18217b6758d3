#include "renderer/examples/tower.hpp"

#include <nlohmann/json.hpp>
#include <numbers>

#include "renderer/scene/fill_json.hpp"
#include "renderer/textures/fill_settings.hpp"

namespace burin::examples {
namespace {

/// Radius and height, from the foot to the tip.
constexpr auto tower_outline = std::to_array<glm::vec2>(
    {{1.0F, -0.05F}, {0.97F, 0.2F},  {0.93F, 0.42F}, {0.9F, 0.47F},  {0.85F, 0.5F},
     {0.83F, 0.56F}, {0.81F, 1.2F},  {0.79F, 1.84F}, {0.81F, 1.92F}, {0.89F, 2.02F},
     {0.91F, 2.08F}, {0.91F, 2.14F}, {0.95F, 2.17F}, {1.03F, 2.18F}, {1.06F, 2.21F},
     {1.02F, 2.26F}, {0.74F, 2.46F}, {0.42F, 2.76F}, {0.1F, 3.13F},  {0.01F, 3.27F}});
constexpr int tower_sides = 64;
constexpr int tower_map_side = 2048;

constexpr const char* tower_fills = R"([
  {"name": "Brick", "pattern": "brick", "projection": "cylinder", "size": 0.86, "depth": 0.026,
   "masks": [{"type": "altitude", "range": [0.49, 0.51]}, {"type": "altitude", "range": [1.9, 1.88]}]},
  {"name": "Footing", "pattern": "stones", "projection": "cylinder", "size": 1.15, "depth": 0.06,
   "masks": [{"type": "altitude", "range": [0.51, 0.49]}]},
  {"name": "Cornice", "pattern": "stones", "projection": "cylinder", "size": 0.8, "depth": 0.035,
   "masks": [{"type": "altitude", "range": [1.88, 1.9]}, {"type": "altitude", "range": [2.19, 2.17]}]},
  {"name": "Slates", "pattern": "scales", "projection": "cylinder", "size": 0.95, "depth": 0.04,
   "masks": [{"type": "altitude", "range": [2.17, 2.19]}]},
  {"name": "Worn edges", "color": [0.55, 0.42, 0.31], "opacity": 0.45,
   "masks": [{"type": "ridge", "radius": 0.012, "levels": [0.5, 1]},
             {"type": "noise", "size": 0.12, "levels": [0.4, 0.75]},
             {"type": "altitude", "range": [2.8, 2.0]}]},
  {"name": "Moss", "pattern": "moss", "projection": "cylinder", "size": 0.6, "depth": 0.016,
   "midlevel": 0.1,
   "masks": [{"type": "cavity", "radius": 0.03, "levels": [0, 0.35]},
             {"type": "noise", "size": 0.7, "seed": 4, "levels": [0.25, 0.5]},
             {"type": "altitude", "range": [2.9, 1.1]}]},
  {"name": "Board", "pattern": "wood", "projection": "decal", "position": [0.2, 1.25, 0.78],
   "direction": [0.25, 0, 0.97], "size": 0.36, "rotation": 90, "depth": 0.008, "midlevel": -4,
   "blend": "higher"},
  {"name": "Sign", "text": "BURIN", "font": "serif", "position": [0.2, 1.25, 0.78],
   "direction": [0.25, 0, 0.97], "size": 0.78, "depth": 0.014, "color": [1, 0.68, 0.22],
   "metallic": 0.5, "roughness": 0.4}])";

scene::Mesh lathe(std::span<const glm::vec2> outline, int sides) {
  std::vector<float> lengths{0};
  for (std::size_t i = 1; i < outline.size(); ++i)
    lengths.push_back(lengths.back() + glm::distance(outline[i - 1], outline[i]));
  scene::Mesh mesh{.has_uvs = true};
  for (std::size_t ring = 0; ring < outline.size(); ++ring) {
    for (int side = 0; side <= sides; ++side) {
      const float turn = static_cast<float>(side) / static_cast<float>(sides);
      const float angle = 2 * std::numbers::pi_v<float> * (side == sides ? 0 : turn);
      const auto here = static_cast<unsigned>(mesh.vertices.size());
      mesh.vertices.push_back({.position = {-outline[ring].x * std::sin(angle), outline[ring].y,
                                            -outline[ring].x * std::cos(angle)},
                               .uv = {turn, 0.005F + 0.99F * lengths[ring] / lengths.back()}});
      if (ring == 0 || side == 0) continue;
      const unsigned below = here - sides - 1;
      mesh.triangles.insert(mesh.triangles.end(),
                            {{below - 1, below, here}, {below - 1, here, here - 1}});
    }
  }
  return mesh;
}

/// A plank that is longer than it is wide.
scene::FillMaps as_board(const scene::FillMaps& wood) {
  const auto& heights = wood.height->levels[0];
  const Rect planks{0, 0, 2 * heights.width / 5, heights.height};
  return {.height = std::make_shared<scene::GreyTexture>(heights.cropped(planks)),
          .color = std::make_shared<scene::ColorTexture>(wood.color->levels[0].cropped(planks))};
}

}  // namespace

scene::Object tower() {
  scene::Object object{
      .name = "tower",
      .mesh = std::make_shared<const scene::Mesh>(lathe(tower_outline, tower_sides)),
      .displacement =
          scene::Displacement{.map = {tower_map_side, tower_map_side, 0.5F}, .scale = 0.5F},
      .material = {.color = {0.3F, 0.27F, 0.24F}, .roughness = 0.8F, .specular = 0.3F}};
  const nlohmann::json fills = parse_json(tower_fills);
  Warnings ignored;
  for (const JsonReader& json : JsonReader(fills).items(fills.size())) {
    scene::FillLayer& layer = object.fills.emplace_back(
        scene::FillLayer{json["name"].name(), textures::make_fill({}, 0, json, *object.mesh)});
    scene::patch(layer.compositing, json, *object.mesh, {}, ignored);
    if (layer.name == "Board") textures::replace_maps(layer.fill, as_board(layer.fill.maps));
  }
  return object;
}

}  // namespace burin::examples
