#include "renderer/textures/fill_settings.hpp"

#include "base/limits.hpp"
#include "renderer/scene/fill_json.hpp"
#include "renderer/textures/patterns.hpp"
#include "renderer/textures/text.hpp"

namespace burin::textures {
namespace {

using scene::Fill;
using scene::FillProjection;
namespace channel = scene::layer_channel;

/// The default width of a tile in radii of the mesh, and its depth in widths.
constexpr double tile_radii = 0.6;
constexpr double depth_widths = 0.025;
/// About how far a unit of UV reaches, in radii.
constexpr double uv_radii = 3;

float default_size(FillProjection projection, const scene::Mesh& mesh) {
  return projection == FillProjection::uv
             ? 1
             : scene::usual_size(tile_radii * scene::bounding_sphere(mesh).radius);
}

/// What turns a length in the units of the fill's size into one in the mesh's.
double size_unit(const Fill& fill, const scene::Mesh& mesh) {
  return fill.projection == FillProjection::uv ? uv_radii * scene::bounding_sphere(mesh).radius : 1;
}

void generate_maps(Fill& fill, const JsonReader& json, const scene::Mesh& mesh) {
  if (json["pattern"] && json["pattern"].text() != fill.pattern) {
    const auto opacity = fill.maps.opacity;
    apply_pattern(json["pattern"].choice(pattern_names()), fill);
    fill.maps.opacity = opacity;
    fill.depth = scene::usual_size(fill.depth * size_unit(fill, mesh));
  }
  const std::string text = json["text"] ? json["text"].text() : fill.text;
  if (text.size() > limits::text_bytes || (json["text"] && text.empty()))
    json["text"].refuse(fmt::format("1 to {} bytes", limits::text_bytes));
  const auto known = std::ranges::find(font_names, fill.font);
  const std::size_t font = json["font"]                ? json["font"].choice(font_names)
                           : known == font_names.end() ? 0
                                                       : known - font_names.begin();
  if (text.empty() || (text == fill.text && font_names[font] == fill.font)) return;
  fill.maps.opacity = std::make_shared<scene::GreyTexture>(draw_text(text, font));
  fill.text = text;
  fill.font = font_names[font];
}

}  // namespace

void replace_maps(Fill& fill, const scene::FillMaps& maps) {
  for (const scene::GreyFillMap& map : scene::grey_fill_maps) {
    if (maps.*map.texture) fill.maps.*map.texture = maps.*map.texture;
  }
  if (maps.height) fill.channels[channel::height] = true;
  if (maps.color) {
    fill.maps.color = maps.color;
    fill.color = glm::vec3(1);
    fill.own_colors = fill.channels[channel::color] = true;
  }
  if (maps.roughness)
    std::tie(fill.roughness, fill.channels[channel::roughness]) = std::pair(1, true);
  if (maps.metallic) std::tie(fill.metallic, fill.channels[channel::metallic]) = std::pair(1, true);
  if (maps.height || maps.color) fill.pattern.clear();
  if (maps.opacity) fill.text = fill.font = "";
}

Fill make_fill(const scene::FillMaps& maps, float midlevel, const JsonReader& json,
               const scene::Mesh& mesh) {
  Fill fill{.color = scene::Material().color, .roughness = scene::Material().roughness};
  replace_maps(fill, maps);
  // The other defaults depend on the projection and the size.
  Fill given{.projection = json["text"] ? FillProjection::decal : fill.projection};
  scene::patch(given, json);
  fill.projection = given.projection;
  fill.size = json["size"] ? given.size : default_size(fill.projection, mesh);
  fill.depth = scene::usual_size(depth_widths * fill.size * size_unit(fill, mesh));
  fill.midlevel = maps.height ? midlevel : json["pattern"] ? fill.midlevel : 0;
  fill.channels[channel::height] |= fill.projection == FillProjection::decal;
  const auto [low, high] = scene::bounding_box(mesh);
  fill.position = glm::clamp(glm::dvec3(glm::dvec2(low + high) / 2.0, high.z), -limits::coordinate,
                             limits::coordinate);
  change_fill(fill, json, mesh);
  return fill;
}

void change_fill(Fill& fill, const JsonReader& json, const scene::Mesh& mesh) {
  Fill given = fill;
  scene::patch(given, json);
  const bool changes_unit =
      (given.projection == FillProjection::uv) != (fill.projection == FillProjection::uv);
  fill.projection = given.projection;
  fill.size = changes_unit && !json["size"] ? default_size(fill.projection, mesh) : given.size;
  generate_maps(fill, json, mesh);
  scene::patch(fill, json);
}

}  // namespace burin::textures
