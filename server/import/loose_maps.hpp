// The images that come beside a mesh, as the maps of its materials.
#pragma once

#include "renderer/formats/maps.hpp"
#include "server/import/loose_files.hpp"

namespace burin::imports {

/// Gives a material one map, whose factor becomes 1.
void set_material_map(scene::Material& material, formats::MapSlot slot,
                      const formats::MaterialMap& map);

struct LooseMap {
  LooseFile file;
  std::string material;  ///< Empty for a map of all materials.
};

/// What is known of a model when its images are sorted out.
struct MappedModel {
  std::string file;
  std::vector<scene::Material> materials;
  std::vector<std::string> sources;  ///< The images among these are its own already.
};

/// The images that the model does not name, each with its role and its material.
std::vector<LooseMap> match_maps(const std::filesystem::path& folder, LooseFiles files,
                                 const MappedModel& model, Warnings& warnings);

/// Gives those images to an object that is to join the scene, and warns of each file that is not
/// used. Returns whether it got a height map, which it takes only if it `lacks_heights`.
bool apply_loose_maps(const std::filesystem::path& folder, const LooseFiles& files,
                      const std::string& mesh_file, bool lacks_heights, scene::Object& object,
                      scene::Scene& scene);

}  // namespace burin::imports
