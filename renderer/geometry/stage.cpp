#include "renderer/geometry/stage.hpp"

#include <algorithm>
#include <cassert>
#include <glm/ext/matrix_transform.hpp>
#include <numeric>
#include <utility>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/geometry/footprint.hpp"
#include "renderer/geometry/height_bounds.hpp"

namespace burin::geometry {
namespace {

template <typename Value>
void sort_unique(std::vector<Value>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

Stage::Stage(scene::Scene scene, Method method)
    : scene_(std::move(scene)), subject_(scene_.subject()) {
  if (!(subject_.radius > 0))
    throw Error("{}: the scene has no size: all of it is one point", scene_.name);
  const glm::dmat4 world_to_stage =
      glm::translate(glm::scale(glm::dmat4(1), glm::dvec3(1 / subject_.radius)), -subject_.centre);
  for (const scene::Object& object : scene_.objects) {
    const Placement placement{.object_to_stage = world_to_stage * object.transform.matrix(),
                              .object_index = static_cast<std::uint32_t>(first_tiles_.size() - 1),
                              .first_tile = first_tiles_.back()};
    append_prisms(object, placement, method, set_, scene_.warnings);
    first_tiles_.push_back(first_tiles_.back() +
                           (object.displacement ? object.displacement->map.tile_count() : 0));
  }
  index_tiles();

  std::vector<std::uint32_t> all(set_.prisms.size());
  std::iota(all.begin(), all.end(), 0);
  fit(all);
  std::vector<Box> boxes;
  boxes.reserve(all.size());
  const Box allowed = Box{glm::vec3(0), glm::vec3(0)}.grown(limits::scene_radii);
  for (const layout::Prism& prism : set_.prisms) {
    boxes.push_back(prism_box(prism));
    if (!allowed.contains(boxes.back())) {
      throw Error(
          "{} reaches more than {:g} times the subject's radius away; check its transform "
          "and displacement scale",
          scene_.objects[object_of(prism)].name, limits::scene_radii);
    }
  }
  bvh_ = Bvh(boxes);
}

void Stage::index_tiles() {
  tile_prisms_.resize(first_tiles_.back());
  for (std::uint32_t index = 0; index < set_.prisms.size(); ++index) {
    const layout::Prism& prism = set_.prisms[index];
    if (kind_of(prism) == layout::PRISM_FLAT) continue;
    for_each_footprint(prism, [&](const Footprint& triangle) {
      for_each_tile(displacement(object_of(prism)).map, texel_bounds(triangle, gutter_texels),
                    [&](int tile) {
                      auto& list = tile_prisms_[prism.map.first_tile + tile];
                      if (list.empty() || list.back() != index) list.push_back(index);
                    });
    });
  }
}

std::span<const std::uint32_t> Stage::prisms_on(TileId id) const {
  return tile_prisms_[first_tiles_[id.object] + id.tile];
}

const scene::Displacement& Stage::displacement(int object) const {
  assert(scene_.objects[object].displacement);
  return *scene_.objects[object].displacement;
}

scene::HeightMap& Stage::heights(int object) {
  assert(scene_.objects[object].displacement);
  return scene_.objects[object].displacement->map;
}

void Stage::fit(std::span<const std::uint32_t> prisms) {
  parallel_for(prisms.size(), 1024, [&](std::size_t i) {
    layout::Prism& prism = set_.prisms[prisms[i]];
    if (kind_of(prism) != layout::PRISM_FLAT)
      fit_height_bounds(prism, displacement(object_of(prism)));
  });
}

void Stage::refit(std::span<const TileId> tiles) {
  std::vector<std::uint32_t> prisms;
  for (const TileId id : tiles) {
    prisms.insert(prisms.end(), prisms_on(id).begin(), prisms_on(id).end());
    changes_.tiles.push_back(id);
  }
  sort_unique(prisms);
  fit(prisms);
  for (const std::uint32_t index : prisms) {
    bvh_.refit(index, prism_box(set_.prisms[index]), changes_.nodes);
    changes_.prisms.push_back(index);
  }
  // Edits may go on while no device takes the changes; this bounds the lists by the scene's size.
  if (changes_.prisms.size() + changes_.nodes.size() + changes_.tiles.size() >
      4 * (set_.prisms.size() + tile_prisms_.size())) {
    compact_changes();
  }
}

void Stage::compact_changes() {
  sort_unique(changes_.tiles);
  sort_unique(changes_.prisms);
  sort_unique(changes_.nodes);
}

Changes Stage::take_changes() {
  compact_changes();
  return std::exchange(changes_, {});
}

}  // namespace burin::geometry
