// Incremental insertion with edge flips (Lawson 1977). Orientation is exact, so the triangulation
// is valid however the test of a circle rounds.
#include "renderer/tessellation/delaunay.hpp"

#include <array>
#include <cstdint>

namespace burin::tessellation {
namespace {

bool turns_left(glm::ivec2 a, glm::ivec2 b, glm::ivec2 c) {
  return std::int64_t{b.x - a.x} * (c.y - a.y) > std::int64_t{b.y - a.y} * (c.x - a.x);
}

int following(int half_edge) {
  return half_edge % 3 == 2 ? half_edge - 2 : half_edge + 1;
}

}  // namespace

Delaunay::Delaunay(const std::array<glm::ivec2, 3>& corners, const glm::dmat2& shape)
    : shape_(shape),
      places_(corners.begin(), corners.end()),
      points_{0, 1, 2},
      twins_(3, -1),
      border_edges_{0, 1, 2} {}

int Delaunay::add_triangle() {
  points_.resize(points_.size() + 3);
  twins_.resize(points_.size());
  return size() - 1;
}

void Delaunay::set(int triangle, glm::ivec3 points, glm::ivec3 twins) {
  for (int i = 0, half_edge = 3 * triangle; i < 3; ++i, ++half_edge) {
    points_[half_edge] = points[i];
    twins_[half_edge] = twins[i];
    (twins[i] >= 0 ? twins_[twins[i]] : border_edges_[points[i]]) = half_edge;
  }
  changed.push_back(triangle);
}

// In each triangle that is set below, the newest point comes last, so its first edge lies opposite.

int Delaunay::add_on_border(glm::ivec2 place, int after) {
  const int point = static_cast<int>(places_.size());
  places_.push_back(place);
  border_edges_.resize(places_.size());
  const int from_end = following(border_edges_[after]);
  const int from_apex = following(from_end);
  const int end = points_[from_end];
  const int apex = points_[from_apex];
  const glm::ivec2 outer(twins_[from_end], twins_[from_apex]);
  const int first = from_end / 3;
  const int second = add_triangle();
  set(first, {end, apex, point}, {outer.x, 3 * second + 2, -1});
  set(second, {apex, after, point}, {outer.y, -1, 3 * first + 1});
  restore({first, second});
  return point;
}

void Delaunay::add_inside(glm::ivec2 place, int triangle) {
  const int point = static_cast<int>(places_.size());
  places_.push_back(place);
  const glm::ivec3 old = corners(triangle);
  const glm::ivec3 outer(twins_[3 * triangle], twins_[3 * triangle + 1], twins_[3 * triangle + 2]);
  const std::array fan{triangle, add_triangle(), add_triangle()};
  for (int i = 0; i < 3; ++i)
    set(fan[i], {old[i], old[(i + 1) % 3], point},
        {outer[i], 3 * fan[(i + 1) % 3] + 2, 3 * fan[(i + 2) % 3] + 1});
  restore({fan[0], fan[1], fan[2]});
}

bool Delaunay::is_within(glm::ivec2 place, int triangle) const {
  const glm::ivec3 at = corners(triangle);
  return turns_left(places_[at.x], places_[at.y], place) &&
         turns_left(places_[at.y], places_[at.z], place) &&
         turns_left(places_[at.z], places_[at.x], place);
}

bool Delaunay::should_flip(int a, int b, int near, int far) const {
  if (!turns_left(places_[a], places_[far], places_[near]) ||
      !turns_left(places_[far], places_[b], places_[near]))
    return false;
  const auto lifted = [&](int point) {
    const glm::dvec2 offset = shape_ * glm::dvec2(places_[point] - places_[far]);
    return glm::dvec3(offset, glm::dot(offset, offset));
  };
  return glm::determinant(glm::dmat3(lifted(a), lifted(b), lifted(near))) > 0;
}

void Delaunay::restore(std::initializer_list<int> triangles) {
  // Each flip gives the newest point another edge, so this ends.
  for (pending_ = triangles; !pending_.empty();) {
    const int triangle = pending_.back();
    pending_.pop_back();
    const int twin = twins_[3 * triangle];
    if (twin < 0) continue;
    const glm::ivec3 at = corners(triangle);
    const int from_a = following(twin);
    const int from_far = following(from_a);
    const int far = points_[from_far];
    if (!should_flip(at.x, at.y, at.z, far)) continue;
    const int other = twin / 3;
    const glm::ivec4 outer(twins_[from_a], twins_[3 * triangle + 2], twins_[from_far],
                           twins_[3 * triangle + 1]);
    set(triangle, {at.x, far, at.z}, {outer.x, 3 * other + 2, outer.y});
    set(other, {far, at.y, at.z}, {outer.z, outer.w, 3 * triangle + 1});
    pending_.insert(pending_.end(), {triangle, other});
  }
}

}  // namespace burin::tessellation
