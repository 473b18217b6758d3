#pragma once

#include "renderer/formats/source_model.hpp"

namespace burin::formats {

/// Gives the model Burin's materials, and its heights if they name any.
///
/// Burin has one repeating UV for all of a material's maps. Where they agree on a UV set and a
/// transform, that goes into the mesh. Otherwise, as also for vertex colours and for maps that are
/// clamped or mirrored, all maps are baked into new ones. The height map keeps the first UV set.
void resolve_materials(SourceModel& source, std::vector<SourceMaterial> materials,
                       const std::vector<std::vector<glm::vec2>>& later_uv_sets,
                       Warnings& warnings);

}  // namespace burin::formats
