// A fill's settings from JSON, with the maps that those generate and defaults that suit its mesh.
#pragma once

#include "base/json_reader.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::textures {

/// A fill of these maps. `midlevel` is their height map's by default.
scene::Fill make_fill(const scene::FillMaps& maps, float midlevel, const JsonReader& json,
                      const scene::Mesh& mesh);

/// Changes what the JSON gives, and leaves the rest.
void change_fill(scene::Fill& fill, const JsonReader& json, const scene::Mesh& mesh);

/// Takes over the maps that `maps` has, and switches their channels on.
void replace_maps(scene::Fill& fill, const scene::FillMaps& maps);

}  // namespace burin::textures
