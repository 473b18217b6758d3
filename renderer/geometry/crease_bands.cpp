// A vertex's fade follows its distance from the nearest crease, and is linear over each face. Faces
// are cut until that is a good fit.
#include <algorithm>
#include <glm/glm.hpp>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/geometry/bvh.hpp"
#include "renderer/geometry/creases.hpp"
#include "renderer/geometry/pieces.hpp"
#include "renderer/geometry/triangle_tree.hpp"

namespace burin::geometry {
namespace {

/// The width of a band, as a share of the diagonal of the mesh's box.
constexpr float band_share = 0.01F;
/// Beside a shallow crease, relief would soon rise above the plane of the other side. There the
/// band is so much wider that this takes a height of two widths, but at most four times as wide.
constexpr float safe_widths = 2;
constexpr float widest_band = 4;
/// The error that a fade may have within so many widths of a crease, and the error beyond.
constexpr float band_reach = 1.5F;
constexpr float error_in_band = 0.2F;
constexpr float error_beyond_band = 0.002F;
constexpr int band_rounds = 24;
constexpr int most_edge_samples = 256;

/// Distances from a region's creases, in widths of their bands.
class CreaseDistances {
 public:
  explicit CreaseDistances(const BaseMesh& mesh) : mesh_(mesh) {
    Box bounds;
    for (const glm::vec3 position : mesh.positions) bounds.add(position);
    width_ = band_share * glm::length(bounds.size());
    std::vector<Box> boxes(mesh.creases.size());
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      const Crease& crease = mesh.creases[i];
      for (const std::uint32_t vertex : crease.vertices) boxes[i].add(mesh.positions[vertex]);
      const float sine = std::sqrt(std::max(1 - crease.cosine * crease.cosine, 1e-12F));
      widths_.push_back(width_ * std::clamp(safe_widths * crease.cosine / sine, 1.0F, widest_band));
    }
    widest_ = std::ranges::max(widths_);
    bvh_ = Bvh(boxes);
  }

  float width() const { return width_; }

  /// At most `band_reach`.
  float at(glm::vec3 point, std::uint32_t region) const {
    float least = band_reach;
    bvh_.walk_nearest(
        least, [&](const Box& box) { return box.distance_to(point) / widest_; },
        [&](std::uint32_t index) {
          const Crease& crease = mesh_.creases[index];
          if (crease.regions[0] != region && crease.regions[1] != region) return;
          least = std::min(least, distance_to_segment(point, mesh_.positions[crease.vertices[0]],
                                                      mesh_.positions[crease.vertices[1]]) /
                                      widths_[index]);
        });
    return least;
  }

 private:
  const BaseMesh& mesh_;
  float width_;
  float widest_;
  std::vector<float> widths_;
  Bvh bvh_;
};

/// A vertex that was put at the inner edge of a band is found a little to either side of it.
float fade_at(float widths) {
  return widths > 0.98F ? 1 : widths < 1e-3F ? 0 : widths;
}

/// Finds where a piece's linear fade is furthest from the true one.
class FadeFit {
 public:
  FadeFit(const BaseMesh& mesh, const CreaseDistances& distances, const Piece& piece)
      : distances_(distances), region_(mesh.regions[piece.face]) {
    for (int i = 0; i < 3; ++i) {
      corners_[i] = piece.at_corner(mesh.corners(mesh.faces[piece.face]), i);
      fades_[i] = fade_at(distances.at(corners_[i], region_));
    }
  }

  Cut cut() {
    Cut result;
    for (int side = 0; side < 3; ++side) result.edges[side] = cut_edge(side);
    if (result.edges == std::array<double, 3>{} && fades_ != glm::vec3(1))
      result.inside = cut_inside();
    return result;
  }

 private:
  /// Notes in `is_poor_` whether it is too large.
  float error_at(glm::vec3 weights) {
    const float widths = distances_.at(corners_ * weights, region_);
    const float error = std::abs(std::min(widths, 1.0F) - glm::dot(fades_, weights));
    is_poor_ |= error > (widths < band_reach ? error_in_band : error_beyond_band);
    return error;
  }

