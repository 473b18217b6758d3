#include "renderer/formats/height_sets.hpp"

#include <glm/glm.hpp>
#include <map>

#include "base/limits.hpp"
#include "renderer/geometry/resample.hpp"

namespace burin::formats {
namespace {

constexpr double default_scale_radii = 0.1;
constexpr int udim_columns = 10;

/// Each triangle moves as a whole, from the tile that its middle is in.
scene::Mesh with_tile_for_each_slot(const scene::Mesh& mesh) {
  scene::Mesh result = mesh;
  result.vertices.clear();
  result.atlas.clear();
  std::map<std::tuple<unsigned, float, float>, unsigned> copies;
  for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
    glm::uvec3& corners = result.triangles[index];
    const glm::vec2 shift =
        glm::vec2(scene::udim_tile(1001 + mesh.slots[index])) -
        glm::floor((mesh.map_uv(corners.x) + mesh.map_uv(corners.y) + mesh.map_uv(corners.z)) /
                   3.0F);
    for (int i = 0; i < 3; ++i) {
      const auto [entry, is_new] =
          copies.try_emplace({corners[i], shift.x, shift.y}, copies.size());
      if (is_new) {
        result.vertices.push_back(mesh.vertices[corners[i]]);
        result.atlas.push_back(mesh.map_uv(corners[i]) + shift);
      }
      corners[i] = entry->second;
    }
  }
  return result;
}

}  // namespace

float default_scale(const scene::Mesh& mesh) {
  return static_cast<float>(default_scale_radii * scene::bounding_sphere(mesh).radius);
}

void set_height_sets(scene::Object& object,
                     const std::vector<std::optional<scene::Displacement>>& sets) {
  std::optional<scene::Displacement> first;
  glm::ivec2 cell(1);
  bool has_tiles = false;
  for (const std::optional<scene::Displacement>& set : sets) {
    if (!set) continue;
    if (!first) first = set;
    cell = glm::max(cell, set->map.size());
    has_tiles = has_tiles || set->udims != glm::ivec2(1);
  }
  const scene::Displacement whole = first.value();
  object.displacement = whole;
  if (std::ranges::count(sets, first) == std::ssize(sets)) return;

  const auto count = static_cast<int>(sets.size());
  const glm::ivec2 udims(std::min(count, udim_columns), divide_up(count, udim_columns));
  const glm::ivec2 size = udims * cell;
  if (has_tiles)
    throw Error("height maps come in UDIM tiles or one for each material, but not both");
  if (1000 + count > limits::last_udim || std::max(size.x, size.y) > limits::udim_side_texels ||
      1.0 * size.x * size.y > limits::udim_texels)
    throw Error(
        "side by side, the height maps of {} materials make {}x{} pixels; use fewer or smaller "
        "ones",
        count, size.x, size.y);
  std::vector<std::optional<scene::Displacement>> tiles = sets;
  tiles.resize(static_cast<std::size_t>(udims.x) * udims.y);
  for (std::optional<scene::Displacement>& tile : tiles) {
    if (tile) tile->map = geometry::resized(tile->map, cell);
  }
  const auto value = [&](int x, int y) {
    const std::optional<scene::Displacement>& tile = tiles[y / cell.y * udims.x + x / cell.x];
    if (!tile) return whole.midlevel;
    const float own = tile->map.at(x % cell.x, y % cell.y);
    return tile->scale == whole.scale && tile->midlevel == whole.midlevel
               ? own
               : whole.midlevel + tile->height(own) / whole.scale;
  };
  object.displacement = {{size.x, size.y, value}, whole.scale, whole.midlevel, udims};
  object.mesh = std::make_shared<scene::Mesh>(with_tile_for_each_slot(*object.mesh));
}

}  // namespace burin::formats
