#include "renderer/scene/scene.hpp"

#include <algorithm>
#include <glm/ext/matrix_transform.hpp>
#include <limits>

namespace burin::scene {
namespace {

struct PlacedMesh {
  const Mesh* mesh;
  glm::dmat4 matrix;
};

Sphere bound(const std::vector<PlacedMesh>& meshes) {
  const auto for_each_corner = [&](const auto& visit) {
    for (const PlacedMesh& placed : meshes) {
      for (const glm::uvec3& triangle : placed.mesh->triangles) {
        for (int i = 0; i < 3; ++i) {
          const glm::vec3 position = placed.mesh->vertices[triangle[i]].position;
          visit(glm::dvec3(placed.matrix * glm::dvec4(position, 1)));
        }
      }
    }
  };
  glm::dvec3 low(std::numeric_limits<double>::max());
  glm::dvec3 high = -low;
  for_each_corner([&](glm::dvec3 point) {
    low = glm::min(low, point);
    high = glm::max(high, point);
  });
  Sphere sphere{.centre = (low + high) / 2.0};
  for_each_corner([&](glm::dvec3 point) {
    sphere.radius = std::max(sphere.radius, glm::distance(point, sphere.centre));
  });
  return sphere;
}

}  // namespace

glm::dmat4 Transform::matrix() const {
  glm::dmat4 result = glm::translate(glm::dmat4(1), translate);
  result = glm::rotate(result, glm::radians(rotate.z), {0, 0, 1});
  result = glm::rotate(result, glm::radians(rotate.y), {0, 1, 0});
  result = glm::rotate(result, glm::radians(rotate.x), {1, 0, 0});
  return glm::scale(result, scale);
}

glm::dmat4 upright(UpAxis up) {
  return {up == UpAxis::y ? glm::dmat3(1) : glm::dmat3({1, 0, 0}, {0, 0, -1}, {0, 1, 0})};
}

glm::dmat4 Object::matrix() const {
  return glm::translate(transform.matrix() * upright(up), mesh->origin);
}

Sphere Scene::subject() const {
  const bool any_displaced = std::ranges::any_of(
      objects, [](const Object& object) { return object.displacement.has_value(); });
  std::vector<PlacedMesh> meshes;
  for (const Object& object : objects) {
    if (object.displacement || !any_displaced) {
      meshes.push_back({object.mesh.get(), object.matrix()});
    }
  }
  return bound(meshes);
}

Sphere bounding_sphere(const Mesh& mesh) {
  return bound({{&mesh, glm::dmat4(1)}});
}

std::pair<glm::dvec3, glm::dvec3> bounding_box(const Mesh& mesh) {
  glm::vec3 low(std::numeric_limits<float>::max());
  glm::vec3 high = -low;
  for (const glm::uvec3& triangle : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      low = glm::min(low, mesh.vertices[triangle[i]].position);
      high = glm::max(high, mesh.vertices[triangle[i]].position);
    }
  }
  return {mesh.origin + glm::dvec3(low), mesh.origin + glm::dvec3(high)};
}

Sphere bounding_sphere(const Object& object) {
  return bound({{object.mesh.get(), object.matrix()}});
}

glm::dvec3 far_origin(const Sphere& bounds) {
  return glm::length(bounds.centre) > 200 * bounds.radius && bounds.radius > 0 ? bounds.centre
                                                                               : glm::dvec3(0);
}

void flip_v(Object& object) {
  auto mesh = std::make_shared<Mesh>(*object.mesh);
  for (Vertex& vertex : mesh->vertices) vertex.uv.y = 1 - vertex.uv.y;
  if (mesh->cage) {
    auto cage = std::make_shared<Cage>(*mesh->cage);
    for (Vertex& vertex : cage->vertices) vertex.uv.y = 1 - vertex.uv.y;
    mesh->cage = cage;
  }
  object.mesh = mesh;
  object.flip_v = !object.flip_v;
  for (int slot = 0; slot < object.slot_count(); ++slot) {
    Material& material = object.material_at(slot);
    for (const MaterialMapKind& kind : material_maps) {
      std::shared_ptr<const ColorImage>* map = &(material.*kind.map);
      if (!*map || !material.is_models_own) continue;
      auto turned = std::make_shared<ColorImage>(**map);
      for (int y = 0; y < turned->height; ++y)
        std::copy_n(&(*map)->at(0, y), turned->width, &turned->at(0, turned->height - 1 - y));
      if (kind.map == &Material::normal_map) {
        for (glm::u8vec4& normal : turned->pixels) normal.g = 255 - normal.g;
      }
      *map = turned;
    }
  }
}

void add_default_lighting(Scene& scene) {
  scene.environment.color = {0.20F, 0.22F, 0.26F};
  scene.lights.push_back({.color = {1, 0.96F, 0.9F},
                          .intensity = 2.6,
                          .direction = glm::normalize(glm::dvec3(0.45, -0.7, -0.55)),
                          .angle = 6});
}

}  // namespace burin::scene
