#include "renderer/geometry/texel_owners.hpp"

#include "base/limits.hpp"
#include "renderer/geometry/texel_frame.hpp"

namespace burin::geometry {
namespace {

constexpr float padding_texels = 8;

Footprint footprint_of(const Face& face, glm::ivec2 size) {
  const glm::vec2 repeat = glm::floor(face.uvs[0]);
  const auto texel = [&](int i) { return (face.uvs[i] - repeat) * glm::vec2(size) - 0.5F; };
  return {texel(0), texel(1), texel(2)};
}

float distance_outside(const Footprint& triangle, glm::vec2 texel) {
  float least = 1e30F;
  for (int i = 0; i < 3; ++i) {
    const glm::vec2 edge = triangle[(i + 1) % 3] - triangle[i];
    const float along =
        std::clamp(glm::dot(texel - triangle[i], edge) / glm::dot(edge, edge), 0.0F, 1.0F);
    least = std::min(least, glm::distance(triangle[i] + along * edge, texel));
  }
  return least;
}

}  // namespace

TexelOwners::TexelOwners(const BaseMesh& mesh, glm::ivec2 size)
    : grid_(size.x, size.y, 0.0F), faces_on_(grid_.tile_count()) {
  double work = 0;
  for (const Face& face : mesh.faces) {
    const Footprint triangle = footprint_of(face, size);
    const glm::dvec2 extent =
        glm::max(glm::abs(triangle[1] - triangle[0]), glm::abs(triangle[2] - triangle[0])) +
        padding_texels;
    work += extent.x * extent.y;
    if (!(work < 2 * limits::covered_texels))
      throw Error("the UVs repeat the map too often for it to be baked or filled");
    for_each_tile(grid_, texel_bounds(triangle, padding_texels),
                  [&](int tile) { faces_on_[tile].push_back(&face); });
  }
}

std::vector<TexelOwners::Owner> TexelOwners::on(int tile) const {
  std::vector<Owner> owners(std::tuple_size_v<scene::HeightMap::Tile>);
  const auto for_each_texel_within = [&](float margin, const auto& visit) {
    for (const Face* face : faces_on_[tile]) {
      const Footprint triangle = footprint_of(*face, grid_.size());
      const std::optional<TexelFrame> frame = texel_frame(triangle);
      if (!frame) continue;
      for_each_run(grid_, tile, triangle, margin, [&](int offset, glm::vec2 texel, int count) {
        for (const int end = offset + count; offset < end; ++offset, ++texel.x) {
          if (owners[offset].is_padding) visit(offset, face, triangle, *frame, texel);
        }
      });
    }
  };

  std::size_t covered = 0;
  for_each_texel_within(cover_margin, [&](int offset, const Face* face, const Footprint&,
                                          const TexelFrame& frame, glm::vec2 texel) {
    owners[offset] = {face, frame.weights(texel), false};
    ++covered;
  });
  if (covered == grid_.tile_rect(tile).area()) return owners;

  std::vector<float> distances(owners.size(), padding_texels);
  for_each_texel_within(padding_texels, [&](int offset, const Face* face, const Footprint& triangle,
                                            const TexelFrame& frame, glm::vec2 texel) {
    const float distance = distance_outside(triangle, texel);
    if (!(distance < distances[offset])) return;
    distances[offset] = distance;
    owners[offset] = {face, frame.weights(texel)};
  });
  return owners;
}

}  // namespace burin::geometry
