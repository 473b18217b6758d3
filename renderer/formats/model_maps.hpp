#pragma once

#include <map>

#include "renderer/formats/source_model.hpp"

namespace burin::formats {

/// What a material takes from an image.
struct MapUse {
  enum Kind { color, scalar, normal, bump, opacity } kind = color;
  int channel = 0;  ///< These three are as for to_scalar_map. For a normal or a bump map,
  float gain = 1;   ///< the gain is its strength.
  float offset = 0;
  bool is_nearest = false;  ///< Its texels are squares.

  auto operator<=>(const MapUse&) const = default;
};

/// For a material whose file names an emission map. The map glows even if its colour is black, and
/// a glow that a missing map should shape is left out, or it would cover the whole model.
void shape_glow(SourceMaterial& material);

/// The images of one model, each read once for each use. One that cannot be read is a warning.
class ModelMaps {
 public:
  ModelMaps(SourceModel& source, Folder folder) : source_(source), folder_(std::move(folder)) {}

  /// Null if it cannot be read. `name` stands for the image, and `decode` gives it.
  std::shared_ptr<const scene::ColorImage> get(const std::string& name, const MapUse& use,
                                               const std::function<Raster()>& decode);
  /// The same for a file that the model names.
  std::shared_ptr<const scene::ColorImage> get(const std::string& name, const MapUse& use);

  /// Adds the file to the model's sources. Throws an Error if it is missing.
  std::filesystem::path find(const std::string& name);
  /// Nothing, with a warning, if it is missing.
  std::optional<SourceHeights> heights(const std::string& name, const MapPlacement& placement);

 private:
  SourceModel& source_;
  Folder folder_;
  std::map<std::pair<std::string, MapUse>, std::shared_ptr<const scene::ColorImage>> maps_;
};

}  // namespace burin::formats
