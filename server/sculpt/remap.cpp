#include "server/sculpt/remap.hpp"

#include <glm/glm.hpp>
#include <utility>

#include "base/limits.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/resample.hpp"
#include "renderer/geometry/uv_overlap.hpp"
#include "renderer/scene/fill_json.hpp"
#include "server/sculpt/flatten.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

/// A flat map's scale leaves room for bold strokes: at least this many of the mesh's radii. A map
/// that replaces it gets the second number of them from its lowest point to its highest.
constexpr double wide_scale_radii = 0.25;
constexpr double modest_depth_radii = 0.03;

float range_of(const HeightMap& map) {
  const glm::vec2 range = formats::value_range(map);
  return range.y - range.x;
}

/// UDIM tiles lie side by side in the map, but need not on the mesh, so no filter reaches across.
HeightMap enlarged_by_tile(const HeightMap& map, glm::ivec2 udims, glm::ivec2 size) {
  if (udims == glm::ivec2(1) || size == map.size()) return geometry::resized(map, size);
  const glm::vec2 small = map.size() / udims;
  const glm::ivec2 large = size / udims;
  return {size.x, size.y, [&](int x, int y) {
            const glm::vec2 within =
                (glm::vec2(glm::ivec2(x, y) % large) + 0.5F) / glm::vec2(large);
            return map.sample(glm::vec2(glm::ivec2(x, y) / large) * small +
                              glm::clamp(within * small - 0.5F, glm::vec2(0), small - 1.0F));
          }};
}

void choose_modest_scale(SculptObject& sculpted, const HeightMap& map, Warnings& warnings) {
  const double radius = scene::bounding_sphere(*sculpted.object.mesh).radius;
  const float range = range_of(map);
  if (sculpted.scale < wide_scale_radii * radius ||
      range * sculpted.scale <= modest_depth_radii * radius)
    return;
  const float scale = scene::usual_size(modest_depth_radii * radius / range);
  const float gain = std::exchange(sculpted.scale, scale) / scale;
  for (Layer& layer : std::span(sculpted.layers).subspan(1)) {
    layer.values = HeightMap(layer.values.width(), layer.values.height(),
                             [&](int x, int y) { return gain * layer.values.at(x, y); });
  }
  warnings.push_back(
      fmt::format("the new height map is {:.2g} deep; change the displacement's scale for more",
                  range * scale));
}

void give_flat_map(Document& document, SculptObject& sculpted, int resolution) {
  scene::Object object = sculpted.object;
  formats::make_sculptable(object, resolution);
  const int id = sculpted.id;
  sculpted = make_object(std::move(object), document.next_id);
  sculpted.id = id;
}

}  // namespace

void carry_maps(SculptObject& sculpted,
                const std::function<HeightMap(const HeightMap&, float)>& carry) {
  const auto carry_overlays = [&](scene::Overlays& overlays) {
    for (std::optional<HeightMap>& map : overlays) {
      if (map) map = carry(*map, 0);
    }
  };
  for (Layer& layer : sculpted.layers) {
    const float zero = &layer == sculpted.layers.data() ? sculpted.midlevel : 0;
    layer.values = layer.fill ? sculpted.blank_map() : carry(layer.values, zero);
    carry_overlays(layer.paint);
  }
  carry_overlays(sculpted.object.overlays);
}

void add_objects_from(Document& document, Document source) {
  for (SculptObject& sculpted : source.objects) {
    sculpted.id = document.next_id++;
    for (Layer& layer : sculpted.layers) layer.id = document.next_id++;
    document.add(std::move(sculpted));
  }
}

