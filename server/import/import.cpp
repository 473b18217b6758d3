#include "server/import/import.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/examples/shapes.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/fill_maps.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/prepared_scene.hpp"
#include "renderer/geometry/resample.hpp"
#include "server/import/fill_import.hpp"
#include "server/import/loose_maps.hpp"
#include "server/import/mesh_import.hpp"
#include "server/import/unpack.hpp"
#include "server/sculpt/flatten.hpp"
#include "server/store/archive.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;
using formats::Folder;

sculpt::Document checked_for_tracing(sculpt::Document document) {
  const geometry::PreparedScene prepared(flatten(document), geometry::Method::exact);
  return document;
}

std::string copy_archive(const fs::path& path) {
  const std::string bytes = formats::read_file(path, limits::upload_bytes);
  try {
    const store::ArchiveReader reader(bytes);
    store::ArchiveWriter writer(checked_for_tracing(reader.current()));
    for (const store::Version& version : reader.versions())
      writer.add_version(version, checked_for_tracing(reader.load(version)));
    return std::move(writer).finish();
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

const scene::MaterialMapKind& material_map_of(ImportKind kind) {
  return scene::material_maps.at(static_cast<int>(kind) - static_cast<int>(ImportKind::color));
}

/// JSON beside a mesh may be a library's metadata.
bool is_scene(const fs::path& folder, const LooseFile& file, const LooseFiles& files) {
  if (file.kind != FileKind::scene || !first_of(files, FileKind::mesh))
    return file.kind == FileKind::scene;
  return fs::file_size(folder / file.name) - 1 < limits::scene_file_bytes &&
         formats::decode_text(formats::read_file(folder / file.name, limits::scene_file_bytes))
                 .find("\"objects\"") != std::string::npos;
}

scene::Scene read_loose_files(const fs::path& folder, const LooseFiles& files,
                              const ImportSettings& settings) {
  const std::string mesh = choose_mesh(files, settings);
  nlohmann::json entry = parse_json(settings.base_keys);
  entry["mesh"] = mesh;
  entry["displacement"]["resolution"] = settings.resolution.value_or(formats::default_resolution);
  scene::Scene scene = formats::scene_around(
      entry, {folder, Folder::inside},
      [&](scene::Object& object, scene::Scene& around, bool lacks_heights) {
        return apply_loose_maps(folder, files, mesh, lacks_heights, object, around);
      });
  scene.name = fs::path(mesh).stem();
  return scene;
}

sculpt::StampImage read_stamp(const fs::path& path) {
  const formats::Raster raster = formats::read_image(path);
  const scene::Image<float> shape = formats::read_shape(raster);
  if (std::ranges::max(shape.pixels) == 0)
    throw Error("{} is black or clear all over, so it would stamp nothing", path.string());
  const scene::HeightMap whole(shape.width, shape.height,
                               [&](int x, int y) { return shape.at(x, shape.height - 1 - y); });
  const int longer = std::max({whole.width(), whole.height(), limits::stamp_side_texels});
  scene::ColorTexture colors(formats::to_color_map(raster));
  const auto small = std::ranges::find_if(colors.levels, [](const scene::ColorImage& level) {
    return std::max(level.width, level.height) <= limits::stamp_side_texels;
  });
  return {geometry::resized(whole, glm::max(whole.size() * limits::stamp_side_texels / longer, 1)),
          std::make_shared<scene::ColorTexture>(std::move(*small))};
}

scene::Fill read_fill_image(const fs::path& path, ImportKind kind, Warnings& warnings) {
  if (kind == ImportKind::decal) return {.maps = formats::read_decal(path)};
  formats::FillFiles file;
  file.read(
      scene::fill_map_names.at(static_cast<int>(kind) - static_cast<int>(ImportKind::fill_height)),
      path, warnings);
  return {.maps = file.maps, .midlevel = file.midlevel};
}

/// The object that gets this map keeps its scale, so the map's values stay as they are.
scene::Displacement read_replacing_heights(const fs::path& path, Warnings& warnings) {
  scene::Displacement heights =
      formats::read_height_map(path, std::nullopt, std::nullopt, warnings);
  scene::Displacement guessed = heights;
  if (Warnings ignored; formats::guess_midlevel(guessed, "", ignored) != 1) {
    const glm::vec2 range = formats::value_range(heights.map);
    warnings.push_back(
        fmt::format("{} runs from {:g} to {:g}; set the scale and the midlevel to suit",
                    path.string(), range.x, range.y));
  }
  return heights;
}

sculpt::Document read_images(const fs::path& folder, const LooseFiles& files, ImportKind kind) {
  if (files.empty() || (files.size() > 1 && kind != ImportKind::fill))
    throw Error("send one image, or the UDIM tiles of one; the upload has {} files", files.size());
  const fs::path path = folder / files[0].name;
  scene::Scene scene{.name = path.stem()};
  scene::Object& object = scene.objects.emplace_back(
      scene::Object{.name = "carrier", .mesh = std::make_shared<scene::Mesh>(examples::plane(1))});
  if (kind == ImportKind::displacement) {
    object.displacement = read_replacing_heights(path, scene.warnings);
  } else if (kind <= ImportKind::emission) {
    set_material_map(object.material, kind,
                     formats::read_material_map(path, !material_map_of(kind).is_scalar));
  } else if (kind == ImportKind::environment) {
    scene.environment.map =
        std::make_shared<scene::FloatImage>(formats::read_environment_map(path));
  } else if (kind >= ImportKind::fill) {
    object.displacement = {.map = {1, 1, 0.0F}};
    object.fills = {
        kind == ImportKind::fill
            ? read_material_folder(folder, files, scene.warnings)
            : scene::FillLayer{as_name(scene.name), read_fill_image(path, kind, scene.warnings)}};
  }
  sculpt::Document document = sculpt::make_document(std::move(scene));
  if (kind == ImportKind::stamp) document.stamps.emplace(document.name, read_stamp(path));
  return document;
}

sculpt::Document read_model_files(const fs::path& folder, const LooseFiles& files,
                                  const ImportSettings& settings) {
  if (settings.bake) return import_baked(folder, files, settings);
  const LooseFile* scene_file = nullptr;
  for (const LooseFile& file : files) {
    if (!is_scene(folder, file, files)) continue;
    if (scene_file)
      throw Error("{} and {} are both scene files; send one", scene_file->name, file.name);
    scene_file = &file;
  }
  return sculpt::make_document(scene_file
                                   ? formats::read_scene(folder / scene_file->name, Folder::inside)
                                   : read_loose_files(folder, files, settings));
}

}  // namespace

void set_material_map(scene::Material& material, ImportKind kind, const formats::MaterialMap& map) {
  set_material_map(material, material_map_of(kind).map, map);
}

std::string import_source(const fs::path& path, std::vector<std::string>& files) {
  if (formats::extension_of(path) == ".burin") return copy_archive(path);
  scene::Scene scene = formats::read_scene(path);
  files = scene.sources;
  return store::ArchiveWriter(checked_for_tracing(sculpt::make_document(std::move(scene))))
      .finish();
}

std::string import_folder(const fs::path& folder, ImportKind kind, const ImportSettings& settings) {
  Warnings unpacking;
  unpack_zips(folder, unpacking);
  const LooseFiles files = sort_files(folder, settings.roles);
  const LooseFile* archive = first_of(files, FileKind::archive);
  if (kind == ImportKind::inspection) {
    const bool is_whole =
        archive || std::ranges::any_of(files, [&](const LooseFile& file) {
          return is_scene(folder, file, files) &&
                 (first_of(files, FileKind::mesh) || first_of(files, FileKind::rare_mesh));
        });
    return inspect_files(folder, is_whole ? LooseFiles() : files);
  }
  if (kind == ImportKind::scene && archive && !settings.bake)
    return copy_archive(folder / archive->name);
  sculpt::Document document = kind == ImportKind::scene
                                  ? checked_for_tracing(read_model_files(folder, files, settings))
                                  : read_images(folder, files, kind);
  document.warnings.insert(document.warnings.begin(), unpacking.begin(), unpacking.end());
  return store::ArchiveWriter(document).finish();
}

}  // namespace burin::imports
