#pragma once

#include "renderer/scene/scene.hpp"

namespace burin::formats {

/// The displacement scale of a mesh whose files give none.
float default_scale(const scene::Mesh& mesh);

/// Gives an object a height map for each of its materials, at least one of which has one. Unless
/// all are the same, each material gets a UDIM tile of its own, and one without a map is flat.
/// Throws an Error if they do not fit.
void set_height_sets(scene::Object& object,
                     const std::vector<std::optional<scene::Displacement>>& sets);

}  // namespace burin::formats
