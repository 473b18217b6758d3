#include "renderer/baking/bake.hpp"

#include <future>
#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <mutex>

#include "base/parallel.hpp"
#include "renderer/baking/bake_error.hpp"
#include "renderer/baking/simplify.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/surface.hpp"
#include "renderer/geometry/texel_owners.hpp"
#include "renderer/geometry/uv_overlap.hpp"

namespace burin::baking {
namespace {

using geometry::TriangleTree;

constexpr std::size_t error_samples = 200'000;
/// As shares of the dense mesh's longest side: how far a texel looks, and the distance beyond which
/// it doubts its hit.
constexpr float bake_reach = 0.15F;
constexpr float doubtful_height = 0.005F;
/// A doubtful hit that is this many times as far as the nearest point belongs to another sheet.
constexpr float other_sheet = 4;
/// The map's range is this many times what the bake needs, which leaves room for sculpting.
constexpr float headroom = 2;
/// Where the stages start.
constexpr double base_done = 0.2;
constexpr double map_done = 0.45;
constexpr double error_done = 0.85;

/// In the space of the base's vertices.
std::vector<geometry::Triangle> triangles_of(const scene::Mesh& dense, glm::dvec3 origin,
                                             bool is_turned) {
  std::vector<geometry::Triangle> triangles(dense.triangles.size());
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    for (int i = 0; i < 3; ++i)
      triangles[index][is_turned ? 2 - i : i] =
          glm::dvec3(dense.vertices[dense.triangles[index][i]].position) + (dense.origin - origin);
  }
  return triangles;
}

/// Throws an Error if the two are far apart.
bool faces_against(const scene::Mesh& base, const TriangleTree& dense, float size) {
  int near = 0;
  double agreement = 0;
  for (const SurfaceSample& sample : sample_surface(triangles_of(base, base.origin, false), 1000)) {
    const TriangleTree::Found found = dense.nearest(sample.position);
    near += found.distance < bake_reach * size ? 1 : 0;
    agreement += glm::dot(sample.normal, normal_of(dense.triangles()[found.triangle]));
  }
  if (near < 500)
    throw Error(
        "most of the base lies far from the dense mesh; export both with the same place, scale and "
        "up axis");
  return agreement < 0;
}

std::shared_ptr<const scene::Mesh> with_own_uvs(const scene::Mesh& given) {
  const auto mesh = std::make_shared<scene::Mesh>(geometry::with_atlas(given));
  geometry::adopt_atlas(*mesh);
  return mesh;
}

/// The dense mesh's look at each texel, for those of its parts that vary.
class MaterialBaker {
 public:
  MaterialBaker(const DenseMesh& dense, int side, bool is_turned)
      : dense_(dense), is_turned_(is_turned) {
    const auto varies = [&](auto map, auto value) {
      const scene::Material& first = dense.object.material;
      return first.*map ||
             std::ranges::any_of(dense.object.more_materials, [&](const scene::Material& other) {
               return other.*map || other.*value != first.*value;
             });
    };
    const auto image_if = [&](bool is_needed) {
      return is_needed
                 ? std::make_shared<scene::ColorImage>(side, side, glm::u8vec4(128, 128, 128, 255))
                 : nullptr;
    };
    color_ = image_if(!dense.colors.empty() ||
                      varies(&scene::Material::color_map, &scene::Material::color));
    roughness_ = image_if(varies(&scene::Material::roughness_map, &scene::Material::roughness));
    metallic_ = image_if(varies(&scene::Material::metallic_map, &scene::Material::metallic));
  }

  void put(int x, int y, const TriangleTree::Found& hit) {
    if (!color_ && !roughness_ && !metallic_) return;
    const scene::Mesh& mesh = *dense_.object.mesh;
    glm::vec2 uv(0);
    glm::vec3 tint(dense_.colors.empty() ? 1 : 0);
    for (int i = 0; i < 3; ++i) {
      const unsigned vertex = mesh.triangles[hit.triangle][is_turned_ ? 2 - i : i];
      uv += hit.weights[i] * mesh.vertices[vertex].uv;
      if (!dense_.colors.empty()) tint += hit.weights[i] * dense_.colors[vertex];
    }
    const geometry::Look look =
        geometry::look_at(dense_.object, mesh.slots.empty() ? 0 : mesh.slots[hit.triangle], uv, uv);
    const auto set = [&](const std::shared_ptr<scene::ColorImage>& image, glm::vec3 value) {
      if (image)
        image->at(x, image->height - 1 - y) = {scene::to_srgb_quickly(value.r),
                                               scene::to_srgb_quickly(value.g),
                                               scene::to_srgb_quickly(value.b), 255};
    };
    set(color_, tint * glm::vec3(look.color));
    set(roughness_, glm::vec3(look.roughness));
    set(metallic_, glm::vec3(look.metallic));
  }

  scene::Material material(Warnings& warnings) const {
    scene::Material made = dense_.object.material;
    for (const scene::MaterialMapKind& kind : scene::material_maps) made.*kind.map = nullptr;
    if (dense_.object.material.emission_map) made.emission = glm::vec3(0);
    if (const scene::Material& given = dense_.object.material;
        given.normal_map || given.emission_map || given.cutout)
      warnings.emplace_back(
          "a bake takes colour, roughness and metallic, but no normal map, emission map or "
          "cut-out");
    made.cutout = made.is_models_own = false;
    made.udims = glm::ivec2(1);
    if ((made.color_map = color_)) made.color = glm::vec3(1);
    if ((made.roughness_map = roughness_)) made.roughness = 1;
    if ((made.metallic_map = metallic_)) made.metallic = 1;
    return made;
  }

