#include "renderer/tessellation/borders.hpp"

#include <glm/glm.hpp>

#include "base/parallel.hpp"
#include "renderer/geometry/disjoint_sets.hpp"
#include "renderer/geometry/triangle_tree.hpp"

namespace burin::tessellation {
namespace {

/// Shares of the tolerance: the error of an edge, and a step that is too low for a wall.
constexpr float edge_share = 0.9F;
constexpr float lowest_step = 0.5F;
constexpr int least_steps_between = 16;
constexpr float samples_per_texel = 2;

/// One patch's side of an edge, by steps from the edge's first corner.
struct EdgeSide {
  EdgeSide(const Patches& patches, std::uint32_t first_corner, std::uint32_t corner)
      : surface(patches.surface(corner / 3)), start(corner), end(Patches::next(corner)) {
    if (patches.vertex_at(start) != patches.vertex_at(first_corner)) std::swap(start, end);
  }

  glm::vec3 weights(int step) const {
    glm::vec3 result(0);
    result[static_cast<int>(start % 3)] = static_cast<float>(whole_weight - step) / whole_weight;
    result[static_cast<int>(end % 3)] = static_cast<float>(step) / whole_weight;
    return result;
  }
  glm::vec3 point(int step) const { return surface.placed(weights(step)); }

  PatchSurface surface;
  std::uint32_t start;  ///< Corners.
  std::uint32_t end;
};

std::vector<EdgeSide> sides_of(const Patches& patches, std::size_t edge) {
  std::vector<EdgeSide> sides;
  for (const std::uint32_t corner : patches.corners_on(edge))
    sides.emplace_back(patches, patches.corners_on(edge)[0], corner);
  return sides;
}

/// One point for some that should be the same. One without relief stays exactly where it is.
struct MeanPoint {
  void add(glm::vec3 point, bool has_relief) {
    if (!has_relief) fixed = point;
    sum += glm::dvec4(point, 1);
  }
  glm::vec3 get() const { return fixed.value_or(glm::dvec3(sum) / sum.w); }

  glm::dvec4 sum{0};
  std::optional<glm::vec3> fixed;
};

/// Picks the steps at which an edge needs points, by the method of Douglas and Peucker.
class EdgeFit {
 public:
  /// `position_at(corner)` is where a corner's vertex lies.
  template <typename PositionAt>
  EdgeFit(const Patches& patches, std::size_t edge, float tolerance, const PositionAt& position_at)
      : sides_(sides_of(patches, edge)) {
    // Further sides meet the first two, and are not followed.
    if (sides_.size() > 2) sides_.erase(sides_.begin() + 2, sides_.end());
    for (const EdgeSide& side : sides_) {
      ends_.push_back({position_at(side.start), position_at(side.end)});
      texels_ = std::max(texels_, glm::length(side.surface.texels *
                                              (side.weights(0) - side.weights(whole_weight))));
    }
    texels_ /= static_cast<float>(patches.stride());
    has_seam_ = sides_.size() == 2 && !(patches.have_same_uv(sides_[0].start, sides_[1].start) &&
                                        patches.have_same_uv(sides_[0].end, sides_[1].end));
    int from = 0;
    for (std::vector<int> pending{whole_weight}; !pending.empty();) {
      const auto [worst, step] = worst_between(from, pending.back());
      if (worst > edge_share * tolerance) {
        pending.push_back(step);
        continue;
      }
      if (worst > exact_share * tolerance &&
          sides_[0].surface.span(sides_[0].weights(from), sides_[0].weights(pending.back())) >
              patches.longest_edge(tolerance)) {
        pending.push_back((from + pending.back()) / 2);
        continue;
      }
      error = std::max(error, worst);
      add_crossing(from, pending.back(), lowest_step * tolerance);
      steps.push_back(from = pending.back());
      pending.pop_back();
    }
    steps.pop_back();
  }

  std::vector<int> steps;
  float error = 0;

