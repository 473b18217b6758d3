#include "renderer/tracer/vulkan/device_geometry.hpp"

#include "base/parallel.hpp"
#include "renderer/geometry/prism_planes.hpp"
#include "renderer/tracer/vulkan/tables.hpp"

namespace burin::tracer::vulkan {
namespace {

using layout::CELL_SIDE;

static_assert(scene::HeightMap::tile_side == layout::TILE_SIDE);

/// This many prisms or nodes take about as long to upload as a tile.
constexpr std::size_t prisms_per_tile = 48;
/// A level of the acceleration structure counts as this many tiles.
constexpr std::size_t tiles_per_level = 128;
constexpr std::size_t many_prisms = 50'000;

glm::ivec2 height_map_size(const scene::Object& object) {
  return object.displacement ? object.displacement->map.size() : glm::ivec2(0);
}

/// Calls `visit(first, count)` for each run of consecutive values among sorted `indices`.
template <typename Visit>
void for_each_run(const std::vector<std::uint32_t>& indices, const Visit& visit) {
  for (std::size_t first = 0, end = 1; first < indices.size(); first = end++) {
    while (end < indices.size() && indices[end] == indices[end - 1] + 1) ++end;
    visit(indices[first], end - first);
  }
}

}  // namespace

DeviceGeometry::DeviceGeometry(Device& device, Uploader& uploader,
                               const geometry::PreparedScene& prepared)
    : prepared_(prepared),
      uploader_(uploader),
      nearest_(create_sampler(device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)),
      heights_(device, VK_FORMAT_R32_SFLOAT,
               prepared.first_tile(static_cast<int>(prepared.scene().objects.size())),
               describe_maps(prepared.scene(), "displacement", height_map_size)),
      prisms_(make_table<layout::Prism>(device, prepared.prisms().size(), "prisms")),
      planes_(make_table<layout::PrismPlanes>(device, prepared.prisms().size(), "prisms' planes")),
      shading_(
          make_table<layout::PrismShading>(device, prepared.prisms().size(), "prisms' normals")) {
  if (device.traversal() == Traversal::hardware) {
    acceleration_.emplace(device, uploader_, prepared);
  } else {
    nodes_.emplace(make_table<layout::BvhNode>(device, prepared.bvh().nodes().size(),
                                               "nodes of the hierarchy"));
  }
  queue_all_prisms();
  for (int object = 0; object < std::ssize(prepared.scene().objects); ++object) {
    const int tiles =
        static_cast<int>(prepared.first_tile(object + 1) - prepared.first_tile(object));
    for (int tile = 0; tile < tiles; ++tile) pending_.insert(pending_.end(), {object, tile});
  }
}

void DeviceGeometry::update(const geometry::Changes& changes) {
  pending_.insert(changes.tiles.begin(), changes.tiles.end());
  if (changes.prisms.size() > many_prisms) return queue_all_prisms();
  if (acceleration_) acceleration_->update(changes.prisms);
  for_each_run(changes.prisms,
               [&](std::size_t first, std::size_t count) { upload_prisms(first, count); });
  if (nodes_) {
    for_each_run(changes.nodes, [&](std::size_t first, std::size_t count) {
      uploader_.write(*nodes_, prepared_.bvh().nodes(), first, count);
    });
  }
}

void DeviceGeometry::queue_all_prisms() {
  prisms_left_ = prepared_.prisms().size();
  nodes_left_ = nodes_ ? prepared_.bvh().nodes().size() : 0;
  if (acceleration_) acceleration_->update_all();
}

void DeviceGeometry::upload_pending(std::size_t& tiles_left) {
  const auto take = [&](std::size_t& left) {
    const std::size_t tiles = std::min(tiles_left, (left + prisms_per_tile - 1) / prisms_per_tile);
    const std::size_t count = std::min(left, tiles * prisms_per_tile);
    tiles_left -= tiles;
    left -= count;
    return count;
  };
  if (const std::size_t count = take(prisms_left_)) {
    upload_prisms(prisms_left_, count);
    uploader_.write(shading_, prepared_.shading(), prisms_left_, count);
  }
  if (const std::size_t count = take(nodes_left_); count > 0 && nodes_)
    uploader_.write(*nodes_, prepared_.bvh().nodes(), nodes_left_, count);
  for (; tiles_left > 0 && !pending_.empty(); --tiles_left)
    upload_heights(pending_.extract(pending_.begin()).value());
  for (; tiles_left > 0 && acceleration_ && acceleration_->has_pending();
       tiles_left -= std::min(tiles_left, tiles_per_level))
    acceleration_->build_next();
}

void DeviceGeometry::upload_prisms(std::size_t first, std::size_t count) {
  uploader_.write(prisms_, prepared_.prisms(), first, count);
  std::vector<layout::PrismPlanes> planes(count);
  parallel_for(count, 512, [&](std::size_t i) {
    planes[i] = geometry::prism_planes(prepared_.prisms()[first + i]);
  });
  uploader_.write(planes_, first * sizeof(layout::PrismPlanes), std::as_bytes(std::span(planes)));
}

void DeviceGeometry::upload_heights(geometry::TileId id) {
  const scene::Displacement& displacement = prepared_.displacement(id.object);
  const Rect rect = displacement.map.tile_rect(id.tile);
  auto* out = heights_.stage<float>(uploader_, prepared_.first_tile(id.object) + id.tile);
  // Staging memory may be uncached, so it is only ever written.
  const scene::HeightMap& map = displacement.map;
  const float midlevel = displacement.midlevel;
  const float scale = displacement.scale;
  const int next_x = scene::wrap(rect.right(), map.width());
  for (int row = 0; row <= rect.height; ++row, out += CELL_SIDE) {
    const int y = scene::wrap(rect.y + row, map.height());
    const float* values = &map.at(rect.x, y);
#pragma omp simd
    for (int x = 0; x < rect.width; ++x) out[x] = (values[x] - midlevel) * scale;
    out[rect.width] = displacement.height(map.at(next_x, y));
  }
}

std::vector<Binding> DeviceGeometry::bindings() const {
  std::vector<Binding> all{Binding::texels(layout::BIND_PRISMS, prisms_),
                           Binding::texels(layout::BIND_PRISM_PLANES, planes_),
                           Binding::texels(layout::BIND_PRISM_SHADING, shading_),
                           Binding::sampled(layout::BIND_HEIGHTS, heights_.image(), nearest_)};
  if (nodes_) all.push_back(Binding::texels(layout::BIND_NODES, *nodes_));
  if (acceleration_) {
    all.push_back(
        Binding::texels(layout::BIND_PRIMITIVE_PRISMS, acceleration_->primitive_prisms()));
    all.push_back({.index = layout::BIND_ACCELERATION,
                   .type = VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR,
                   .acceleration = acceleration_->get()});
  }
  return all;
}

}  // namespace burin::tracer::vulkan
