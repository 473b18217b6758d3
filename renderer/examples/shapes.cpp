#include "renderer/examples/shapes.hpp"

#include <glm/glm.hpp>
#include <numbers>

namespace burin::examples {
namespace {

constexpr float pi = std::numbers::pi_v<float>;
/// The share of its atlas cell that a face fills.
constexpr float island_share = 0.96F;

/// Adds a grid of quads; `vertex` gets coordinates from 0 to 1, counter-clockwise from outside.
void add_grid(scene::Mesh& mesh, int columns, int rows,
              const std::function<scene::Vertex(glm::vec2)>& vertex) {
  const auto first = static_cast<unsigned>(mesh.vertices.size());
  for (int y = 0; y <= rows; ++y) {
    for (int x = 0; x <= columns; ++x) {
      mesh.vertices.push_back(vertex(glm::vec2(x, y) / glm::vec2(columns, rows)));
      if (x == columns || y == rows) continue;
      const unsigned corner = first + y * (columns + 1) + x;
      mesh.triangles.emplace_back(corner, corner + 1, corner + columns + 2);
      mesh.triangles.emplace_back(corner, corner + columns + 2, corner + columns + 1);
    }
  }
  mesh.has_uvs = true;
}

/// `at` runs from -1 to 1 over the face, in equal angles.
glm::vec3 face_direction(int face, glm::vec2 at) {
  const float side = face < 3 ? 1 : -1;
  glm::vec3 direction;
  direction[face % 3] = side;
  direction[(face + 1) % 3] = side * std::tan(at.x * pi / 4);
  direction[(face + 2) % 3] = std::tan(at.y * pi / 4);
  return glm::normalize(direction);
}

}  // namespace

scene::Mesh cube_sphere(int divisions, const std::function<float(glm::vec3)>& radius) {
  scene::Mesh mesh;
  for (int face = 0; face < 6; ++face) {
    add_grid(mesh, divisions, divisions, [&](glm::vec2 at) {
      // Rounded, so that faces agree to the bit on the vertices that they share.
      const glm::vec3 direction =
          glm::round(face_direction(face, 2.0F * at - 1.0F) * 65536.0F) / 65536.0F;
      const glm::vec2 cell(face % 3, face / 3);
      return scene::Vertex{.position = direction * radius(direction),
                           .uv = (cell + 0.5F + island_share * (at - 0.5F)) / glm::vec2(3, 2)};
    });
  }
  return mesh;
}

scene::Mesh cube_sphere(int divisions) {
  return cube_sphere(divisions, [](glm::vec3) { return 1.0F; });
}

glm::vec3 cube_sphere_direction(glm::vec2 uv) {
  const glm::vec2 place = uv * glm::vec2(3, 2);
  const glm::ivec2 cell = place;
  return face_direction(3 * cell.y + cell.x, (place - glm::vec2(cell) - 0.5F) * (2 / island_share));
}

glm::vec3 torus_point(glm::vec2 uv, float tube_radius) {
  const glm::vec2 angle = 2 * pi * glm::fract(uv);
  const float out = 1 - tube_radius * std::cos(angle.y);
  return {out * std::sin(angle.x), -tube_radius * std::sin(angle.y), out * std::cos(angle.x)};
}

scene::Mesh torus(int ring_segments, int tube_segments, float tube_radius) {
  scene::Mesh mesh;
  add_grid(mesh, ring_segments, tube_segments, [&](glm::vec2 uv) {
    return scene::Vertex{.position = torus_point(uv, tube_radius), .uv = uv};
  });
  return mesh;
}

scene::Mesh plane(float half_side, int divisions) {
  scene::Mesh mesh;
  add_grid(mesh, divisions, divisions, [&](glm::vec2 uv) {
    return scene::Vertex{.position = half_side * glm::vec3(2 * uv.x - 1, 0, 1 - 2 * uv.y),
                         .uv = uv};
  });
  return mesh;
}

void paint_maps(scene::Object& object, glm::ivec2 size, float scale,
                const std::function<Texel(glm::vec2)>& paint) {
  auto colors = std::make_shared<scene::ColorImage>(size.x, size.y);
  scene::HeightMap heights(size.x, size.y, [&](int x, int y) {
    const Texel texel = paint((glm::vec2(x, y) + 0.5F) / glm::vec2(size));
    colors->at(x, size.y - 1 - y) = {
        scene::to_srgb_quickly(texel.color.r), scene::to_srgb_quickly(texel.color.g),
        scene::to_srgb_quickly(texel.color.b), scene::to_byte(texel.alpha)};
    return std::clamp(texel.height, 0.0F, 1.0F);
  });
  object.displacement = {.map = std::move(heights), .scale = scale};
  object.material.color = glm::vec3(1);
  object.material.color_map = colors;
}

}  // namespace burin::examples