 private:
  glm::vec3 point(std::size_t side, int step) const {
    return step % whole_weight == 0 ? ends_[side][step / whole_weight] : sides_[side].point(step);
  }

  std::pair<float, int> worst_between(int from, int to) const {
    std::pair<float, int> worst{0, 0};
    if (to - from < 2 * least_steps_between) return worst;
    const double length = to - from;
    const int count =
        std::min(4 + static_cast<int>(samples_per_texel * texels_ * length / whole_weight),
                 (to - from) / least_steps_between);
    for (std::size_t side = 0; side < (has_seam_ ? 2U : 1U); ++side) {
      const glm::vec3 start = point(side, from);
      const glm::vec3 end = point(side, to);
      for (int i = 1; i < count; ++i) {
        const int step = from + static_cast<int>(length * i / count);
        worst =
            std::max(worst, {geometry::distance_to_segment(point(side, step), start, end), step});
      }
    }
    return worst;
  }

  /// Where the higher side of a wall becomes the lower, the wall would cross itself. So it gets a
  /// point there, at which its sides meet.
  void add_crossing(int from, int to, float lowest) {
    if (!has_seam_ || to - from < 2) return;
    const glm::vec3 before = point(1, from) - point(0, from);
    const glm::vec3 after = point(1, to) - point(0, to);
    if (glm::dot(before, after) >= 0 || std::min(glm::length(before), glm::length(after)) <= lowest)
      return;
    int low = from;
    int high = to;
    while (high - low > 1) {
      const int middle = (low + high) / 2;
      (glm::dot(point(1, middle) - point(0, middle), before) > 0 ? low : high) = middle;
    }
    if (low > from) steps.push_back(low);
  }

