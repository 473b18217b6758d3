#include "renderer/baking/bake_error.hpp"

#include <glm/glm.hpp>

#include "base/parallel.hpp"
#include "renderer/geometry/pick.hpp"
#include "renderer/geometry/surface.hpp"

namespace burin::baking {

BakeError measure_error(const scene::Object& baked, const std::vector<SurfaceSample>& samples,
                        float size) {
  const geometry::PreparedScene prepared(
      {.objects = {{.name = baked.name, .mesh = baked.mesh, .displacement = baked.displacement}}},
      geometry::Method::exact);
  const geometry::BaseMesh base = geometry::condition(*baked.mesh);
  const geometry::TriangleTree faces(base);
  const double held = held_error * size;

  std::vector<double> errors(samples.size(), size);
  std::vector<glm::vec2> uvs(samples.size());
  parallel_for(samples.size(), 64, [&](std::size_t i) {
    const glm::dvec3 point = baked.mesh->origin + glm::dvec3(samples[i].position);
    // A ray starts a little before the point, or it might miss a surface that goes through it.
    const auto trace = [&](glm::dvec3 line) {
      for (const glm::dvec3 direction : {-line, line}) {
        if (const auto hit = geometry::pick(prepared, point - held * direction, direction))
          errors[i] = std::min(errors[i], std::abs(hit->distance - held));
        if (errors[i] <= held) return;
      }
    };
    trace(samples[i].normal);
    if (errors[i] <= held) return;
    const geometry::TriangleTree::Found under = faces.nearest(samples[i].position);
    const geometry::Face& face = base.faces[under.triangle];
    trace(base.ruling(face, 0));
    // Along the axes and the diagonals of a cube.
    for (int way = 0; way < 13 && errors[i] > held; ++way)
      trace(glm::normalize(glm::dvec3(glm::ivec3(way, way / 3, way / 9) % 3 - 1)));
    uvs[i] = geometry::interpolate(face.uvs, under.weights);
  });

  // Each sample that is not held marks its share of the map.
  const glm::ivec2 side = baked.displacement.value().map.size();
  const int radius = 1 + static_cast<int>(0.7 * std::sqrt(1.0 * side.x * side.y /
                                                          static_cast<double>(samples.size())));
  scene::Image<std::uint8_t> marks(side.x, side.y);
  std::size_t missed = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (errors[i] <= held) continue;
    ++missed;
    const glm::ivec2 middle = glm::fract(uvs[i]) * glm::vec2(side);
    for (int y = -radius; y <= radius; ++y) {
      for (int x = -radius; x <= radius; ++x) {
        if (x * x + y * y <= radius * radius)
          marks.at(scene::wrap(middle.x + x, side.x), scene::wrap(middle.y + y, side.y)) = 1;
      }
    }
  }
  const auto rank = errors.begin() + std::ssize(errors) * 99 / 100;
  std::ranges::nth_element(errors, rank);
  return {1 - static_cast<double>(missed) / static_cast<double>(samples.size()),
          *rank / size,
          {side.x, side.y, [&](int x, int y) { return marks.at(x, y); }}};
}

}  // namespace burin::baking