 private:
  const DenseMesh& dense_;
  bool is_turned_;
  std::shared_ptr<scene::ColorImage> color_;
  std::shared_ptr<scene::ColorImage> roughness_;
  std::shared_ptr<scene::ColorImage> metallic_;
};

/// The point of the dense mesh that a point of the base stands for. Its distance is the height.
std::optional<TriangleTree::Found> find_height(const TriangleTree& dense, glm::vec3 point,
                                               glm::vec3 ruling, float size) {
  const std::optional<TriangleTree::Found> hit = dense.along(point, ruling, bake_reach * size);
  if (hit && std::abs(hit->distance) < doubtful_height * size) return hit;
  TriangleTree::Found nearest = dense.nearest(point);
  if (hit && std::abs(hit->distance) < other_sheet * nearest.distance + doubtful_height * size)
    return hit;
  if (nearest.distance > bake_reach * size) return std::nullopt;
  nearest.distance = glm::dot(
      geometry::interpolate(dense.triangles()[nearest.triangle], nearest.weights) - point, ruling);
  return nearest;
}

scene::Displacement bake_heights(const scene::Mesh& mesh, const TriangleTree& dense, float size,
                                 const BakeOptions& options, MaterialBaker& materials) {
  constexpr int tile_side = scene::HeightMap::tile_side;
  const geometry::BaseMesh base = geometry::condition(mesh);
  const geometry::TexelOwners owners(base, glm::ivec2(options.resolution));
  scene::Image<float> heights(options.resolution, options.resolution);
  std::mutex mutex;
  int tiles_done = 0;
  float greatest = static_cast<float>(held_error) * size;
  parallel_for(owners.grid().tile_count(), 1, [&](std::size_t tile) {
    const Rect home = owners.grid().tile_rect(static_cast<int>(tile));
    float most = 0;
    for (int offset = -1;
         const auto& [face, weights, is_padding] : owners.on(static_cast<int>(tile))) {
      ++offset;
      if (!face) continue;
      const glm::vec3 ruling = geometry::interpolate<glm::vec3>(
          {base.ruling(*face, 0), base.ruling(*face, 1), base.ruling(*face, 2)},
          glm::max(weights, 0.0F));
      if (!(glm::length(ruling) > 0)) continue;
      const auto hit = find_height(dense, geometry::interpolate(base.corners(*face), weights),
                                   glm::normalize(ruling), size);
      if (!hit) continue;
      const glm::ivec2 texel(home.x + offset % tile_side, home.y + offset / tile_side);
      heights.at(texel.x, texel.y) = hit->distance;
      most = std::max(most, std::abs(hit->distance));
      materials.put(texel.x, texel.y, *hit);
    }
    const std::lock_guard lock(mutex);
    greatest = std::max(greatest, most);
    options.progress("Baking the map", glm::mix(map_done, error_done,
                                                1.0 * ++tiles_done / owners.grid().tile_count()));
  });
  const float scale = 2 * headroom * greatest;
  return {.map = {heights.width, heights.height,
                  [&](int x, int y) { return 0.5F + heights.at(x, y) / scale; }},
          .scale = scale};
}

}  // namespace

std::string Baked::summary() const {
  return fmt::format(
      "{} is baked to {} triangles: {:.2f}% of its surface is within {:g}% of its size, and 99% is "
      "within {:.2g}%",
      object.name, object.mesh->triangles.size(), std::floor(1e4 * error.held_share) / 100,
      100 * held_error, 100 * error.percentile_99);
}

Baked bake(const DenseMesh& dense, const BakeOptions& options) {
  const scene::Mesh& mesh = *dense.object.mesh;
  const glm::dvec3 origin = options.base ? options.base->origin : mesh.origin;
  const auto [low, high] = scene::bounding_box(mesh);
  const auto size = static_cast<float>(glm::compMax(high - low));
  Warnings warnings;
  options.progress("Making the base", base_done);
  std::vector<geometry::Triangle> triangles = triangles_of(mesh, origin, false);
  const std::vector<SurfaceSample> samples = sample_surface(triangles, error_samples);
  auto building =
      std::async(std::launch::async, [&] { return TriangleTree(std::move(triangles)); });

  std::shared_ptr<const scene::Mesh> base = options.base;
  if (!base) {
    base = with_own_uvs(
        make_base(mesh, samples, options.triangles, static_cast<float>(held_error) * size));
    if (base->triangles.size() > options.triangles + options.triangles / 10)
      warnings.push_back(
          fmt::format("the base keeps {} triangles, as the mesh has many loose parts or edges at "
                      "which more than two faces meet",
                      base->triangles.size()));
  } else if (!base->has_uvs || geometry::has_overlapping_uvs(*base, glm::ivec2(1))) {
    warnings.push_back(fmt::format("the base has {} UVs, so it got new ones",
                                   base->has_uvs ? "overlapping" : "no"));
    base = with_own_uvs(*base);
  }
  TriangleTree tree = building.get();
  const bool is_turned = options.base && faces_against(*base, tree, size);
  if (is_turned) {
    warnings.emplace_back(
        "the dense mesh and the base face opposite ways; the base's side is taken as the outside");
    tree = TriangleTree(triangles_of(mesh, origin, true));
  }

  MaterialBaker materials(dense, options.resolution, is_turned);
  scene::Object object{.name = dense.object.name,
                       .mesh = base,
                       .displacement = bake_heights(*base, tree, size, options, materials),
                       .material = materials.material(warnings),
                       .up = dense.object.up,
                       .unit = dense.object.unit};
  options.progress("Measuring the error", error_done);
  BakeError error = measure_error(object, samples, size);
  return {std::move(object), std::move(error), std::move(warnings)};
}

}  // namespace burin::baking
