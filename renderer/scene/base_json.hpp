// How a mesh is used as a base, in the keys that scene files, edits and imports share.
#pragma once

#include "base/json_reader.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::scene {

inline const std::vector<std::string_view> subdivision_names{"none", "catmull-clark"};
inline const std::vector<std::string_view> base_keys{"up", "unit", "crease_angle", "subdivision"};

bool wants_subdivision(const JsonReader& json);
std::optional<float> read_crease_angle(const JsonReader& json);

/// Changes `up`, `unit` and `crease_angle` where the JSON gives them. Null clears the last two.
void patch_base(Object& object, const JsonReader& json);
/// All four keys.
nlohmann::json base_as_json(const Object& object);

}  // namespace burin::scene
