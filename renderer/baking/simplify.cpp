#include "renderer/baking/simplify.hpp"

#include <meshoptimizer.h>

#include <glm/glm.hpp>
#include <map>
#include <unordered_map>

#include "base/parallel.hpp"
#include "renderer/geometry/surface.hpp"
#include "renderer/geometry/welding.hpp"

namespace burin::baking {
namespace {

/// The base is made from a draft with this many times its triangles.
constexpr std::size_t draft_factor = 8;
/// Of the triangles, the most that go to the places that are no height field.
constexpr double reserved_share = 0.2;
constexpr int refining_rounds = 12;
/// The dense surface overhangs where its normal leans further than this from the base's.
constexpr float least_facing = 0.1F;
/// A point whose weight for a corner is below this lies over the opposite edge.
constexpr float edge_weight = 0.05F;

struct IndexedMesh {
  std::vector<glm::vec3> positions;
  std::vector<glm::uvec3> triangles;

  scene::Mesh faceted() const {
    scene::Mesh mesh;
    for (const glm::uvec3& corners : triangles) {
      const geometry::Triangle triangle{positions[corners.x], positions[corners.y],
                                        positions[corners.z]};
      mesh.triangles.push_back(glm::uvec3(0, 1, 2) + static_cast<unsigned>(mesh.vertices.size()));
      for (const glm::vec3 corner : triangle)
        mesh.vertices.push_back({corner, normal_of(triangle)});
    }
    return mesh;
  }
};

IndexedMesh welded(const scene::Mesh& mesh) {
  IndexedMesh result;
  const std::vector<std::uint32_t> numbers =
      geometry::weld(mesh.vertices, geometry::corners_of(mesh), result.positions);
  for (const glm::uvec3& triangle : mesh.triangles) {
    const auto [a, b, c] =
        std::array{numbers[triangle.x], numbers[triangle.y], numbers[triangle.z]};
    if (a != b && b != c && c != a) result.triangles.emplace_back(a, b, c);
  }
  return result;
}

/// The simplifier may fold a spike into two faces back to back, which no slicer takes.
void remove_double_faces(std::vector<glm::uvec3>& triangles) {
  const auto key = [](glm::uvec3 corners) {
    std::array sorted{corners.x, corners.y, corners.z};
    std::ranges::sort(sorted);
    return sorted;
  };
  std::map<std::array<unsigned, 3>, int> counts;
  for (const glm::uvec3& triangle : triangles) ++counts[key(triangle)];
  const auto is_double = [&](glm::uvec3 triangle) { return counts[key(triangle)] == 2; };
  // A mesh that is mostly double is meant so.
  if (4 * std::ranges::count_if(triangles, is_double) < std::ssize(triangles))
    std::erase_if(triangles, is_double);
}

/// It may also pinch a thin part into an edge with four faces. Each further pair of faces there
/// gets an edge of its own, by a vertex just beside the middle.
void part_pinched_edges(IndexedMesh& mesh) {
  std::map<std::pair<unsigned, unsigned>, std::vector<std::size_t>> faces_along;
  for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
    for (int i = 0; i < 3; ++i)
      faces_along[{mesh.triangles[face][i], mesh.triangles[face][(i + 1) % 3]}].push_back(face);
  }
  std::vector<bool> is_cut(mesh.triangles.size());
  for (const auto& [edge, faces] : faces_along) {
    const auto against = faces_along.find({edge.second, edge.first});
    if (edge.first > edge.second || against == faces_along.end()) continue;
    for (std::size_t i = 1; i < std::min(faces.size(), against->second.size()); ++i) {
      const std::array pair{faces[i], against->second[i]};
      if (is_cut[pair[0]] || is_cut[pair[1]]) continue;
      glm::vec3 place = 0.47F * (mesh.positions[edge.first] + mesh.positions[edge.second]);
      for (const std::size_t face : pair) {
        is_cut[face] = true;
        glm::uvec3 other = mesh.triangles[face];
        for (int corner = 0; corner < 3; ++corner) {
          place += 0.01F * mesh.positions[other[corner]];
          if (other[corner] == edge.first) mesh.triangles[face][corner] = mesh.positions.size();
          if (other[corner] == edge.second) other[corner] = mesh.positions.size();
        }
        mesh.triangles.push_back(other);
      }
      mesh.positions.push_back(place);
    }
  }
}

IndexedMesh simplified(IndexedMesh mesh, std::size_t triangles) {
  if (mesh.triangles.size() <= triangles) return mesh;
  std::vector<glm::uvec3> fewer(mesh.triangles.size());
  fewer.resize(meshopt_simplify(&fewer[0].x, &mesh.triangles[0].x, 3 * mesh.triangles.size(),
                                &mesh.positions[0].x, mesh.positions.size(), sizeof(glm::vec3),
                                3 * triangles, 1, 0, nullptr) /
               3);
  remove_double_faces(fewer);
  if (!fewer.empty()) mesh.triangles = std::move(fewer);
  return mesh;
}

/// The samples over one face that no height can reach.
struct Overhang {
  std::size_t count = 0;
  geometry::TriangleTree::Found furthest{};  ///< Its triangle is one of the mesh.
  glm::vec3 position{0};
};

/// The worst first.
std::vector<Overhang> find_overhangs(const IndexedMesh& mesh,
                                     const std::vector<SurfaceSample>& samples, float tolerance) {
  const geometry::BaseMesh base = geometry::condition(mesh.faceted());
  if (base.faces.empty()) throw Error("none of the dense mesh's triangles has an area");
  const geometry::TriangleTree tree(base);
  std::vector<std::optional<geometry::TriangleTree::Found>> faults(samples.size());
  parallel_for(samples.size(), 256, [&](std::size_t i) {
    const geometry::TriangleTree::Found under = tree.nearest(samples[i].position);
    glm::vec3 ruling(0);
    for (int corner = 0; corner < 3; ++corner)
      ruling += under.weights[corner] * base.ruling(base.faces[under.triangle], corner);
    if (under.distance > tolerance &&
        glm::dot(samples[i].normal, ruling) < least_facing * glm::length(ruling))
      faults[i] = under;
  });
  std::vector<Overhang> overhangs(base.faces.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const std::optional<geometry::TriangleTree::Found>& fault = faults[i];
    if (!fault) continue;
    Overhang& overhang = overhangs[fault->triangle];
    ++overhang.count;
    if (fault->distance > overhang.furthest.distance)
      overhang = {overhang.count,
                  {base.faces[fault->triangle].triangle, fault->weights, fault->distance},
                  samples[i].position};
  }
  std::erase_if(overhangs, [](const Overhang& overhang) { return overhang.count == 0; });
  std::ranges::stable_sort(overhangs, std::greater(), &Overhang::count);
  return overhangs;
}

/// Gives the overhangs' faces, or the edges that they lie over, a vertex at their furthest points.
void add_vertices(IndexedMesh& mesh, std::span<const Overhang> overhangs) {
  std::unordered_map<std::uint64_t, unsigned> on_edges;
  std::unordered_map<std::size_t, unsigned> in_faces;
  for (const Overhang& overhang : overhangs) {
    const auto& [face, weights, distance] = overhang.furthest;
    const glm::uvec3 corners = mesh.triangles[face];
    const int least = static_cast<int>(std::min_element(&weights.x, &weights.x + 3) - &weights.x);
    if (weights[least] < edge_weight) {
      on_edges.try_emplace(geometry::edge_key(corners[(least + 1) % 3], corners[(least + 2) % 3]),
                           mesh.positions.size());
    } else {
      in_faces.emplace(face, mesh.positions.size());
    }
    mesh.positions.push_back(overhang.position);
  }
  const auto add_copy = [&](std::size_t face, int corner, unsigned vertex) {
    mesh.triangles.push_back(mesh.triangles[face]);
    mesh.triangles.back()[corner] = vertex;
  };
  for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
    if (const auto found = in_faces.find(face); found != in_faces.end()) {
      add_copy(face, 1, found->second);
      add_copy(face, 2, found->second);
      mesh.triangles[face].x = found->second;
    }
    for (int from = 0, to = 1; from < 3; ++from, to = (from + 1) % 3) {
      const auto found =
          on_edges.find(geometry::edge_key(mesh.triangles[face][from], mesh.triangles[face][to]));
      if (found == on_edges.end()) continue;
      add_copy(face, from, found->second);
      mesh.triangles[face][to] = found->second;
    }
  }
}

}  // namespace

