#include "renderer/geometry/bake.hpp"

#include <glm/gtx/component_wise.hpp>
#include <map>

#include "base/parallel.hpp"
#include "renderer/geometry/texel_owners.hpp"

namespace burin::geometry {
namespace {

using scene::HeightMap;

/// For each corner of each face; w is -1 where the UVs are mirrored.
std::vector<std::array<glm::vec4, 3>> find_tangents(const BaseMesh& mesh) {
  // Corners share a tangent if they agree in position, UV, normal and handedness.
  using Key = std::tuple<std::uint32_t, std::array<float, 6>>;
  std::map<Key, glm::vec3> sums;
  std::vector<std::array<const std::pair<const Key, glm::vec3>*, 3>> owners;
  for (const Face& face : mesh.faces) {
    const auto edge = [&](int from, int to) {
      return glm::dvec3(mesh.positions[face.vertices[to % 3]]) -
             glm::dvec3(mesh.positions[face.vertices[from]]);
    };
    const glm::dvec2 a = face.uvs[1] - face.uvs[0];
    const glm::dvec2 b = face.uvs[2] - face.uvs[0];
    const float hand = a.x * b.y < a.y * b.x ? -1 : 1;
    const glm::dvec3 along_u = double{hand} * (b.y * edge(0, 1) - a.y * edge(0, 2));
    owners.emplace_back();
    for (int i = 0; i < 3; ++i) {
      const glm::vec3 normal = face.shading_normals[i];
      auto& entry =
          *sums.try_emplace({face.vertices[i],
                             {face.uvs[i].x, face.uvs[i].y, normal.x, normal.y, normal.z, hand}},
                            0)
               .first;
      const glm::dvec3 level = along_u - glm::dot(along_u, glm::dvec3(normal)) * glm::dvec3(normal);
      const double angle = std::atan2(glm::length(glm::cross(edge(i, i + 1), edge(i, i + 2))),
                                      glm::dot(edge(i, i + 1), edge(i, i + 2)));
      if (glm::length(level) > 0) entry.second += angle * glm::normalize(level);
      owners.back()[i] = &entry;
    }
  }
  std::vector<std::array<glm::vec4, 3>> tangents(mesh.faces.size());
  for (std::size_t corner = 0; corner < 3 * tangents.size(); ++corner) {
    const auto& [key, sum] = *owners[corner / 3][corner % 3];
    tangents[corner / 3][corner % 3] = {glm::length(sum) > 0 ? glm::normalize(sum) : sum,
                                        std::get<1>(key).back()};
  }
  return tangents;
}

}  // namespace

void for_each_texel(const BaseMesh& mesh, glm::ivec2 size, const TexelVisitor& visit) {
  const TexelOwners all(mesh, size);
  parallel_for(all.grid().tile_count(), 1, [&](std::size_t tile) {
    const std::vector<TexelOwners::Owner> owners = all.on(static_cast<int>(tile));
    const Rect home = all.grid().tile_rect(static_cast<int>(tile));
    for (int offset = 0; offset < std::ssize(owners); ++offset) {
      const TexelOwners::Owner& owner = owners[offset];
      if (owner.face)
        visit(home.x + offset % HeightMap::tile_side, home.y + offset / HeightMap::tile_side,
              *owner.face, owner.weights, owner.is_padding);
    }
  });
}

scene::ColorImage bake_look(const scene::Object& object,
                            const std::function<glm::u8vec4(const Look&)>& encode) {
  const glm::ivec2 udims = object.displacement ? object.displacement->udims : glm::ivec2(1);
  glm::ivec2 size = object.displacement ? object.displacement->map.size() : glm::ivec2(1);
  for (const scene::MaterialMapKind& kind : scene::material_maps) {
    if (const auto& map = object.material.*kind.map; map && object.material.udims == udims)
      size = glm::max(size, glm::ivec2(map->width, map->height));
  }
  scene::ColorImage image(size.x, size.y);
  const auto put = [&](int x, int y, const Look& look) {
    image.at(x, size.y - 1 - y) = encode(look);
  };

  // Where the material's map lies as the height map does, all of it is kept, between the islands
  // too.
  parallel_for(size.y, 4, [&](std::size_t y) {
    for (int x = 0; x < size.x; ++x) {
      const glm::vec2 uv = (glm::vec2(x, y) + 0.5F) / glm::vec2(size);
      put(x, static_cast<int>(y),
          look_at(object, 0,
                  object.mesh->atlas.empty() ? uv * glm::vec2(udims) : object.mesh->vertices[0].uv,
                  uv));
    }
  });
  if (object.mesh->atlas.empty() && object.slot_count() == 1) return image;
  const Surface surface(object);
  for_each_texel(surface.base(), size,
                 [&](int x, int y, const Face& face, glm::vec3 weights, bool) {
                   put(x, y, surface.look(face, weights));
                 });
  return image;
}

scene::ColorImage bake_colors(const scene::Object& object) {
  return bake_look(object,
                   [](const Look& look) { return scene::to_srgb(look.color, look.color.a); });
}

scene::ColorImage bake_emission(const scene::Object& object) {
  const float peak = std::max(peak_emission(object), 1e-20F);
  return bake_look(object, [&](const Look& look) { return scene::to_srgb(look.emission / peak); });
}

float peak_emission(const scene::Object& object) {
  float peak = 0;
  for (int slot = 0; slot < object.slot_count(); ++slot)
    peak = std::max(peak, glm::compMax(object.material_at(slot).emission));
  return peak;
}

scene::Image<glm::vec3> bake_normals(const scene::Object& object) {
  const Surface surface(object);
  const glm::ivec2 size = object.displacement.value().map.size();
  const auto tangents = find_tangents(surface.base());
  scene::Image<glm::vec3> image(size.x, size.y, {0, 0, 1});
  for_each_texel(surface.base(), size,
                 [&](int x, int y, const Face& face, glm::vec3 weights, bool is_padding) {
                   if (is_padding)
                     weights = glm::max(weights, 0.0F) / glm::compAdd(glm::max(weights, 0.0F));
                   const auto& corners = tangents[&face - surface.base().faces.data()];
                   const glm::vec3 tangent = interpolate(corners, weights);
                   const glm::vec3 normal = interpolate(face.shading_normals, weights);
                   const glm::mat3 frame(tangent, corners[0].w * glm::cross(normal, tangent),
                                         normal);
                   if (std::abs(glm::determinant(frame)) > 1e-6F)
                     image.at(x, size.y - 1 - y) =
                         glm::normalize(glm::inverse(frame) * surface.mapped_normal(face, weights));
                 });
  return image;
}

}  // namespace burin::geometry
