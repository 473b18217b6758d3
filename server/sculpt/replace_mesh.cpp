#include "server/sculpt/replace_mesh.hpp"

#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/uv_overlap.hpp"
#include "server/sculpt/remap.hpp"

namespace burin::sculpt {
namespace {

/// Beyond this share of the old mesh's radius, what is carried over will look out of place.
constexpr double far_carry_radii = 0.1;

glm::ivec2 size_to_carry(const SculptObject& sculpted) {
  return sculpted.layers.empty() ? glm::ivec2(formats::default_resolution) : sculpted.map_size();
}

scene::Object with_flip_of(const scene::Object& old, scene::Object source) {
  if (old.flip_v != source.flip_v) scene::flip_v(source);
  return source;
}

bool has_map(const scene::Object& object,
             std::shared_ptr<const scene::ColorImage> scene::Material::*map) {
  return object.material.*map ||
         std::ranges::any_of(object.more_materials,
                             [&](const scene::Material& each) { return each.*map != nullptr; });
}

}  // namespace

MeshReplacement::MeshReplacement(const SculptObject& sculpted, scene::Object source)
    : source_(with_flip_of(sculpted.object, std::move(source))),
      size_(size_to_carry(sculpted)),
      udims_(sculpted.udims),
      transfer_(sculpted.object.mesh, source_.mesh, size_, udims_) {}

void MeshReplacement::apply(Document& document, SculptObject& sculpted, Warnings& warnings) const {
  scene::Object& object = sculpted.object;
  if (object.mesh != transfer_.from() || size_to_carry(sculpted) != size_ ||
      sculpted.udims != udims_)
    throw BadEdit("\"{}\" was given another mesh or map size meanwhile; try again", object.name);
  const bool moves = transfer_.share_by_uv() < 1;
  if (moves) {
    warnings.push_back(
        fmt::format("the UVs differ on {:.0f}% of the new mesh, so there the layers come from the "
                    "nearest point of the old",
                    std::ceil(100 * (1 - transfer_.share_by_uv()))));
  }
  if (transfer_.furthest() > far_carry_radii * scene::bounding_sphere(*object.mesh).radius)
    warnings.push_back(
        fmt::format("the new mesh lies up to {:.3g} from the old; if that is not meant, undo and "
                    "export it with the same place, scale and up axis",
                    transfer_.furthest()));

  if (std::ranges::any_of(scene::material_maps, [&](const scene::MaterialMapKind& kind) {
        return has_map(source_, kind.map);
      })) {
    warnings.emplace_back(
        "the new mesh has maps of its own, so its materials replace the old ones");
    object.mesh = transfer_.to();
    object.material = source_.material;
    object.more_materials = source_.more_materials;
  } else {
    if (moves && has_map(object, &scene::Material::normal_map))
      warnings.emplace_back("the material's normal map fits only the old UVs, so it is left out");
    transfer_.carry_materials(object);
  }
  object.up = source_.up;
  object.unit = source_.unit;
  if (sculpted.layers.empty()) return;
  carry_maps(sculpted,
             [&](const scene::HeightMap& map, float zero) { return transfer_.carry(map, zero); });
  sculpted.udims = transfer_.udims();
  sculpted.overlapping_uvs = geometry::has_overlapping_uvs(*object.mesh, sculpted.udims);
  if (!sculpted.overlapping_uvs)
    std::erase(document.warnings, geometry::overlap_warning(object.name));
}

}  // namespace burin::sculpt