scene::Mesh make_base(const scene::Mesh& dense, const std::vector<SurfaceSample>& samples,
                      std::size_t triangles, float tolerance) {
  const IndexedMesh draft = simplified(welded(dense), draft_factor * triangles);
  IndexedMesh base = simplified(draft, triangles);
  // Each vertex that comes back adds two triangles, and a face may need several.
  const std::size_t reserve =
      std::min(static_cast<std::size_t>(reserved_share * static_cast<double>(triangles)),
               8 * find_overhangs(base, samples, tolerance).size());
  if (reserve > 0) base = simplified(draft, triangles - reserve);
  for (int round = 0; round < refining_rounds && base.triangles.size() + 2 <= triangles; ++round) {
    const std::vector<Overhang> overhangs = find_overhangs(base, samples, tolerance);
    if (overhangs.empty()) break;
    const std::size_t room = (triangles - base.triangles.size()) / 2;
    add_vertices(base, std::span(overhangs).first(
                           std::min(overhangs.size(), (room - 1) / (refining_rounds - round) + 1)));
  }
  // A face is cut once a round, and has three edges.
  for (int round = 0; round < 3; ++round) part_pinched_edges(base);
  scene::Mesh mesh = base.faceted();
  mesh.origin = dense.origin;
  return mesh;
}

}  // namespace burin::baking