  std::vector<EdgeSide> sides_;
  std::vector<std::array<glm::vec3, 2>> ends_;
  float texels_ = 0;
  bool has_seam_ = false;
};

/// Joins the corners around each vertex that `are_alike`, across the edges between them.
template <typename AreAlike>
geometry::DisjointSets join_corners(const Patches& patches, const AreAlike& are_alike) {
  geometry::DisjointSets sets(3 * patches.size());
  for (std::size_t edge = 0; edge < patches.edge_count(); ++edge) {
    const std::span<const std::uint32_t> corners = patches.corners_on(edge);
    for (const std::uint32_t other : corners.subspan(1)) {
      for (const std::uint32_t a : {corners[0], Patches::next(corners[0])}) {
        const std::uint32_t b =
            patches.vertex_at(a) == patches.vertex_at(other) ? other : Patches::next(other);
        if (are_alike(a, b, corners.size())) sets.join(a, b);
      }
    }
  }
  return sets;
}

}  // namespace

Borders::Borders(const Patches& patches, float tolerance, bool with_shading)
    : patches_(patches),
      tolerance_(tolerance),
      with_shading_(with_shading),
      side_vertices_(3 * patches.size()),
      polylines_(patches.edge_count()) {
  add_corners();
  constexpr std::size_t batch = 4096;
  for (std::size_t first = 0; first < patches.edge_count(); first += batch) {
    std::vector<std::optional<EdgeFit>> fits(std::min(batch, patches.edge_count() - first));
    parallel_for(fits.size(), 8, [&](std::size_t i) {
      if (std::ranges::any_of(patches.corners_on(first + i),
                              [&](std::uint32_t corner) { return patches.has_relief(corner / 3); }))
        fits[i].emplace(patches, first + i, tolerance, [&](std::uint32_t corner) {
          return vertices[corner_vertices_[corner]].position;
        });
    });
    for (std::size_t i = 0; i < fits.size(); ++i) {
      if (const std::optional<EdgeFit>& fit = fits[i]) {
        if (!fit->steps.empty()) add_edge(first + i, fit->steps);
        error = std::max(error, fit->error);
      }
      if (patches.corners_on(first + i).size() == 2) add_wall(first + i);
    }
  }
}

std::uint32_t Borders::add_vertex(std::size_t patch, glm::vec3 weights, glm::vec3 position,
                                  std::uint32_t key) {
  vertices.push_back(with_shading_ ? patches_.vertex(patch, weights, position)
                                   : scene::Vertex{position});
  position_keys.push_back(key);
  return vertices.size() - 1;
}

void Borders::add_corners() {
  // A wedge is the corners at one vertex that have one height.
  geometry::DisjointSets wedges =
      join_corners(patches_, [&](std::uint32_t a, std::uint32_t b, std::size_t sides) {
        return sides > 2 || patches_.have_same_uv(a, b);
      });
  const auto weights_at = [](std::uint32_t corner) {
    return glm::mat3(1)[static_cast<int>(corner % 3)];
  };
  struct Wedges {
    int count = 0;
    std::array<std::uint32_t, 2> names{};
    std::array<MeanPoint, 2> points;
    MeanPoint all;
  };
  std::vector<Wedges> at_vertices(patches_.vertex_count());
  for (std::size_t patch = 0; patch < patches_.size(); ++patch) {
    const PatchSurface surface = patches_.surface(patch);
    for (std::uint32_t corner = 3 * patch; corner < 3 * patch + 3; ++corner) {
      Wedges& at = at_vertices[patches_.vertex_at(corner)];
      const std::uint32_t name = wedges.find(corner);
      if (name == corner && at.count++ < 2) at.names[at.count - 1] = name;
      const glm::vec3 point = surface.placed(weights_at(corner));
      at.points[name == at.names[0] ? 0 : 1].add(point, patches_.has_relief(patch));
      at.all.add(point, patches_.has_relief(patch));
    }
  }

  geometry::DisjointSets alike =
      join_corners(patches_, [&](std::uint32_t a, std::uint32_t b, std::size_t /*sides*/) {
        return patches_.have_same_uv(a, b) && patches_.have_same_normal(a, b);
      });
  for (std::uint32_t corner = 0; corner < 3 * patches_.size(); ++corner) {
    if (alike.find(corner) != corner) {
      corner_vertices_.push_back(corner_vertices_[alike.find(corner)]);
      continue;
    }
    const std::uint32_t vertex = patches_.vertex_at(corner);
    const Wedges& at = at_vertices[vertex];
    const bool has_step = at.count == 2 && glm::distance(at.points[0].get(), at.points[1].get()) >
                                               lowest_step * tolerance_;
    const int level = has_step && wedges.find(corner) != at.names[0] ? 1 : 0;
    corner_vertices_.push_back(add_vertex(corner / 3, weights_at(corner),
                                          (has_step ? at.points[level] : at.all).get(),
                                          2 * vertex + level));
  }
  next_key_ = 2 * patches_.vertex_count();
}

void Borders::add_edge(std::size_t edge, const std::vector<int>& steps) {
  polylines_[edge] = {static_cast<std::uint32_t>(steps_.size()),
                      static_cast<std::uint32_t>(steps.size())};
  steps_.insert(steps_.end(), steps.begin(), steps.end());
  const std::vector<EdgeSide> sides = sides_of(patches_, edge);
  const auto is_like_first = [&](const EdgeSide& side) {
    return corner_vertices_[side.start] == corner_vertices_[sides[0].start] &&
           corner_vertices_[side.end] == corner_vertices_[sides[0].end];
  };
  const bool may_step = sides.size() == 2 && !is_like_first(sides[1]);

  // The first side's position at each step, and the second's.
  std::vector<std::array<glm::vec3, 2>> points;
  for (const int step : steps) {
    MeanPoint mean;
    for (const EdgeSide& side : sides)
      mean.add(side.point(step), side.surface.displacement != nullptr);
    points.push_back({mean.get(), mean.get()});
    if (!may_step) continue;
    const std::array own{sides[0].point(step), sides[1].point(step)};
    if (glm::distance(own[0], own[1]) > lowest_step * tolerance_) points.back() = own;
  }
  const std::span<const std::uint32_t> corners = patches_.corners_on(edge);
  for (std::size_t side = 0; side < sides.size(); ++side) {
    if (side > 0 && is_like_first(sides[side])) {
      side_vertices_[corners[side]] = side_vertices_[corners[0]];
      continue;
    }
    side_vertices_[corners[side]] = vertices.size();
    for (std::uint32_t i = 0; i < steps.size(); ++i) {
      const int level = side == 1 && points[i][0] != points[i][1] ? 1 : 0;
      add_vertex(corners[side] / 3, sides[side].weights(steps[i]), points[i][level],
                 next_key_ + 2 * i + level);
    }
  }
  next_key_ += 2 * steps.size();
}

std::uint32_t Borders::vertex_on(std::uint32_t corner, int point) const {
  const std::uint32_t edge = patches_.edge_at(corner);
  if (point >= 0 && point < static_cast<int>(polylines_[edge].count))
    return side_vertices_[corner] + point;
  const bool runs_along =
      patches_.vertex_at(corner) == patches_.vertex_at(patches_.corners_on(edge)[0]);
  return corner_vertices_[runs_along == (point < 0) ? corner : Patches::next(corner)];
}

void Borders::add_wall(std::size_t edge) {
  const std::uint32_t near = patches_.corners_on(edge)[0];
  const std::uint32_t far = patches_.corners_on(edge)[1];
  // A corner is a point of the edge, and its side. As in the tracer, the UVs are the near side's.
  const auto add_triangle = [&](const std::array<std::pair<int, std::uint32_t>, 3>& corners) {
    if (walls.empty() || walls.back().slot != patches_.slot(near / 3))
      walls.push_back({.slot = patches_.slot(near / 3)});
    const auto vertex = [&](int i) { return vertex_on(corners[i].second, corners[i].first); };
    const auto at = [&](int i) { return glm::dvec3(vertices[vertex(i)].position); };
    const glm::dvec3 area =
        (patches_.is_mirrored() ? -1.0 : 1.0) * glm::cross(at(1) - at(0), at(2) - at(0));
    walls.back().triangles.push_back(glm::uvec3(0, 1, 2) + static_cast<unsigned>(vertices.size()));
    for (int i = 0; i < 3; ++i) {
      vertices.push_back({at(i), glm::length(area) > 0 ? glm::normalize(area) : glm::dvec3(0, 1, 0),
                          vertices[vertex_on(near, corners[i].first)].uv});
      position_keys.push_back(position_keys[vertex(i)]);
    }
  };
  const auto has_step = [&](int point) {
    return position_keys[vertex_on(near, point)] != position_keys[vertex_on(far, point)];
  };
  for (int start = -1, end = 0; start < static_cast<int>(polylines_[edge].count); ++start, ++end) {
    if (has_step(start)) add_triangle({{{end, near}, {start, near}, {start, far}}});
    if (has_step(end)) add_triangle({{{end, near}, {start, far}, {end, far}}});
  }
}

std::vector<Borders::Point> Borders::around(std::size_t patch) const {
  constexpr std::array<glm::ivec2, 3> units{{{0, 0}, {1, 0}, {0, 1}}};
  std::vector<Point> points;
  points.reserve(3);
  for (std::size_t i = 0; i < 3; ++i)
    points.push_back({whole_weight * units[i], corner_vertices_[3 * patch + i]});
  for (std::uint32_t i = 0, corner = 3 * patch; i < 3; ++i, ++corner) {
    const std::uint32_t edge = patches_.edge_at(corner);
    const auto [first, count] = polylines_[edge];
    const bool runs_along =
        patches_.vertex_at(corner) == patches_.vertex_at(patches_.corners_on(edge)[0]);
    for (std::uint32_t turn = 0; turn < count; ++turn) {
      const std::uint32_t point = runs_along ? turn : count - 1 - turn;
      const int step = runs_along ? steps_[first + point] : whole_weight - steps_[first + point];
      points.push_back({(whole_weight - step) * units[i] + step * units[(i + 1) % 3],
                        side_vertices_[corner] + point});
    }
  }
  return points;
}

}  // namespace burin::tessellation
