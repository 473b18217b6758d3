#include "renderer/tessellation/patch_mesh.hpp"

#include <queue>

#include "base/limits.hpp"
#include "renderer/geometry/footprint.hpp"
#include "renderer/geometry/triangle_tree.hpp"
#include "renderer/tessellation/delaunay.hpp"

namespace burin::tessellation {
namespace {

/// A large triangle is first sampled at about this many texels, which mostly finds a fault.
constexpr float quick_samples = 256;

/// The patch's own shape, so that triangles are well formed on the model.
glm::dmat2 shape_of(const PatchSurface& surface) {
  const glm::dvec3 a = surface.corners[1];
  const glm::dvec3 b = surface.corners[2];
  const double base = glm::length(a);
  const double height = glm::length(glm::cross(a, b)) / base;
  return height > 1e-6 * base ? glm::dmat2(base, 0, glm::dot(a, b) / base, height) : glm::dmat2(1);
}

/// Finds the point of the surface over a triangle that is furthest from it.
class WorstPoint {
 public:
  WorstPoint(const PatchSurface& surface, const glm::mat3& weights,
             const geometry::Triangle& triangle)
      : surface_(surface),
        weights_(weights),
        triangle_(triangle),
        texels_(surface.texels * weights) {}

  void look_at(glm::vec3 within) { note(within, surface_.point(weights_ * within)); }

  void look_along(int side, int stride) {
    const int next = (side + 1) % 3;
    const int count =
        2 + static_cast<int>(1.5F * glm::distance(texels_[side], texels_[next])) / stride;
    for (int i = 1; i < count; ++i) {
      glm::vec3 within(0);
      within[next] = static_cast<float>(i) / static_cast<float>(count);
      within[side] = 1 - within[next];
      look_at(within);
    }
  }

  float texel_area() const {
    return std::abs(glm::determinant(glm::mat2(texels_[1] - texels_[0], texels_[2] - texels_[0]))) /
           2;
  }

  void look_at_texels(int stride) {
    if (!(texel_area() > 1e-3F)) return;
    const glm::mat2 to_weights =
        glm::inverse(glm::mat2(texels_[1] - texels_[0], texels_[2] - texels_[0]));
    const geometry::Footprint footprint{texels_[0], texels_[1], texels_[2]};
    const scene::HeightMap& map = surface_.displacement->map;
    geometry::for_each_row(
        footprint, 0, geometry::texel_bounds(footprint, 0), [&](int y, int begin, int end) {
          if (y % stride != 0) return;
          const int row = scene::wrap(y, map.height());
          for (int x = begin + (end - begin) % stride / 2; x < end; x += stride) {
            const glm::vec2 others = to_weights * (glm::vec2(x, y) - texels_[0]);
            const glm::vec3 within(1 - others.x - others.y, others);
            if (within.x >= 0 && within.y >= 0 && within.z >= 0)
              note(within,
                   surface_.point(weights_ * within, map.at(scene::wrap(x, map.width()), row)));
          }
        });
  }

  float error() const { return std::sqrt(square_); }
  /// In the triangle.
  glm::vec3 where() const { return where_; }

 private:
  void note(glm::vec3 within, glm::vec3 point) {
    // The triangle is no further away than its point of the same weights.
    glm::vec3 miss = point - geometry::interpolate(triangle_, within);
    if (!(glm::dot(miss, miss) > square_)) return;
    miss = point - geometry::interpolate(triangle_, geometry::nearest_weights(point, triangle_));
    if (!(glm::dot(miss, miss) > square_)) return;
    square_ = glm::dot(miss, miss);
    where_ = within;
  }

  const PatchSurface& surface_;
  glm::mat3 weights_;
  geometry::Triangle triangle_;
  glm::mat3x2 texels_;
  float square_ = 0;
  glm::vec3 where_{1.0F / 3};
};

class PatchRefiner {
 public:
  PatchRefiner(const Patches& patches, const Borders& borders, std::size_t patch, float tolerance)
      : surface_(patches.surface(patch)),
        stride_(patches.stride()),
        tolerance_(tolerance),
        longest_edge_(patches.longest_edge(tolerance)),
        border_(borders.around(patch)),
        delaunay_({border_[0].place, border_[1].place, border_[2].place}, shape_of(surface_)) {
    for (int i = 0, side = -1, after = 0; i < std::ssize(border_); ++i) {
      const glm::ivec2 place = border_[i].place;
      points_.emplace_back(glm::dvec3(borders.vertices[border_[i].vertex].position) -
                           surface_.placed_corners[0]);
      if (i < 3) continue;
      if (const int now = place.y == 0 ? 0 : place.x == 0 ? 2 : 1; now != side) side = after = now;
      after = delaunay_.add_on_border(place, after);
    }
  }

