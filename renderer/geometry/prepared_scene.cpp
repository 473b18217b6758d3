#include "renderer/geometry/prepared_scene.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <glm/ext/matrix_transform.hpp>
#include <numeric>
#include <utility>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/geometry/footprint.hpp"
#include "renderer/geometry/height_bounds.hpp"

namespace burin::geometry {
namespace {

/// An edit that changes more than this sorts its lists itself, as it runs on a thread of its own
/// and whoever takes them may not.
constexpr std::size_t many_changes = 20'000;

/// It is quick if most of the list has been sorted before.
template <typename Value>
void sort_unique(std::vector<Value>& values) {
  const auto rest = std::is_sorted_until(values.begin(), values.end());
  std::sort(rest, values.end());
  std::inplace_merge(values.begin(), rest, values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

static_assert(limits::scene_objects <= layout::PRISM_OBJECT_MASK + 1 &&
              limits::scene_objects * limits::object_materials <=
                  1U << (32 - layout::PRISM_MATERIAL_SHIFT));

bool has_same_prisms(const scene::Object& a, const scene::Object& b) {
  const auto shape = [](const scene::Displacement& of) {
    return std::tuple(of.map.size(), of.scale, of.midlevel, of.udims);
  };
  if (a.mesh != b.mesh || a.transform != b.transform || a.up != b.up ||
      a.slot_count() != b.slot_count())
    return false;
  for (int slot = 0; slot < a.slot_count(); ++slot) {
    if (a.has_holes(slot) != b.has_holes(slot)) return false;
  }
  if (!a.displacement || !b.displacement) return !a.displacement && !b.displacement;
  return shape(*a.displacement) == shape(*b.displacement);
}

/// The bounds of the texels of a tile that differ between two maps.
Rect changed_texels(const scene::HeightMap& a, const scene::HeightMap& b, int tile) {
  constexpr int side = scene::HeightMap::tile_side;
  const Rect home = a.tile_rect(tile);
  const float* first = a.tile(tile)->data();
  const float* second = b.tile(tile)->data();
  std::array<int, side> columns{};
  Rect changed;
  for (int y = 0; y < home.height; ++y, first += side, second += side) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the same bits are what is meant.
    if (std::memcmp(first, second, side * sizeof(float)) == 0) continue;
    changed = changed.joined({home.x, home.y + y, home.width, 1});
#pragma omp simd
    for (int x = 0; x < side; ++x) columns[x] |= static_cast<int>(first[x] != second[x]);
  }
  const auto left = static_cast<int>(std::ranges::find(columns, 1) - columns.begin());
  const auto right =
      static_cast<int>(columns.rend() - std::find(columns.rbegin(), columns.rend(), 1));
  return changed.clipped({home.x + left, home.y, right - left, home.height});
}

/// Adds the tiles whose cells on the device hold these texels.
void add_cells(int object, const scene::HeightMap& map, const Rect& texels,
               std::vector<TileId>& cells) {
  if (texels.empty()) return;
  for_each_tile(map, {texels.x - 1, texels.y - 1, 2, 2}, [&](int tile) {
    cells.push_back({object, tile});
  });
}

/// Whether a prism's bounds depend on any of these texels, which repeat.
bool reads(const layout::Prism& prism, const scene::HeightMap& map, const Rect& texels) {
  const auto meet = [](int a, int a_size, int b, int b_size, int period) {
    return scene::wrap(b - a, period) < a_size || scene::wrap(a - b, period) < b_size;
  };
  bool found = false;
  for_each_footprint(prism, [&](const Footprint& triangle) {
    const Rect read = texel_bounds(triangle, filter_margin + 1);
    found = found || (meet(read.x, read.width, texels.x, texels.width, map.width()) &&
                      meet(read.y, read.height, texels.y, texels.height, map.height()));
  });
  return found;
}

}  // namespace

PreparedScene::PreparedScene(scene::Scene scene, Method method)
    : method_(method), scene_(std::move(scene)), subject_(scene_.subject()) {
  if (!(subject_.radius > 0))
    throw Error("{}: the scene has no size: all of it is one point", scene_.name);
  const glm::dmat4 world_to_render =
      glm::translate(glm::scale(glm::dmat4(1), glm::dvec3(1 / subject_.radius)), -subject_.centre);
  for (const scene::Object& object : scene_.objects) {
    if (!object.fills.empty())
      throw Error("{} has fills, which must be flattened before it is traced", object.name);
    const Placement placement{.object_to_render = world_to_render * object.matrix(),
                              .object_index = static_cast<std::uint32_t>(first_tiles_.size() - 1),
                              .first_tile = first_tiles_.back(),
                              .first_material = first_materials_.back()};
    first_materials_.push_back(first_materials_.back() + object.slot_count());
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

void PreparedScene::index_tiles() {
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

std::span<const std::uint32_t> PreparedScene::prisms_on(TileId id) const {
  return tile_prisms_[first_tiles_[id.object] + id.tile];
}

const scene::Displacement& PreparedScene::displacement(int object) const {
  assert(scene_.objects[object].displacement);
  return *scene_.objects[object].displacement;
}

int PreparedScene::slot_of(const layout::Prism& prism) const {
  return static_cast<int>((prism.tag >> layout::PRISM_MATERIAL_SHIFT) -
                          first_materials_[object_of(prism)]);
}

const scene::Material& PreparedScene::material_of(const layout::Prism& prism) const {
  return scene_.objects[object_of(prism)].material_at(slot_of(prism));
}

void PreparedScene::fit(std::span<const std::uint32_t> prisms) {
  parallel_for(prisms.size(), 64, [&](std::size_t i) {
    layout::Prism& prism = set_.prisms[prisms[i]];
    if (kind_of(prism) != layout::PRISM_FLAT)
      fit_height_bounds(prism, displacement(object_of(prism)));
  });
}

void PreparedScene::update(scene::Scene next) {
  if (!std::ranges::equal(scene_.objects, next.objects, has_same_prisms)) {
    PreparedScene rebuilt(std::move(next), method_);
    rebuilt.generation_ = generation_ + 1;
    rebuilt.changes_ = {.geometry = true, .materials = true, .lighting = true};
    *this = std::move(rebuilt);
    return;
  }
  std::vector<std::uint32_t> prisms;
  for (int index = 0; index < std::ssize(next.objects); ++index) {
    const scene::Object& now = scene_.objects[index];
    const scene::Object& object = next.objects[index];
    changes_.materials |=
        now.material != object.material || now.more_materials != object.more_materials;
    if (object.displacement) note_heights(index, object.displacement->map, prisms);
    note_overlays(index, object.overlays);
  }
  changes_.lighting |= scene_.lights != next.lights || scene_.environment != next.environment;
  next.warnings = std::move(scene_.warnings);
  scene_ = std::move(next);
  refit(std::move(prisms));
}

void PreparedScene::note_heights(int object, const scene::HeightMap& next,
                                 std::vector<std::uint32_t>& prisms) {
  const scene::HeightMap& map = displacement(object).map;
  const std::vector<int> tiles = map.tiles_differing(next);
  std::vector<Rect> changed(tiles.size());
  std::vector<std::vector<std::uint32_t>> readers(tiles.size());
  parallel_for(tiles.size(), 16, [&](std::size_t i) {
    changed[i] = changed_texels(map, next, tiles[i]);
    if (changed[i].empty()) return;
    const bool is_whole = changed[i] == map.tile_rect(tiles[i]);
    for (const std::uint32_t index : prisms_on({object, tiles[i]})) {
      if (is_whole || reads(set_.prisms[index], map, changed[i])) readers[i].push_back(index);
    }
  });
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    add_cells(object, map, changed[i], changes_.tiles);
    prisms.insert(prisms.end(), readers[i].begin(), readers[i].end());
  }
}

void PreparedScene::note_overlays(int object, const scene::Overlays& next) {
  for (std::size_t index = 0; index < scene::overlay::maps.size(); ++index) {
    std::vector<int> tiles;
    for (const scene::overlay::Channel channel : scene::overlay::maps[index]) {
      const std::optional<scene::HeightMap>& now = scene_.objects[object].overlays[channel];
      const std::optional<scene::HeightMap>& then = next[channel];
      if (now && then) {
        std::ranges::copy(now->tiles_differing(*then), std::back_inserter(tiles));
      } else if (now || then) {
        changes_.materials = true;
        for (int tile = 0; tile < displacement(object).map.tile_count(); ++tile)
          tiles.push_back(tile);
      }
    }
    sort_unique(tiles);
    for (const int tile : tiles) {
      const scene::HeightMap& map = displacement(object).map;
      add_cells(object, map, map.tile_rect(tile), changes_.overlay_tiles[index]);
    }
  }
}

void PreparedScene::refit(std::vector<std::uint32_t> prisms) {
  sort_unique(prisms);
  fit(prisms);
  for (const std::uint32_t index : prisms) {
    bvh_.refit(index, prism_box(set_.prisms[index]), changes_.nodes);
    changes_.prisms.push_back(index);
  }
  // Edits may go on while no device takes the changes; this bounds the lists by the scene's size.
  std::size_t listed = changes_.prisms.size() + changes_.nodes.size() + changes_.tiles.size();
  for (const std::vector<TileId>& tiles : changes_.overlay_tiles) listed += tiles.size();
  if (prisms.size() > many_changes || listed > 8 * (set_.prisms.size() + tile_prisms_.size()))
    compact_changes();
}

void PreparedScene::compact_changes() {
  for (std::vector<TileId>& tiles : changes_.overlay_tiles) sort_unique(tiles);
  sort_unique(changes_.tiles);
  sort_unique(changes_.prisms);
  sort_unique(changes_.nodes);
}

Changes PreparedScene::take_changes() {
  compact_changes();
  return std::exchange(changes_, {});
}

}  // namespace burin::geometry
