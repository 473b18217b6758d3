#include "renderer/tessellation/patches.hpp"

#include <glm/glm.hpp>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/geometry/footprint.hpp"
#include "renderer/geometry/welding.hpp"

namespace burin::tessellation {
namespace {

using geometry::Face;
using geometry::Footprint;

/// Faces are cut until their patches would get about this many triangles each,
constexpr std::size_t triangles_per_patch = 4096;
/// but not to below this many texels, unless there are too few to keep the cores busy.
constexpr float least_edge_texels = 256;
constexpr std::size_t enough_patches = 256;
constexpr int cutting_rounds = 48;
/// Beyond this many texels, not every one is looked at.
constexpr double sampled_texels = 1 << 28;
/// Heights below this share of the displacement's scale are the rounding of the midlevel.
constexpr float no_height = 1e-6F;

Footprint texels_of(const std::array<glm::vec2, 3>& uvs, const scene::HeightMap& map) {
  const glm::vec2 repeat = glm::floor(uvs[0]);
  const auto texel = [&](int i) { return (uvs[i] - repeat) * glm::vec2(map.size()) - 0.5F; };
  return {texel(0), texel(1), texel(2)};
}

bool has_relief_under(const Footprint& triangle, const scene::Displacement& displacement) {
  const scene::HeightMap& map = displacement.map;
  bool is_found = false;
  geometry::for_each_row(
      triangle, 1, geometry::texel_bounds(triangle, 1), [&](int y, int begin, int end) {
        for (int x = begin; !is_found && x < std::min(end, begin + map.width()); ++x) {
          const float value = map.at(scene::wrap(x, map.width()), scene::wrap(y, map.height()));
          is_found = std::abs(value - displacement.midlevel) > no_height;
        }
      });
  return is_found && displacement.scale != 0;
}

int stride_for(const scene::Object& object) {
  if (!object.displacement) return 1;
  const scene::Mesh& mesh = *object.mesh;
  const glm::dvec2 size = object.displacement->map.size() / object.displacement->udims;
  double texels = 0;
  for (const glm::uvec3& triangle : mesh.triangles) {
    const glm::dvec2 a = glm::dvec2(mesh.map_uv(triangle.y) - mesh.map_uv(triangle.x)) * size;
    const glm::dvec2 b = glm::dvec2(mesh.map_uv(triangle.z) - mesh.map_uv(triangle.x)) * size;
    const double sides = glm::length(a) + glm::length(b);
    texels += std::abs(a.x * b.y - a.y * b.x) / 2 + sides * (1 + sides / sampled_texels * 1024);
  }
  if (!(texels <= 2 * limits::covered_texels))
    throw Error("{}: its UVs repeat the map too often for it to be exported", object.name);
  return std::max(static_cast<int>(std::sqrt(texels / sampled_texels) + 0.9), 1);
}

}  // namespace

Patches::Patches(const scene::Object& object, const glm::dmat4& matrix, std::size_t triangles)
    : matrix_(matrix),
      normal_matrix_(glm::transpose(glm::inverse(glm::dmat3(matrix)))),
      stride_(stride_for(object)),
      surface_(object,
               [&](const Face& face) {
                 const scene::Displacement& displacement = object.displacement.value();
                 return has_relief_under(texels_of(face.uvs, displacement.map), displacement);
               }),
      pieces_(surface_.base()),
      has_relief_(size()) {
  if (size() == 0) throw Error("{}: none of its triangles has an area", object.name);
  if (object.displacement) cut_large_faces(triangles);
  find_edges();
}

void Patches::cut_large_faces(std::size_t triangles) {
  const scene::Displacement& displacement = surface_.object().displacement.value();
  for (int round = 0;; ++round) {
    // The longest edge of each patch with relief.
    std::vector<std::pair<float, int>> longest(size());
    has_relief_.resize(size());
    parallel_for(size(), 16, [&](std::size_t patch) {
      const glm::mat3x2 texels = surface_over(pieces_.all[patch], true).texels;
      has_relief_[patch] =
          static_cast<char>(has_relief_under({texels[0], texels[1], texels[2]}, displacement));
      for (int side = 0; side < 3 && has_relief(patch); ++side)
        longest[patch] =
            std::max(longest[patch], {glm::distance(texels[side], texels[(side + 1) % 3]), side});
    });
    const auto count = static_cast<std::size_t>(std::ranges::count(has_relief_, 1));
    const float most = std::ranges::max(longest).first;
    if (round == cutting_rounds || count >= triangles / triangles_per_patch ||
        most <= (count < enough_patches ? 0 : least_edge_texels))
      return;
    std::vector<geometry::Cut> cuts(size());
    for (std::size_t patch = 0; patch < size(); ++patch) {
      if (longest[patch].first > 0.6F * most) cuts[patch].edges[longest[patch].second] = 0.5;
    }
    pieces_.cut(cuts);
  }
}

void Patches::limit_edges(std::size_t triangles) {
  constexpr double even_edges = 3;
  double area = 0;
  for (std::size_t patch = 0; patch < size(); ++patch) {
    const glm::mat3 corners = surface(patch).corners;
    if (has_relief(patch)) area += glm::length(glm::cross(corners[1], corners[2])) / 2;
  }
  const double even_edge =
      std::sqrt(4 / std::sqrt(3.0) * area / static_cast<double>(triangles + 1));
  longest_edge_ = static_cast<float>(even_edges * even_edge);
}

float Patches::longest_edge(float tolerance) const {
  constexpr float least_tolerances = 200;
  return std::max(longest_edge_, least_tolerances * tolerance);
}

void Patches::find_edges() {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> sides;
  sides.reserve(3 * size());
  for (std::uint32_t corner = 0; corner < 3 * size(); ++corner)
    sides.emplace_back(geometry::edge_key(vertex_at(corner), vertex_at(next(corner))), corner);
  std::ranges::sort(sides);
  corner_edges_.resize(sides.size());
  for (std::uint32_t i = 0; i < sides.size(); ++i) {
    if (i == 0 || sides[i].first != sides[i - 1].first) edge_starts_.push_back(i);
    edge_corners_.push_back(sides[i].second);
    corner_edges_[sides[i].second] = edge_starts_.size() - 1;
  }
  edge_starts_.push_back(sides.size());
}

PatchSurface Patches::surface_over(const geometry::Piece& piece, bool is_displaced) const {
  const geometry::BaseMesh& base = surface_.base();
  const Face& face = base.faces[piece.face];
  glm::dmat3 corners;
  glm::dmat3 normals;
  glm::dmat3 faded;
  for (int i = 0; i < 3; ++i) {
    corners[i] = base.positions[face.vertices[i]];
    normals[i] = base.ruling(face, i);
    faded[i] = double{base.fade(face.vertices[i])} * normals[i];
  }
  const glm::dmat3 linear(matrix_);
  const auto thrice = [](glm::dvec3 column) { return glm::dmat3(column, column, column); };
  corners = linear * (corners * piece.weights) + thrice(matrix_[3]);
  PatchSurface result{.placed_corners = corners,
                      .corners = corners - thrice(corners[0]),
                      .rulings = linear * faded * piece.weights,
                      .normals = normals * piece.weights,
                      .texels = glm::mat3x2(0)};
  if (!is_displaced) return result;
  result.displacement = &surface_.object().displacement.value();
  const auto [a, b, c] = texels_of(
      {piece.at_corner(face.uvs, 0), piece.at_corner(face.uvs, 1), piece.at_corner(face.uvs, 2)},
      result.displacement->map);
  result.texels = {a, b, c};
  return result;
}

scene::Vertex Patches::vertex(std::size_t patch, glm::vec3 weights, glm::vec3 position) const {
  const Face& face = face_of(patch);
  const glm::vec3 in_face = pieces_.all[patch].weights * glm::dvec3(weights);
  const glm::dvec3 normal =
      normal_matrix_ * glm::dvec3(has_relief(patch)
                                      ? surface_.normal(face, in_face)
                                      : geometry::interpolate(face.shading_normals, in_face));
  const auto& displacement = surface_.object().displacement;
  return {position, glm::length(normal) > 0 ? glm::normalize(normal) : glm::dvec3(0, 1, 0),
          geometry::interpolate(face.uvs, in_face) *
              glm::vec2(displacement ? displacement->udims : glm::ivec2(1))};
}

bool Patches::have_same_uv(std::uint32_t a, std::uint32_t b) const {
  const auto uv = [&](std::uint32_t corner) {
    return pieces_.all[corner / 3].at_corner(face_of(corner / 3).uvs, static_cast<int>(corner % 3));
  };
  return uv(a) == uv(b);
}

bool Patches::have_same_normal(std::uint32_t a, std::uint32_t b) const {
  const auto normal = [&](std::uint32_t corner) {
    return pieces_.all[corner / 3].at_corner(face_of(corner / 3).shading_normals,
                                             static_cast<int>(corner % 3));
  };
  return glm::distance(normal(a), normal(b)) < 0.02F;
}

Warnings Patches::faults() const {
  std::size_t open = 0;
  std::size_t branching = 0;
  std::size_t opposed = 0;
  for (std::size_t edge = 0; edge < edge_count(); ++edge) {
    const std::span<const std::uint32_t> corners = corners_on(edge);
    open += corners.size() == 1 ? 1 : 0;
    branching += corners.size() > 2 ? 1 : 0;
    opposed += corners.size() == 2 && vertex_at(corners[0]) == vertex_at(corners[1]) ? 1 : 0;
  }
  double volume = 0;
  for (const Face& face : surface_.base().faces) {
    const auto [a, b, c] = surface_.base().corners(face);
    volume += glm::determinant(glm::dmat3(a, b, c));
  }
  Warnings found;
  const auto note = [&](bool is_so, std::string_view fault) {
    if (is_so)
      found.push_back(
          fmt::format("the base mesh of {} {}, so a slicer will have to repair the export",
                      surface_.object().name, fault));
  };
  note(open > 0, "is open");
  note(branching > 0, "has edges at which more than two faces meet");
  note(opposed > 0, "has neighbouring faces that look opposite ways");
  note(open + opposed == 0 && volume < 0, "is inside out");
  return found;
}

}  // namespace burin::tessellation
