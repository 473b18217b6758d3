#include "renderer/geometry/atlas.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <glm/gtx/rotate_vector.hpp>
#include <numeric>

#include "renderer/geometry/base_mesh.hpp"
#include "renderer/geometry/box.hpp"
#include "renderer/geometry/uv_overlap.hpp"

namespace burin::geometry {
namespace {

using glm::vec2;
using glm::vec3;
using Faces = std::vector<std::uint32_t>;

/// A face may join its neighbours' chart if it leans less than 66 degrees from that.
constexpr float least_cosine = 0.4F;
constexpr int smoothing_passes = 4;
/// Between charts, as a share of the atlas: 8 texels at 2048.
constexpr float widest_gap = 1.0F / 256;

struct Chart {
  Faces faces;
  glm::mat3 frame;  ///< Its last column is the direction of projection.
  Box box;          ///< In that frame.
  vec2 place{0};    ///< Of the box's low corner in the atlas.
};

class Unwrapper {
 public:
  explicit Unwrapper(const scene::Mesh& mesh)
      : base_(condition(mesh)), neighbours_(base_.faces.size(), glm::ivec3(-1)) {
    // In a unit box, where products of lengths are safe.
    for (const vec3 position : base_.positions) bounds_.add(position);
    for (vec3& position : base_.positions) position = to_unit_box(position);
    for (std::uint32_t face = 0; face < base_.faces.size(); ++face)
      areas_.push_back(
          glm::cross(corner(face, 1) - corner(face, 0), corner(face, 2) - corner(face, 0)));
    for (const auto [a, b] : shared_edges(base_)) {
      if (neighbours_[a / 3][static_cast<int>(a % 3)] >= 0) continue;
      neighbours_[a / 3][static_cast<int>(a % 3)] = static_cast<int>(b / 3);
      neighbours_[b / 3][static_cast<int>(b % 3)] = static_cast<int>(a / 3);
    }
  }

  const BaseMesh& base() const { return base_; }
  vec3 to_unit_box(vec3 position) const {
    return (position - bounds_.low) / std::max(glm::compMax(bounds_.size()), 1e-30F);
  }

