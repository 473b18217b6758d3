// Fills and masks from their JSON form, and back. Their images are the caller's to find.
#pragma once

#include <functional>

#include "base/json_reader.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::scene {

inline const std::vector<std::string_view> fill_keys{
    "projection", "axis",      "size",    "rotation",  "offset",   "depth",
    "midlevel",   "channels",  "color",   "roughness", "metallic", "own_colors",
    "position",   "direction", "pattern", "text",      "font"};

/// Gets an image mask's JSON, and gives the mask its image and that image's name.
using FindMaskImage = std::function<void(const JsonReader&, Mask&)>;

/// A default length, rounded to two digits and within the limits.
float usual_size(double length);

/// Each changes what the JSON gives, and leaves the rest. A new mask gets defaults that suit the
/// mesh.
void patch(Fill& fill, const JsonReader& json);
void patch(Compositing& compositing, const JsonReader& json, const Mesh& mesh,
           const FindMaskImage& find_image, Warnings& warnings);

/// Each reads back to the same bits.
nlohmann::json as_json(const Fill& fill);
nlohmann::json as_json(const Compositing& compositing);
nlohmann::json channels_as_json(const std::array<bool, layer_channel::count>& channels);

}  // namespace burin::scene
