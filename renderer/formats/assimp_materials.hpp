#pragma once

#include "renderer/formats/model_maps.hpp"

struct aiScene;

namespace burin::formats {

/// The stand-in that assimp gives to faces without a material is not the model's own.
SourceMaterial read_assimp_material(const aiScene& model, unsigned index, ModelMaps& maps,
                                    SourceModel& source);

}  // namespace burin::formats
