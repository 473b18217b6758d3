#include "server/sculpt/fill/texel_layout.hpp"

#include <glm/gtx/component_wise.hpp>

#include "base/limits.hpp"
#include "renderer/geometry/surface.hpp"

namespace burin::sculpt {
namespace {

using geometry::Face;
using geometry::interpolate;

/// A smooth normal says which way a face looks while it is within the first angle of the face's
/// own, and not at all beyond the second. These are the cosines of 15 and 28 degrees.
constexpr float smooth_facing = 0.966F;
constexpr float hard_facing = 0.883F;

/// Twice that of the triangle.
double uv_area(const std::array<glm::vec2, 3>& uvs) {
  const glm::dvec2 a = uvs[1] - uvs[0];
  const glm::dvec2 b = uvs[2] - uvs[0];
  return std::abs(a.x * b.y - a.y * b.x);
}

glm::vec3 unit_or_up(glm::vec3 vector) {
  const float square = glm::dot(vector, vector);
  return square > 1e-20F ? vector * (1 / std::sqrt(square)) : glm::vec3(0, 1, 0);
}

/// What all texels of a face share.
struct FaceFrame {
  FaceFrame(const geometry::BaseMesh& mesh, const Face& of, glm::ivec2 map_size) : face(&of) {
    for (int i = 0; i < 3; ++i) {
      corners[i] = mesh.positions[of.vertices[i]];
      rulings[i] = mesh.ruling(of, i);
    }
    for (int i = 0, next = 1; i < 3; ++i, next = (i + 1) % 3)
      edge_lifts[i] = 0.5F * glm::dot(of.shading_normals[i] - of.shading_normals[next],
                                      corners[i] - corners[next]);
    area_vector =
        glm::cross(glm::dvec3(corners[1] - corners[0]), glm::dvec3(corners[2] - corners[0]));
    if (glm::length(area_vector) > 0) flat = glm::normalize(area_vector);
    texels = std::max(uv_area(of.uvs) * map_size.x * map_size.y, 1e-12);
    size = std::max(static_cast<float>(std::sqrt(glm::length(area_vector) / texels)), 1e-18F);
    scale = std::log2(size);
    uv_scale = static_cast<float>(0.5 * std::log2(uv_area(of.material_uvs) / texels + 1e-30));
  }

  TexelPoint at(glm::vec3 weights, bool is_padding) const {
    // In the padding the position goes on beyond the face, so that a pattern meets itself at a
    // seam.
    const glm::vec3 inside =
        is_padding ? glm::max(weights, 0.0F) / glm::compAdd(glm::max(weights, 0.0F)) : weights;
    return {
        corners[0] + weights.y * (corners[1] - corners[0]) + weights.z * (corners[2] - corners[0]),
        size,
        normal_at(inside),
        glm::dot(edge_lifts, inside * glm::vec3(inside.y, inside.z, inside.x)),
        unit_or_up(interpolate(rulings, inside)),
        is_padding ? 0 : size * size,
        interpolate(face->material_uvs, weights),
        scale,
        uv_scale};
  }

  glm::vec3 normal_at(glm::vec3 weights) const {
    const glm::vec3 smooth = unit_or_up(interpolate(face->shading_normals, weights));
    const float facing = glm::dot(smooth, flat);
    if (facing > smooth_facing || facing <= 0) return smooth;
    return unit_or_up(glm::mix(flat, smooth, glm::smoothstep(hard_facing, smooth_facing, facing)));
  }

  const Face* face;
  glm::vec3 flat{0};
  std::array<glm::vec3, 3> corners{};
  std::array<glm::vec3, 3> rulings{};
  glm::vec3 edge_lifts{};
  glm::dvec3 area_vector;  ///< This and `texels` are twice the face's.
  double texels;
  float size;
  float scale;
  float uv_scale;
};

}  // namespace

TexelLayout::TexelLayout(std::shared_ptr<const scene::Mesh> mesh, glm::ivec2 udims, glm::ivec2 size)
    : mesh_(std::move(mesh)),
      base_(geometry::condition(*mesh_, udims)),
      owners_(base_, size),
      tile_boxes_(grid().tile_count()) {
  for (int tile = 0; tile < grid().tile_count(); ++tile) {
    for (const Face* face : owners_.faces_on(tile)) {
      for (const std::uint32_t vertex : face->vertices)
        tile_boxes_[tile].add(base_.positions[vertex]);
    }
    box_.add(tile_boxes_[tile]);
  }
  measure();
}

void TexelLayout::measure() {
  double area = 0;
  double texels = 0;
  std::array<glm::dvec2, 4> sums{};
  for (const Face& face : base_.faces) {
    const FaceFrame frame(base_, face, grid().size());
    const double own_area = glm::length(frame.area_vector);
    area += own_area / 2;
    texels += frame.texels / 2;
    for (int axis = 0; axis < 4 && own_area > 0; ++axis) {
      for (const glm::vec3& corner : frame.corners) {
        glm::dvec3 outward = corner - box_.centre();
        if (axis < 3) outward[axis] = 0;
        const double distance = glm::length(outward);
        const double facing = distance > 0 ? glm::dot(outward, frame.area_vector) / distance : 0;
        sums[axis] += facing * std::max(facing, 0.0) / own_area * glm::dvec2(distance, 1);
      }
    }
  }
  for (int axis = 0; axis < 4; ++axis)
    mean_radii_[axis] =
        sums[axis].y > 0 ? static_cast<float>(sums[axis].x / sums[axis].y) : radius();
  // The last two keep a cell's coordinates within the bits that they have.
  finest_cell_ = static_cast<float>(
      std::max({limits::mask_cell_texels * std::sqrt(area / std::max(texels, 1.0)),
                std::sqrt(area) / limits::mask_cells, 1e-5 * radius(), 1e-15}));
}

[[gnu::flatten]] TexelPoints TexelLayout::points(int tile) const {
  TexelPoints points;
  points.reserve(tile_texels);
  std::optional<FaceFrame> frame;
  for (const geometry::TexelOwners::Owner& owner : owners_.on(tile)) {
    if (owner.face && (!frame || frame->face != owner.face))
      frame.emplace(base_, *owner.face, grid().size());
    points.push_back(owner.face && frame ? frame->at(owner.weights, owner.is_padding)
                                         : TexelPoint{});
  }
  return points;
}

}  // namespace burin::sculpt
