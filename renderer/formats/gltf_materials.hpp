#pragma once

#include "renderer/formats/gltf_document.hpp"

namespace burin::formats {

SourceMaterial read_gltf_material(GltfDocument& gltf, const JsonReader& material, ModelMaps& maps,
                                  SourceModel& source);

}  // namespace burin::formats