void place_beside(Document& source, const Document& document) {
  scene::Scene others;
  for (const SculptObject& sculpted : document.objects) {
    others.objects.push_back(sculpted.object);
    if (!sculpted.layers.empty())
      others.objects.back().displacement = {.map = sculpted.layers.front().values};
  }
  const scene::Sphere subject = others.subject();
  const double radius =
      std::min(subject.radius, scene::bounding_sphere(others.objects.back()).radius) * 0.6;
  for (SculptObject& sculpted : source.objects) {
    sculpted.object.transform = {
        .translate = subject.centre +
                     (subject.radius + radius) * scene::Projection(document.camera, 1, 1).right,
        .scale = glm::dvec3(radius / scene::bounding_sphere(*sculpted.object.mesh).radius)};
  }
}

void replace_heights(Document& document, SculptObject& sculpted, const SculptObject& source,
                     Warnings& warnings) {
  if (sculpted.layers.empty()) give_flat_map(document, sculpted, limits::least_resolution);
  // A download that comes back has the project's size, and the project has relief.
  if (source.map_size() != sculpted.map_size() ||
      range_of(flatten(sculpted).displacement.value().map) == 0)
    choose_modest_scale(sculpted, source.layers.front().values, warnings);
  set_bottom_layer(document, sculpted, source);
}

void set_bottom_layer(Document& document, SculptObject& sculpted, const SculptObject& source) {
  if (sculpted.layers.empty()) give_flat_map(document, sculpted, limits::least_resolution);
  glm::ivec2 size =
      glm::max(sculpted.map_size() / sculpted.udims * source.udims, source.map_size());
  if (std::max(size.x, size.y) > limits::udim_side_texels ||
      1.0 * size.x * size.y > limits::udim_texels)
    size = source.map_size();
  const glm::vec2 repeats = glm::vec2(source.udims) / glm::vec2(sculpted.udims);
  sculpted.layers.front().values =
      enlarged_by_tile(source.layers.front().values, source.udims, size);
  carry_maps(sculpted, [&](const HeightMap& map, float) {
    if (source.udims == sculpted.udims || &map == &sculpted.layers.front().values)
      return geometry::resized(map, size);
    return HeightMap(size.x, size.y, [&](int x, int y) {
      return map.sample_uv((glm::vec2(x, y) + 0.5F) / glm::vec2(size) * repeats);
    });
  });
  sculpted.midlevel = source.midlevel;
  sculpted.udims = source.udims;
  sculpted.overlapping_uvs = geometry::has_overlapping_uvs(*sculpted.object.mesh, sculpted.udims);
}

void resample(Document& document, SculptObject& sculpted, std::optional<int> resolution,
              bool fresh_atlas) {
  if (sculpted.layers.empty())
    give_flat_map(document, sculpted, resolution.value_or(formats::default_resolution));
  const glm::ivec2 cell = sculpted.map_size() / sculpted.udims;
  const int longer = std::max(cell.x, cell.y);
  if (!fresh_atlas) {
    const glm::ivec2 size =
        glm::max(cell * resolution.value_or(longer) / longer, 1) * sculpted.udims;
    if (std::max(size.x, size.y) > limits::udim_side_texels ||
        1.0 * size.x * size.y > limits::udim_texels)
      throw BadEdit(
          "side by side, the UDIM tiles would make {}x{} pixels; choose a lower resolution", size.x,
          size.y);
    carry_maps(sculpted, [&](const HeightMap& map, float) { return geometry::resized(map, size); });
    return;
  }
  const auto mesh =
      std::make_shared<const scene::Mesh>(geometry::with_atlas(*sculpted.object.mesh));
  const glm::ivec2 size(resolution.value_or(
      std::clamp(longer, formats::default_resolution, limits::map_side_texels)));
  const geometry::Relayout layout(*sculpted.object.mesh, sculpted.udims, *mesh, size);
  carry_maps(sculpted, [&](const HeightMap& map, float zero) { return layout.carry(map, zero); });
  sculpted.object.mesh = mesh;
  sculpted.udims = glm::ivec2(1);
  sculpted.overlapping_uvs = false;
  std::erase(document.warnings, geometry::overlap_warning(sculpted.object.name));
}

}  // namespace burin::sculpt
