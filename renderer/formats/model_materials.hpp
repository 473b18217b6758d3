#pragma once

#include <map>
#include <optional>

#include "renderer/formats/folder.hpp"
#include "renderer/formats/raster.hpp"
#include "renderer/scene/scene.hpp"

struct aiMaterial;
struct aiScene;

namespace burin::formats {

/// The materials that came with a model, with their maps. A map that cannot be read is a warning.
class ModelMaterials {
 public:
  /// `extension` is the model's, and `name` is for warnings.
  ModelMaterials(const aiScene& model, std::string extension, std::string name,
                 const Folder& folder, Warnings& warnings);

  /// Nothing for the stand-in that assimp gives to faces without a material.
  std::optional<scene::Material> read(unsigned index);
  /// The image files that have been read.
  const std::vector<std::string>& sources() const { return sources_; }

 private:
  using Map = std::shared_ptr<const scene::ColorImage>;

  /// Without a channel it is a colour map.
  Map map_of(const aiMaterial& source, int type, std::optional<int> channel);
  Raster decode(const std::string& reference);

  const aiScene& model_;
  std::string extension_;
  std::string name_;
  const Folder& folder_;
  Warnings& warnings_;
  std::vector<std::string> sources_;
  std::map<std::pair<std::string, std::optional<int>>, Map> maps_;
};

}  // namespace burin::formats