  double cut_edge(int side) {
    const int next = (side + 1) % 3;
    const float widths = glm::distance(corners_[side], corners_[next]) / distances_.width();
    if (!(widths > 0.5F)) return 0;
    const auto error_along = [&](float along) {
      glm::vec3 weights(0);
      weights[side] = 1 - along;
      weights[next] = along;
      return error_at(weights);
    };
    is_poor_ = false;
    const int count = std::min(static_cast<int>(2 * widths) + 1, most_edge_samples);
    const float step = 1 / static_cast<float>(count);
    float worst = 0;
    float place = 0;
    for (int i = 1; i < count; ++i) {
      const float along = step * static_cast<float>(i);
      if (const float error = error_along(along); error > worst + 1e-5F)
        std::tie(worst, place) = std::pair(error, along);
    }
    if (!is_poor_) return 0;

    // The error peaks at the edge of the band, which a ternary search finds.
    float low = place - step;
    float high = place + step;
    for (int turn = 0; turn < 20; ++turn) {
      const float third = (high - low) / 3;
      if (error_along(low + third) + 1e-6F >= error_along(high - third)) {
        high -= third;
      } else {
        low += third;
      }
    }
    return std::clamp(high, 0.1F / widths, 1 - 0.1F / widths);
  }

  /// By a pattern search from the middle.
  std::optional<glm::dvec3> cut_inside() {
    is_poor_ = false;
    glm::vec3 place(1.0F / 3);
    float worst = error_at(place);
    float step = 0.25F;
    for (int turn = 0; turn < 40 && step > 1e-3F && worst > error_beyond_band; ++turn) {
      const glm::vec3 start = place;
      for (int way = 0; way < 6; ++way) {
        glm::vec3 next = start;
        next[way % 3] += step;
        next[(way + 1 + way / 3) % 3] -= step;
        if (std::min({next.x, next.y, next.z}) < 0.002F) continue;
        if (const float error = error_at(next); error > worst + 1e-5F)
          std::tie(worst, place) = std::pair(error, next);
      }
      if (place == start) step /= 2;
    }
    // A point beside an edge would only repeat the error that the edge was allowed.
    if (!is_poor_ || std::min({place.x, place.y, place.z}) < 0.005F) return std::nullopt;
    return glm::dvec3(1 - double{place.y} - double{place.z}, place.y, place.z);
  }

  const CreaseDistances& distances_;
  std::uint32_t region_;
  glm::mat3 corners_;
  glm::vec3 fades_;
  bool is_poor_ = false;
};

void take_pieces(BaseMesh& mesh, const Pieces& pieces, const CreaseDistances& distances) {
  mesh.positions.resize(pieces.vertex_count);
  mesh.normals.resize(pieces.vertex_count);
  mesh.fades.assign(pieces.vertex_count, -1);
  for (const Crease& crease : mesh.creases) {
    for (const std::uint32_t vertex : crease.vertices) mesh.fades[vertex] = 0;
  }
  std::vector<Face> faces;
  std::vector<std::uint32_t> regions;
  for (const Piece& piece : pieces.all) {
    const Face& whole = mesh.faces[piece.face];
    Face& face = faces.emplace_back(whole);
    regions.push_back(mesh.regions[piece.face]);
    face.vertices = piece.vertices;
    for (int i = 0; i < 3; ++i) {
      face.uvs[i] = piece.at_corner(whole.uvs, i);
      face.material_uvs[i] = piece.at_corner(whole.material_uvs, i);
      const glm::vec3 normal = piece.at_corner(whole.shading_normals, i);
      if (glm::length(normal) > 1e-6F) face.shading_normals[i] = glm::normalize(normal);
      const std::uint32_t vertex = piece.vertices[i];
      if (mesh.fades[vertex] >= 0) continue;
      mesh.positions[vertex] = piece.at_corner(mesh.corners(whole), i);
      mesh.normals[vertex] = face.shading_normals[i];
      mesh.fades[vertex] = fade_at(distances.at(mesh.positions[vertex], regions.back()));
    }
  }
  mesh.faces = std::move(faces);
  mesh.regions = std::move(regions);
}

}  // namespace

void add_crease_bands(BaseMesh& mesh, const std::function<bool(const Face&)>& has_relief) {
  if (mesh.creases.empty()) return;
  const CreaseDistances distances(mesh);
  std::vector<char> is_wanted(mesh.faces.size());
  parallel_for(mesh.faces.size(), 16, [&](std::size_t face) {
    is_wanted[face] = static_cast<char>(!has_relief || has_relief(mesh.faces[face]));
  });
  Pieces pieces(mesh);
  const std::size_t most = mesh.faces.size() + limits::split_prisms / 4;
  for (int round = 0; round < band_rounds && pieces.all.size() < most; ++round) {
    std::vector<Cut> cuts(pieces.all.size());
    parallel_for(cuts.size(), 16, [&](std::size_t i) {
      const Piece& piece = pieces.all[i];
      if (!piece.is_settled && is_wanted[piece.face] != 0)
        cuts[i] = FadeFit(mesh, distances, piece).cut();
    });
    if (!pieces.cut(cuts)) break;
  }
  take_pieces(mesh, pieces, distances);
  find_seams(mesh);
}

}  // namespace burin::geometry
