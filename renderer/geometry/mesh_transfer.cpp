#include "renderer/geometry/mesh_transfer.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <glm/gtx/hash.hpp>
#include <unordered_map>
#include <unordered_set>

#include "base/parallel.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/geometry/triangle_tree.hpp"
#include "renderer/geometry/uv_overlap.hpp"

namespace burin::geometry {
namespace {

/// UVs this near are the same, as files round them.
constexpr float same_uv = 2e-5F;
/// If the new mesh has this share of the old one's UVs, it has the old layout with more vertices.
constexpr double kept_layout_share = 0.9;

class UvSet {
 public:
  explicit UvSet(const scene::Mesh& mesh) {
    for (const glm::uvec3& triangle : mesh.triangles) {
      for (int i = 0; i < 3; ++i) cells_.insert(glm::round(mesh.map_uv(triangle[i]) / same_uv));
    }
  }

  bool has(glm::vec2 uv) const { return has_cell(glm::round(uv / same_uv)); }
  double share_in(const UvSet& other) const {
    return static_cast<double>(std::ranges::count_if(
               cells_, [&](glm::vec2 cell) { return other.has_cell(cell); })) /
           static_cast<double>(cells_.size());
  }

 private:
  bool has_cell(glm::vec2 cell) const {
    for (int i = 0; i < 9; ++i) {
      if (cells_.contains(cell + glm::vec2(i % 3 - 1, i / 3 - 1))) return true;
    }
    return false;
  }

