#include "renderer/geometry/subdivision.hpp"

#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <map>
#include <unordered_map>

#include "base/limits.hpp"
#include "renderer/geometry/surface.hpp"
#include "renderer/geometry/triangle_tree.hpp"
#include "renderer/geometry/welding.hpp"

namespace burin::geometry {
namespace {

namespace far = OpenSubdiv::Far;
namespace sdc = OpenSubdiv::Sdc;

constexpr int deepest_level = 8;

/// A position or a UV, as OpenSubdiv interpolates it.
struct Primvar {
  glm::vec3 value{0};

  // NOLINTBEGIN(readability-identifier-naming): OpenSubdiv's names.
  void Clear() { value = glm::vec3(0); }
  void AddWithWeight(const Primvar& other, float weight) { value += weight * other.value; }
  // NOLINTEND(readability-identifier-naming)
};
using Primvars = std::vector<Primvar>;

/// A cage with each position once, and each of a position's UVs once.
struct WeldedCage {
  explicit WeldedCage(const scene::Cage& cage) {
    std::vector<glm::vec3> places;
    const std::vector<std::uint32_t> welded = weld(cage.vertices, cage.corners, places);
    for (const glm::vec3 place : places) positions.push_back({place});
    std::map<std::tuple<std::uint32_t, float, float>, int> uv_numbers;
    std::span<const std::uint32_t> rest = cage.corners;
    for (std::size_t polygon = 0; polygon < cage.sizes.size(); ++polygon) {
      const std::span<const std::uint32_t> given = rest.first(cage.sizes[polygon]);
      rest = rest.subspan(given.size());
      if (given.size() > limits::polygon_corners)
        throw Error("a polygon has {} corners, and a cage's may have {}", given.size(),
                    limits::polygon_corners);
      std::vector<std::uint32_t> distinct;
      for (std::size_t i = 0; i < given.size(); ++i) {
        if (welded[given[i]] != welded[given[(i + 1) % given.size()]]) distinct.push_back(given[i]);
      }
      if (distinct.size() < 3) continue;
      sizes.push_back(static_cast<int>(distinct.size()));
      slots.push_back(cage.slots.empty() ? 0 : cage.slots[polygon]);
      for (const std::uint32_t vertex : distinct) {
        const glm::vec2 uv = cage.vertices[vertex].uv;
        const auto [entry, is_new] =
            uv_numbers.try_emplace({welded[vertex], uv.x, uv.y}, uvs.size());
        if (is_new) uvs.push_back({glm::vec3(uv, 0)});
        corners.push_back(static_cast<int>(welded[vertex]));
        uv_corners.push_back(entry->second);
      }
    }
    if (sizes.empty()) throw Error("none of its polygons has an area");
  }

  /// Pairs of positions.
  std::vector<int> edges_sharper_than(float degrees) const {
    std::vector<int> sharp;
    std::unordered_map<std::uint64_t, glm::dvec3> first_normals;
    for (const int* polygon = corners.data(); const int size : sizes) {
      const auto at = [&](int i) { return glm::dvec3(positions[polygon[i % size]].value); };
      glm::dvec3 normal(0);
      for (int i = 1; i < size; ++i) normal += glm::cross(at(i) - at(0), at(i + 1) - at(0));
      normal = glm::normalize(normal);
      for (int i = 0; i < size; ++i) {
        const std::array ends{polygon[i], polygon[(i + 1) % size]};
        const auto entry = first_normals.try_emplace(edge_key(ends[0], ends[1]), normal).first;
        if (glm::dot(entry->second, normal) < std::cos(glm::radians(degrees)) - 1e-5)
          sharp.insert(sharp.end(), ends.begin(), ends.end());
      }
      polygon += size;
    }
    return sharp;
  }