  PatchMesh refine() && {
    if (surface_.displacement) measure_changed();
    while (!queue_.empty() && delaunay_.size() < static_cast<int>(limits::patch_triangles)) {
      const Candidate worst = queue_.top();
      queue_.pop();
      if (worst.version != states_[worst.triangle].version) continue;
      delaunay_.add_inside(worst.place, worst.triangle);
      points_.push_back(surface_.point(weights_of(worst.place)));
      measure_changed();
    }
    PatchMesh mesh{{delaunay_.places().begin() + std::ssize(border_), delaunay_.places().end()}};
    mesh.triangles.reserve(delaunay_.size());
    for (int i = 0; i < delaunay_.size(); ++i) mesh.triangles.emplace_back(delaunay_.corners(i));
    for (const glm::ivec2 place : mesh.own_places)
      mesh.bounds.add(surface_.placed(weights_of(place)));
    for (const TriangleState& state : states_) mesh.error = std::max(mesh.error, state.error);
    return mesh;
  }

 private:
  struct TriangleState {
    float error = 0;
    std::uint32_t version = 0;  ///< The number of points when it was last measured.
  };
  struct Candidate {
    float error;
    int triangle;
    std::uint32_t version;
    glm::ivec2 place;
    bool operator<(const Candidate& other) const { return error < other.error; }
  };

  void measure_changed() {
    states_.resize(delaunay_.size());
    for (const int triangle : delaunay_.changed) {
      if (states_[triangle].version != points_.size()) measure(triangle);
    }
    delaunay_.changed.clear();
  }

  void measure(int triangle) {
    const glm::ivec3 at = delaunay_.corners(triangle);
    const glm::dmat3x2 places(delaunay_.places()[at.x], delaunay_.places()[at.y],
                              delaunay_.places()[at.z]);
    WorstPoint worst(surface_,
                     {weights_of(places[0]), weights_of(places[1]), weights_of(places[2])},
                     {points_[at.x], points_[at.y], points_[at.z]});
    worst.look_at(glm::vec3(1.0F / 3));
    const int quick_stride = static_cast<int>(std::sqrt(worst.texel_area() / quick_samples));
    if (quick_stride > stride_) worst.look_at_texels(quick_stride);
    if (quick_stride <= stride_ || worst.error() <= 2 * tolerance_) worst.look_at_texels(stride_);
    // Most triangles are soon replaced, so the edges of one that is known to be poor are spared.
    for (int side = 0; side < 3 && worst.error() <= 1.25F * tolerance_; ++side) {
      if (!delaunay_.is_border(3 * triangle + side)) worst.look_along(side, stride_);
    }
    const auto version = static_cast<std::uint32_t>(points_.size());
    states_[triangle] = {worst.error(), version};
    std::optional<glm::dvec3> where;
    if (worst.error() > tolerance_) where = worst.where();
    for (int side = 0; side < 3 && !where && worst.error() > exact_share * tolerance_; ++side) {
      const int next = (side + 1) % 3;
      if (!delaunay_.is_border(3 * triangle + side) &&
          glm::distance(points_[at[side]], points_[at[next]]) > longest_edge_ &&
          surface_.span(weights_of(places[side]), weights_of(places[next])) > longest_edge_)
        where = (glm::dmat3(1)[side] + glm::dmat3(1)[next]) / 2.0;
    }
    if (!where) return;

    // A point on an edge is moved just inside; the edge is then flipped away.
    for (const double inwards : {0.0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0}) {
      const glm::ivec2 place = glm::round(places * glm::mix(*where, glm::dvec3(1.0 / 3), inwards));
      if (!delaunay_.is_within(place, triangle)) continue;
      queue_.push({worst.error(), triangle, version, place});
      return;
    }
  }

  PatchSurface surface_;
  int stride_;
  float tolerance_;
  float longest_edge_;
  std::vector<Borders::Point> border_;
  Delaunay delaunay_;
  std::vector<glm::vec3> points_;
  std::vector<TriangleState> states_;
  std::priority_queue<Candidate> queue_;
};

}  // namespace

PatchMesh refine_patch(const Patches& patches, const Borders& borders, std::size_t patch,
                       float tolerance) {
  return PatchRefiner(patches, borders, patch, tolerance).refine();
}

}  // namespace burin::tessellation
