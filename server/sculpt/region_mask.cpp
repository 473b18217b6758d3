#include "server/sculpt/region_mask.hpp"

#include <glm/glm.hpp>
#include <limits>

#include "protocol/message_fields.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/geometry/creases.hpp"
#include "renderer/geometry/disjoint_sets.hpp"
#include "renderer/geometry/triangle_tree.hpp"
#include "server/sculpt/layer_edits.hpp"

namespace burin::sculpt {
namespace {

/// A flat region is the joined faces within half a degree of the one that was picked.
constexpr double flat_cosine = 0.99996;

enum class RegionAction { mask, unmask, only };

std::uint32_t face_at(const geometry::BaseMesh& base, const scene::Object& object,
                      const JsonReader& message) {
  const glm::dmat4 matrix = object.matrix();
  const glm::dvec3 point =
      glm::inverse(matrix) * glm::dvec4(protocol::read_point(message["position"]), 1);
  std::optional<glm::vec3> facing;
  if (message["normal"])
    facing = glm::normalize(protocol::read_point(message["normal"]) * glm::dmat3(matrix));
  return geometry::TriangleTree(base).nearest(point, facing).triangle;
}

/// For each face, the region that it lies in.
std::vector<std::uint32_t> regions_around(geometry::BaseMesh base, std::uint32_t picked,
                                          bool is_flat) {
  if (!is_flat) {
    if (base.regions.empty()) geometry::find_creases(base, geometry::usual_crease_angle);
    return base.regions;
  }
  const glm::dvec3 normal = base.face_normal(base.faces[picked]);
  const auto lies_flat = [&](std::uint32_t corner) {
    const glm::dvec3 own = base.face_normal(base.faces[corner / 3]);
    return own == glm::dvec3(0) || glm::dot(own, normal) > flat_cosine;
  };
  geometry::DisjointSets sets(base.faces.size());
  for (const auto [a, b] : geometry::shared_edges(base)) {
    if (lies_flat(a) && lies_flat(b)) sets.join(a / 3, b / 3);
  }
  std::vector<std::uint32_t> regions(base.faces.size());
  for (std::uint32_t face = 0; face < regions.size(); ++face) regions[face] = sets.find(face);
  return regions;
}

}  // namespace

void mask_region(Document& document, const JsonReader& message) {
  SculptObject& sculpted = displaced_object(document, message);
  const auto action =
      static_cast<RegionAction>(message["action"].choice({"mask", "unmask", "only"}));
  const bool is_flat = message["region"].choice(mask_region_names) == 0;
  std::optional<scene::HeightMap>* mask = &sculpted.object.overlays[scene::overlay::mask];
  if (message["layer"]) {
    const auto id = message["layer"].integer(0, std::numeric_limits<int>::max());
    const auto layer = std::ranges::find(sculpted.layers, id, &Layer::id);
    if (layer == sculpted.layers.end())
      throw BadEdit("\"{}\" has no layer {}", sculpted.object.name, id);
    mask = &layer->paint[scene::overlay::layer_mask];
  }

  const geometry::BaseMesh base = geometry::condition(*sculpted.object.mesh, sculpted.udims);
  const std::uint32_t picked = face_at(base, sculpted.object, message);
  const std::vector<std::uint32_t> regions = regions_around(base, picked, is_flat);
  const glm::ivec2 size = sculpted.map_size();
  scene::Image<std::uint8_t> is_inside(size.x, size.y);
  geometry::for_each_texel(
      base, size, [&](int x, int y, const geometry::Face& face, glm::vec3, bool) {
        is_inside.at(x, y) = regions[&face - base.faces.data()] == regions[picked] ? 1 : 0;
      });
  const scene::HeightMap old =
      action == RegionAction::only ? sculpted.blank_map(1) : mask->value_or(sculpted.blank_map());
  const float value = action == RegionAction::mask ? 1 : 0;
  *mask = scene::HeightMap(
      size.x, size.y, [&](int x, int y) { return is_inside.at(x, y) != 0 ? value : old.at(x, y); });
}

}  // namespace burin::sculpt