  Primvars positions;
  Primvars uvs;
  std::vector<int> sizes;
  std::vector<int> corners;
  std::vector<int> uv_corners;
  std::vector<std::uint8_t> slots;
};

/// A cage refined some times, with the limit at each vertex of the last level.
class Refinement {
 public:
  Refinement(const WeldedCage& cage, const std::vector<int>& sharp_edges, int levels)
      : refiner_(make_refiner(cage, sharp_edges)) {
    far::TopologyRefiner::UniformOptions options(levels);
    options.fullTopologyInLastLevel = true;
    refiner_->RefineUniform(options);
    const far::PrimvarRefiner primvars(*refiner_);
    Primvars positions = cage.positions;
    Primvars uvs = cage.uvs;
    slots_ = cage.slots;
    for (int level = 1; level <= levels; ++level) {
      const far::TopologyLevel& finer = refiner_->GetLevel(level);
      primvars.Interpolate(level, std::exchange(positions, Primvars(finer.GetNumVertices())),
                           positions);
      primvars.InterpolateFaceVarying(level, std::exchange(uvs, Primvars(finer.GetNumFVarValues())),
                                      uvs);
      primvars.InterpolateFaceUniform(
          level, std::exchange(slots_, std::vector<std::uint8_t>(finer.GetNumFaces())), slots_);
    }
    positions_ = along_u_ = along_v_ = Primvars(positions.size());
    uvs_.resize(uvs.size());
    primvars.Limit(positions, positions_, along_u_, along_v_);
    primvars.LimitFaceVarying(uvs, uvs_);
  }

  /// Of the level before the last, as a share of the longest side.
  double error_of_coarser() const {
    const far::TopologyLevel& coarser = refiner_->GetLevel(refiner_->GetMaxLevel() - 1);
    const auto limit_of = [&](int vertex) {
      return positions_[coarser.GetVertexChildVertex(vertex)].value;
    };
    float error = 0;
    Box bounds;
    for (int face = 0; face < coarser.GetNumFaces(); ++face) {
      const far::ConstIndexArray corners = coarser.GetFaceVertices(face);
      const std::array quad{limit_of(corners[0]), limit_of(corners[1]), limit_of(corners[2]),
                            limit_of(corners[3])};
      const int first = first_of_diagonal(quad);
      const auto measure = [&](int vertex) {
        const glm::vec3 point = positions_[vertex].value;
        const auto distance = [&](int from) {
          const Triangle half{quad[from], quad[(from + 1) % 4], quad[(from + 2) % 4]};
          return glm::distance(interpolate(half, nearest_weights(point, half)), point);
        };
        error = std::max(error, std::min(distance(first), distance(first + 2)));
        bounds.add(point);
      };
      measure(coarser.GetFaceChildVertex(face));
      for (const int edge : coarser.GetFaceEdges(face)) measure(coarser.GetEdgeChildVertex(edge));
    }
    return error / std::max(glm::compMax(bounds.size()), 1e-30F);
  }

  scene::Mesh triangles() const {
    const far::TopologyLevel& level = refiner_->GetLevel(refiner_->GetMaxLevel());
    scene::Mesh mesh{.vertices = std::vector<scene::Vertex>(uvs_.size())};
    for (int face = 0; face < level.GetNumFaces(); ++face) {
      const far::ConstIndexArray corners = level.GetFaceVertices(face);
      const far::ConstIndexArray vertices = level.GetFaceFVarValues(face);
      std::array<glm::vec3, 4> quad;
      for (int i = 0; i < 4; ++i) {
        const glm::dvec3 normal = glm::cross(glm::dvec3(along_u_[corners[i]].value),
                                             glm::dvec3(along_v_[corners[i]].value));
        quad[i] = positions_[corners[i]].value;
        mesh.vertices[vertices[i]] = {quad[i],
                                      glm::length(normal) > 0 ? glm::normalize(normal) : normal,
                                      uvs_[vertices[i]].value};
      }
      for (int from = first_of_diagonal(quad); from < 4; from += 2) {
        mesh.triangles.emplace_back(vertices[from], vertices[(from + 1) % 4],
                                    vertices[(from + 2) % 4]);
        mesh.slots.push_back(slots_[face]);
      }
    }
    return mesh;
  }

