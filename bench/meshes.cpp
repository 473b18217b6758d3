// The errors of exports and bakes, by true distances from random points to triangles.
#include <glm/gtx/component_wise.hpp>

#include "bench/probes.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "renderer/geometry/displaced_mesh.hpp"
#include "renderer/geometry/surface.hpp"
#include "tests/support/mesh_distance.hpp"

namespace burin::bench {
namespace {

constexpr std::size_t measured_points = 400'000;

nlohmann::json distances_to(const scene::Object& object, const scene::Mesh& mesh) {
  const auto [low, high] = scene::bounding_box(mesh);
  const double size = glm::compMax(high - low);
  const std::vector<float> distances =
      support::sorted_distances(support::surface_points(object, measured_points), mesh);
  const auto within = std::ranges::upper_bound(distances, size / 1000) - distances.begin();
  return {{"triangles", mesh.triangles.size()},
          {"size", size},
          {"within_a_thousandth", static_cast<double>(within) / measured_points},
          {"percentile_99", distances[measured_points * 99 / 100]},
          {"most", distances.back()}};
}

}  // namespace

nlohmann::json measure_mesh(const scene::Scene& scene, const std::string& file) {
  Warnings ignored;
  return distances_to(scene.objects.at(0), formats::read_mesh(file, ignored));
}

nlohmann::json measure_even_cuts(const scene::Scene& scene, int triangles) {
  const scene::Object& object = scene.objects.at(0);
  const double cuts =
      std::sqrt(triangles / static_cast<double>(geometry::Surface(object).base().faces.size()));
  return distances_to(object,
                      geometry::displaced_mesh(object, static_cast<int>(std::lround(cuts))));
}

}  // namespace burin::bench
