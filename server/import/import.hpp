// Turns a folder of uploaded files into a document. The server runs this in a child process.
#pragma once

#include <array>
#include <filesystem>

#include "renderer/formats/maps.hpp"
#include "server/import/import_settings.hpp"
#include "server/sculpt/document.hpp"

namespace burin::imports {

/// A scene, or else images. They come in a document too: as a map of its one object, as its
/// environment, as its one stamp, or from `fill` on as a fill on top of that object. An inspection
/// is no document, but JSON about the meshes and images. A source is a file that `serve` was given.
enum class ImportKind {
  scene,
  displacement,
  color,
  roughness,
  metallic,
  normal,
  emission,
  environment,
  stamp,
  fill,
  decal,
  fill_height,
  fill_color,
  fill_roughness,
  fill_metallic,
  fill_opacity,
  inspection,
  source
};
/// Those from `displacement` to `emission`, which are an object's maps. After the first they are in
/// the order of scene::material_maps, as those from `fill_height` on are in that of
/// scene::fill_map_names.
inline const std::vector<std::string_view> map_kind_names{"displacement", "color",  "roughness",
                                                          "metallic",     "normal", "emission"};
inline const std::vector<std::string_view> layer_map_kind_names{"height",   "color",   "roughness",
                                                                "metallic", "opacity", "mask"};

/// Gives a material one map, whose factor becomes 1.
void set_material_map(scene::Material& material, ImportKind kind, const formats::MaterialMap& map);

/// Unpacks the ZIPs in the folder, and reads no file outside it. Returns an archive, whose every
/// state has been prepared for tracing once, so that it will open.
std::string import_folder(const std::filesystem::path& folder, ImportKind kind,
                          const ImportSettings& settings);

/// The same for a scene file, a mesh or an archive, wherever it and its files are. Those are listed
/// in `files`.
std::string import_source(const std::filesystem::path& path, std::vector<std::string>& files);

}  // namespace burin::imports