 private:
  /// A quad is cut along its shorter diagonal.
  static int first_of_diagonal(const std::array<glm::vec3, 4>& quad) {
    return glm::distance(quad[0], quad[2]) <= glm::distance(quad[1], quad[3]) ? 0 : 1;
  }

  static std::unique_ptr<far::TopologyRefiner> make_refiner(const WeldedCage& cage,
                                                            const std::vector<int>& sharp_edges) {
    far::TopologyDescriptor::FVarChannel uvs;
    uvs.numValues = static_cast<int>(cage.uvs.size());
    uvs.valueIndices = cage.uv_corners.data();
    const std::vector<float> sharpness(sharp_edges.size() / 2, sdc::Crease::SHARPNESS_INFINITE);
    far::TopologyDescriptor topology;
    topology.numVertices = static_cast<int>(cage.positions.size());
    topology.numFaces = static_cast<int>(cage.sizes.size());
    topology.numVertsPerFace = cage.sizes.data();
    topology.vertIndicesPerFace = cage.corners.data();
    topology.numCreases = static_cast<int>(sharpness.size());
    topology.creaseVertexIndexPairs = sharp_edges.data();
    topology.creaseWeights = sharpness.data();
    topology.numFVarChannels = 1;
    topology.fvarChannels = &uvs;
    sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(sdc::Options::VTX_BOUNDARY_EDGE_ONLY);
    rules.SetFVarLinearInterpolation(sdc::Options::FVAR_LINEAR_BOUNDARIES);
    using Factory = far::TopologyRefinerFactory<far::TopologyDescriptor>;
    std::unique_ptr<far::TopologyRefiner> refiner(
        Factory::Create(topology, Factory::Options(sdc::SCHEME_CATMARK, rules)));
    if (!refiner) throw Error("it cannot be subdivided: too many polygons meet at one vertex");
    return refiner;
  }

  std::unique_ptr<far::TopologyRefiner> refiner_;
  Primvars positions_;
  Primvars along_u_;
  Primvars along_v_;
  Primvars uvs_;
  std::vector<std::uint8_t> slots_;
};

}  // namespace

scene::Mesh subdivide(const std::shared_ptr<const scene::Cage>& cage,
                      std::optional<float> crease_angle, Warnings& warnings) {
  const WeldedCage welded(*cage);
  // The first level makes a quad of each corner, and each further one four of each quad.
  const auto triangles_at = [&](int level) { return 2 * welded.corners.size() << 2 * (level - 1); };
  if (triangles_at(1) > limits::mesh_triangles)
    throw Error("subdivided once, it would have more than {} triangles; use it without subdivision",
                limits::mesh_triangles);
  const std::vector<int> sharp =
      crease_angle ? welded.edges_sharper_than(*crease_angle) : std::vector<int>();
  int level = 1;
  for (; triangles_at(level) <= limits::subdivided_triangles; ++level) {
    const double error = Refinement(welded, sharp, level + 1).error_of_coarser();
    if (error <= limit_tolerance) break;
    if (level < deepest_level && triangles_at(level + 1) <= limits::subdivided_triangles) continue;
    warnings.push_back(fmt::format(
        "the subdivided mesh stops at {} triangles, {:.2f}% of its size from the limit surface",
        triangles_at(level), 100 * error));
    break;
  }
  scene::Mesh mesh = Refinement(welded, sharp, level).triangles();
  if (cage->slots.empty()) mesh.slots.clear();
  mesh.has_uvs = cage->has_uvs;
  mesh.crease_angle = crease_angle;
  mesh.cage = cage;
  return mesh;
}

}  // namespace burin::geometry
