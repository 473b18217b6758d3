#pragma once

#include <functional>

#include "base/json_reader.hpp"
#include "renderer/formats/folder.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {

inline constexpr int default_resolution = 2048;
/// Of a mesh that comes with no material.
inline constexpr glm::vec3 clay_color{0.55F, 0.47F, 0.4F};

/// Reads a scene file with all that it refers to. A mesh file in its place becomes a scene with
/// that one object, a flat map to sculpt, and default camera and lights. The scene is named after
/// the file's stem.
scene::Scene read_scene(const std::filesystem::path& path, Folder::Reach reach = Folder::anywhere);

/// The same from a scene's JSON. It has no name.
scene::Scene read_scene(const JsonReader& root, const Folder& folder);

/// Gives an object maps from elsewhere, once its mesh is read and before it joins the scene. It is
/// told whether the model lacks a height map, and returns whether it gave one.
using AddMaps = std::function<bool(scene::Object&, scene::Scene&, bool lacks_heights)>;

/// A scene around the one object that this entry of a scene file describes. Unless the entry gives
/// a map, it gets a flat one with room for bold strokes, and it is clay unless it has a material.
scene::Scene scene_around(nlohmann::json object, const Folder& folder,
                          const AddMaps& add_maps = {});

/// The mesh alone that such an entry describes, with the UVs that its file gives it.
std::shared_ptr<const scene::Mesh> read_base_mesh(const nlohmann::json& object,
                                                  const Folder& folder, Warnings& warnings);

/// Gives a mesh without UVs an atlas, and an object a flat map of this side.
void make_sculptable(scene::Object& object, int resolution);

}  // namespace burin::formats