  std::vector<Chart> make_charts() {
    choose_sides();
    Faces all(base_.faces.size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<Chart> charts;
    // Each split halves a chart, so this ends.
    for (std::vector<Faces> pending = joined_groups(all); !pending.empty();) {
      Chart chart = flatten(std::move(pending.back()));
      pending.pop_back();
      if (!folds_over(chart)) {
        charts.push_back(std::move(chart));
        continue;
      }
      const auto middle = chart.faces.begin() + std::ssize(chart.faces) / 2;
      std::ranges::stable_sort(chart.faces, {}, [&](std::uint32_t face) {
        return glm::dot(corner(face, 0) + corner(face, 1) + corner(face, 2), chart.frame[2]);
      });
      for (const Faces& half :
           {Faces(chart.faces.begin(), middle), Faces(middle, chart.faces.end())})
        std::ranges::move(joined_groups(half), std::back_inserter(pending));
    }
    return charts;
  }

 private:
  vec3 corner(std::uint32_t face, int i) const {
    return base_.positions[base_.faces[face].vertices[i]];
  }

  static vec3 direction_of(int side) {
    vec3 direction(0);
    direction[side % 3] = side < 3 ? 1 : -1;
    return direction;
  }

  static int side_of(vec3 normal) {
    const vec3 size = glm::abs(normal);
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    return axis + (normal[axis] < 0 ? 3 : 0);
  }

  float cosine(std::uint32_t face, vec3 direction) const {
    return glm::length(areas_[face]) > 0 ? glm::dot(glm::normalize(areas_[face]), direction) : 1;
  }

  /// By smoothed normals where those are near enough, or a rough scan would fall to crumbs.
  void choose_sides() {
    std::vector<vec3> smooth = areas_;
    for (int pass = 0; pass < smoothing_passes; ++pass) {
      const std::vector<vec3> before = smooth;
      for (std::size_t face = 0; face < smooth.size(); ++face) {
        for (int i = 0; i < 3; ++i)
          smooth[face] += neighbours_[face][i] >= 0 ? before[neighbours_[face][i]] : vec3(0);
      }
    }
    for (std::uint32_t face = 0; face < smooth.size(); ++face) {
      const int side = side_of(smooth[face]);
      sides_.push_back(cosine(face, direction_of(side)) >= least_cosine ? side
                                                                        : side_of(areas_[face]));
    }
    is_waiting_.assign(smooth.size(), false);
  }

  std::vector<Faces> joined_groups(const Faces& faces) {
    for (const std::uint32_t face : faces) is_waiting_[face] = true;
    std::vector<Faces> groups;
    for (const std::uint32_t seed : faces) {
      if (!is_waiting_[seed]) continue;
      is_waiting_[seed] = false;
      Faces& group = groups.emplace_back(1, seed);
      for (std::size_t i = 0; i < 3 * group.size(); ++i) {
        const int next = neighbours_[group[i / 3]][static_cast<int>(i % 3)];
        if (next < 0 || !is_waiting_[next] || sides_[next] != sides_[seed]) continue;
        is_waiting_[next] = false;
        group.push_back(next);
      }
    }
    return groups;
  }

  Chart flatten(Faces faces) const {
    const auto worst = [&](vec3 direction) {
      float least = 1;
      for (const std::uint32_t face : faces) least = std::min(least, cosine(face, direction));
      return least;
    };
    vec3 mean(0);
    for (const std::uint32_t face : faces) mean += areas_[face];
    vec3 normal = direction_of(sides_[faces.front()]);
    if (glm::length(mean) > 0 && worst(glm::normalize(mean)) >= worst(normal))
      normal = glm::normalize(mean);

    // Turned so that its box is smallest, and wider than high.
    const vec3 first =
        glm::normalize(glm::cross(direction_of((sides_[faces.front()] + 1) % 3), normal));
    Chart best{.faces = std::move(faces)};
    float least_area = 1e30F;
    for (int turn = 0; turn < 12; ++turn) {
      const vec3 right = glm::rotate(first, glm::radians(7.5F) * static_cast<float>(turn), normal);
      const glm::mat3 frame(right, glm::cross(normal, right), normal);
      const Box box = box_in(frame, best.faces);
      if (box.size().x * box.size().y >= least_area) continue;
      least_area = box.size().x * box.size().y;
      best.frame = box.size().x >= box.size().y ? frame : glm::mat3(frame[1], -frame[0], normal);
    }
    best.box = box_in(best.frame, best.faces);
    return best;
  }

  Box box_in(const glm::mat3& frame, const Faces& faces) const {
    Box box;
    for (const std::uint32_t face : faces) {
      for (int i = 0; i < 3; ++i) box.add(corner(face, i) * frame);
    }
    return box;
  }

  /// As a spiral stair does.
  bool folds_over(const Chart& chart) const {
    if (chart.faces.size() < 2) return false;
    const int side = std::min(12 * static_cast<int>(std::sqrt(chart.faces.size())), 2048);
    const vec2 scale = static_cast<float>(side - 1) / glm::max(vec2(chart.box.size()), 1e-20F);
    std::vector<Footprint> triangles;
    for (const std::uint32_t face : chart.faces) {
      const auto texel = [&](int i) {
        return vec2(corner(face, i) * chart.frame - chart.box.low) * scale;
      };
      triangles.push_back({texel(0), texel(1), texel(2)});
    }
    return overlapping_share(triangles, glm::ivec2(side)) > 0;
  }

  BaseMesh base_;
  Box bounds_;
  std::vector<glm::ivec3> neighbours_;
  std::vector<vec3> areas_;  ///< Along the normals.
  std::vector<int> sides_;
  std::vector<bool> is_waiting_;
};

/// Puts the charts, the highest first, on shelves. Returns whether they fit in the unit square.
bool shelve(std::vector<Chart>& charts, float scale, float gap) {
  struct Shelf {
    vec2 end;
    float top;
  };
  // A chart may fill up any of the latest shelves, which keeps this linear.
  constexpr std::size_t open_shelves = 16;
  std::vector<Shelf> shelves;
  for (Chart& chart : charts) {
    const vec2 size = vec2(chart.box.size()) * scale + gap;
    auto shelf = std::find_if(
        shelves.end() - static_cast<std::ptrdiff_t>(std::min(shelves.size(), open_shelves)),
        shelves.end(), [&](const Shelf& candidate) { return candidate.end.x + size.x <= 1; });
    if (shelf == shelves.end()) {
      const float bottom = shelves.empty() ? 0 : shelves.back().top;
      if (size.x > 1 || bottom + size.y > 1) return false;
      shelf = shelves.insert(shelf, {{0, bottom}, bottom + size.y});
    }
    chart.place = shelf->end + gap / 2;
    shelf->end.x += size.x;
  }
  return true;
}

/// Returns the largest scale at which they fit.
float pack(std::vector<Chart>& charts) {
  std::ranges::stable_sort(charts, std::greater(),
                           [](const Chart& chart) { return chart.box.size().y; });
  const float gap = std::min(widest_gap, 0.3F / std::sqrt(static_cast<float>(charts.size() + 1)));
  float fitting = 0;
  float too_large = 1e4F;
  for (int turn = 0; turn < 36; ++turn) {
    const float scale = (fitting + too_large) / 2;
    (shelve(charts, scale, gap) ? fitting : too_large) = scale;
  }
  shelve(charts, fitting, gap);
  return fitting;
}

}  // namespace

scene::Mesh with_atlas(const scene::Mesh& mesh) {
  Unwrapper unwrapper(mesh);
  std::vector<Chart> charts = unwrapper.make_charts();
  const float scale = pack(charts);

  // Each chart gets its own copy of a vertex. Triangles without area keep the first one for all.
  scene::Mesh result{.triangles = std::vector(mesh.triangles.size(), glm::uvec3(0)),
                     .has_uvs = mesh.has_uvs,
                     .slots = mesh.slots,
                     .origin = mesh.origin,
                     .crease_angle = mesh.crease_angle,
                     .cage = mesh.cage};
  std::vector<std::pair<const Chart*, unsigned>> copies(mesh.vertices.size());
  for (const Chart& chart : charts) {
    for (const std::uint32_t index : chart.faces) {
      const Face& face = unwrapper.base().faces[index];
      for (int i = 0; i < 3; ++i) {
        const unsigned vertex = mesh.triangles[face.triangle][i];
        if (copies[vertex].first != &chart) {
          // From the welded position, so that copies of one corner agree and make no seam.
          const vec3 own = unwrapper.to_unit_box(mesh.vertices[vertex].position);
          const std::uint32_t welded = std::ranges::min(face.vertices, {}, [&](std::uint32_t at) {
            return glm::distance(unwrapper.base().positions[at], own);
          });
          copies[vertex] = {&chart, result.vertices.size()};
          result.vertices.push_back(mesh.vertices[vertex]);
          result.atlas.push_back(
              chart.place +
              vec2(unwrapper.base().positions[welded] * chart.frame - chart.box.low) * scale);
        }
        result.triangles[face.triangle][i] = copies[vertex].second;
      }
    }
  }
  return charts.empty() ? mesh : result;
}

void adopt_atlas(scene::Mesh& mesh) {
  if (mesh.atlas.empty()) return;
  for (std::size_t i = 0; i < mesh.atlas.size(); ++i) mesh.vertices[i].uv = mesh.atlas[i];
  mesh.atlas.clear();
  mesh.has_uvs = true;
  if (!mesh.cage || !mesh.cage->has_uvs) return;
  const auto cage = std::make_shared<scene::Cage>(*mesh.cage);
  cage->has_uvs = false;
  mesh.cage = cage;
}

}  // namespace burin::geometry