  std::unordered_set<glm::vec2> cells_;
};

std::vector<bool> match_uvs(const scene::Mesh& from, const scene::Mesh& to) {
  const UvSet old_uvs(from);
  const bool keeps_layout = old_uvs.share_in(UvSet(to)) >= kept_layout_share;
  std::unordered_multimap<glm::vec3, glm::vec2> uvs_at;
  for (std::size_t i = 0; i < from.vertices.size(); ++i)
    uvs_at.emplace(glm::dvec3(from.vertices[i].position) + (from.origin - to.origin),
                   from.map_uv(i));

  // A vertex that has stayed where it was, but with another UV, has been unwrapped anew.
  const auto fits = [&](unsigned vertex) {
    const glm::vec2 uv = to.map_uv(vertex);
    const auto [first, end] = uvs_at.equal_range(to.vertices[vertex].position);
    if (first == end) return keeps_layout || old_uvs.has(uv);
    return std::any_of(first, end, [&](const auto& entry) {
      return glm::distance(entry.second, uv) < 3 * same_uv;
    });
  };
  std::vector<bool> matches;
  matches.reserve(to.triangles.size());
  for (const glm::uvec3& triangle : to.triangles)
    matches.push_back(fits(triangle.x) && fits(triangle.y) && fits(triangle.z));
  return matches;
}

glm::vec3 all_weights(glm::vec2 others) {
  return {1 - others.x - others.y, others};
}

}  // namespace

MeshTransfer::MeshTransfer(std::shared_ptr<const scene::Mesh> from,
                           std::shared_ptr<const scene::Mesh> to, glm::ivec2 size, glm::ivec2 udims)
    : from_(std::move(from)),
      to_(std::move(to)),
      size_(size),
      udims_(udims),
      old_(condition(*from_, udims)),
      is_by_uv_(match_uvs(*from_, *to_)) {
  // Triangles without area may have any UVs.
  for (std::size_t i = 0; i < is_by_uv_.size(); ++i) {
    const glm::uvec3 triangle = to_->triangles[i];
    if (triangle.x == triangle.y) is_by_uv_[i] = true;
  }
  if (std::ranges::count(is_by_uv_, false) > 0 && has_overlapping_uvs(*to_, udims)) {
    to_ = std::make_shared<scene::Mesh>(with_atlas(*to_));
    udims_ = glm::ivec2(1);
    is_by_uv_.assign(is_by_uv_.size(), false);
  }
  share_by_uv_ = static_cast<double>(std::ranges::count(is_by_uv_, true)) /
                 static_cast<double>(is_by_uv_.size());
  find_sources();
}

void MeshTransfer::find_sources() {
  const TriangleTree tree(old_);
  const BaseMesh base = condition(*to_, udims_);
  const auto nearest = [&](const Face& face, glm::vec3 weights) {
    const glm::vec3 point =
        glm::dvec3(interpolate(base.corners(face), weights)) + (to_->origin - from_->origin);
    // Not from the far side of a thin wall, unless the near side is much further.
    const TriangleTree::Found any = tree.nearest(point);
    const glm::vec3 normal = base.face_normal(face);
    if (glm::dot(glm::vec3(old_.face_normal(old_.faces[any.triangle])), normal) > 0) return any;
    const TriangleTree::Found alike = tree.nearest(point, normal);
    return alike.distance <= 3 * any.distance ? alike : any;
  };
  slots_.resize(from_->slots.empty() ? 0 : to_->triangles.size());
  parallel_for(slots_.empty() ? 0 : base.faces.size(), 64, [&](std::size_t i) {
    slots_[base.faces[i].triangle] =
        old_.faces[nearest(base.faces[i], glm::vec3(1.0F / 3)).triangle].slot;
  });
  if (share_by_uv_ == 1) return;
  for (const Face& face : base.faces) {
    if (!is_by_uv_[face.triangle])
      furthest_ = std::max(furthest_, nearest(face, glm::vec3(1.0F / 3)).distance);
  }
  sources_ = {size_.x, size_.y};
  for_each_texel(base, size_, [&](int x, int y, const Face& face, glm::vec3 weights, bool) {
    const TriangleTree::Found found = nearest(face, weights);
    sources_.at(x, y) = {
        found.triangle, {found.weights.y, found.weights.z}, is_by_uv_[face.triangle]};
  });
}

scene::HeightMap MeshTransfer::carry(const scene::HeightMap& map, float zero) const {
  if (share_by_uv_ == 1) return map;
  return {
      size_.x, size_.y, [&](int x, int y) {
        const Source& source = sources_.at(x, y);
        if (source.face == no_face) return zero;
        if (source.is_by_uv) return map.at(x, y);
        return map.sample_uv(interpolate(old_.faces[source.face].uvs, all_weights(source.weights)));
      }};
}

std::shared_ptr<const scene::ColorImage> MeshTransfer::carry(
    const scene::Object& object, const scene::MaterialMapKind& kind) const {
  const auto image =
      std::make_shared<scene::ColorImage>(size_.x, size_.y, glm::u8vec4(128, 128, 128, 255));
  parallel_for(size_.y, 4, [&](std::size_t row) {
    for (int x = 0, y = static_cast<int>(row); x < size_.x; ++x) {
      const Source& source = sources_.at(x, y);
      if (source.face == no_face) continue;
      const Face& face = old_.faces[source.face];
      const scene::Material& material = object.material_at(face.slot);
      if (!(material.*kind.map)) continue;
      const glm::vec2 uv = source.is_by_uv && from_->atlas.empty()
                               ? (glm::vec2(x, y) + 0.5F) / glm::vec2(size_) * glm::vec2(udims_)
                               : interpolate(face.material_uvs, all_weights(source.weights));
      const glm::vec4 value = sample_color(*(material.*kind.map), uv / glm::vec2(material.udims));
      image->at(x, size_.y - 1 - y) = scene::to_srgb(value, value.a);
    }
  });
  return image;
}

void MeshTransfer::carry_materials(scene::Object& object) const {
  const auto mesh = std::make_shared<scene::Mesh>(*to_);
  mesh->slots = slots_;
  if (share_by_uv_ < 1) {
    const scene::Object before = object;
    for (const scene::MaterialMapKind& kind : scene::material_maps) {
      std::shared_ptr<const scene::ColorImage> image;
      for (int slot = 0; slot < object.slot_count(); ++slot) {
        scene::Material& material = object.material_at(slot);
        material.udims = udims_;
        // Its directions belong to the old UVs.
        if (kind.map == &scene::Material::normal_map) material.normal_map = nullptr;
        if (!(material.*kind.map)) continue;
        if (!image) image = carry(before, kind);
        material.*kind.map = image;
      }
    }
    adopt_atlas(*mesh);
  }
  object.mesh = mesh;
}

}  // namespace burin::geometry
