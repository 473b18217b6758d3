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
#include "server/import/loose_files.hpp"
#include "server/import/mesh_import.hpp"
#include "server/sculpt/flatten.hpp"
#include "server/store/archive.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;
using formats::Folder;
using Files = std::vector<LooseFile>;

const LooseFile* first_with(const Files& files, Role role) {
  const auto found = std::ranges::find(files, role, &LooseFile::role);
  return found == files.end() ? nullptr : &*found;
}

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

void apply_map(scene::Material& material, ImportKind kind, const fs::path& path) {
  set_material_map(material, kind,
                   formats::read_material_map(path, !material_map_of(kind).is_scalar));
}

/// One image with a name that tells nothing is taken by its looks.
void guess_lone_image(const fs::path& folder, Files& files, Warnings& warnings) {
  if (std::ranges::count(files, Role::image, &LooseFile::role) != 1) return;
  LooseFile& image = *std::ranges::find(files, Role::image, &LooseFile::role);
  const bool is_grey = !formats::has_colour(
      formats::read_image(formats::udim_files(folder / image.name).begin()->second));
  const Role role = is_grey ? Role::displacement : Role::color;
  if (first_with(files, role)) return;
  image.role = role;
  if (is_grey)
    warnings.push_back(fmt::format("{} is grey, so it is taken as the height map", image.name));
}

/// JSON beside a mesh may be a library's metadata.
bool is_scene(const fs::path& folder, const LooseFile& file, const Files& files) {
  if (file.role != Role::scene || !first_with(files, Role::mesh)) return file.role == Role::scene;
  return fs::file_size(folder / file.name) - 1 < limits::scene_file_bytes &&
         formats::decode_text(formats::read_file(folder / file.name, limits::scene_file_bytes))
                 .find("\"objects\"") != std::string::npos;
}

/// Gives the object the maps that the files' names stand for, and says which are not used.
void apply_loose_maps(const fs::path& folder, const Files& files, bool has_own_maps,
                      scene::Scene& scene) {
  scene::Object& object = scene.objects[0];
  for (const LooseFile& file : files) {
    const auto is_this = [&](const std::string& source) {
      return fs::path(source).filename() == file.name;
    };
    if ((!file.is_image() && file.role != Role::foreign_image) ||
        std::ranges::any_of(scene.sources, is_this))
      continue;
    const char* unused = nullptr;
    if (file.role == Role::foreign_image) {
      unused = "save it as PNG, TIFF, EXR or JPEG";
    } else if (file.role == Role::unused_map || file.role == Role::opacity) {
      unused =
          "Burin takes height, colour, roughness, metallic, emission and OpenGL normal maps only";
    } else if (file.role == Role::normal && first_with(files, Role::displacement)) {
      unused = "the height map gives the relief already";
    } else if (file.role == Role::image) {
      unused = "put height, color, rough or metal in its name to say what it is";
    } else if (&file != first_with(files, file.role)) {
      unused = "there is another map of its kind";
    } else if (file.role == Role::environment) {
      scene.environment = {.color = glm::vec3(1),
                           .map = std::make_shared<scene::FloatImage>(
                               formats::read_environment_map(folder / file.name))};
      scene.lights.clear();
    } else if (has_own_maps) {
      unused = "the model has maps of its own, which you can replace in the editor";
    } else {
      const int after_color = static_cast<int>(file.role) - static_cast<int>(Role::color);
      apply_map(object.material,
                static_cast<ImportKind>(static_cast<int>(ImportKind::color) + after_color),
                folder / file.name);
      std::ranges::fill(object.more_materials, object.material);
    }
    if (unused) scene.warnings.push_back(fmt::format("{} is not used: {}", file.name, unused));
  }
}

scene::Scene read_loose_files(const fs::path& folder, Files files, const ImportSettings& settings) {
  const std::string mesh = choose_mesh(files, settings);
  const auto read = [&] {
    const LooseFile* heights = first_with(files, Role::displacement);
    nlohmann::json object = parse_json(settings.base_keys);
    object["mesh"] = mesh;
    object["displacement"] =
        heights ? nlohmann::json{{"map", heights->name}}
                : nlohmann::json{
                      {"resolution", settings.resolution.value_or(formats::default_resolution)}};
    scene::Scene around = formats::scene_around(object, {folder, Folder::inside});
    around.name = fs::path(mesh).stem();
    return around;
  };
  scene::Scene scene = read();

  const auto is_mapped = [](const scene::Material& material) {
    return material.color_map != nullptr;
  };
  const bool has_own_maps = is_mapped(scene.objects[0].material) ||
                            std::ranges::any_of(scene.objects[0].more_materials, is_mapped);
  Warnings guesses;
  if (!has_own_maps) guess_lone_image(folder, files, guesses);
  if (!guesses.empty()) scene = read();
  scene.warnings.insert(scene.warnings.end(), guesses.begin(), guesses.end());
  apply_loose_maps(folder, files, has_own_maps, scene);
  if (formats::extension_of(mesh).starts_with(".gl") && !has_own_maps &&
      (first_with(files, Role::displacement) || first_with(files, Role::color)))
    scene.warnings.push_back(
        fmt::format("maps that come beside a glTF often lie upside down on it; if {} looks "
                    "scrambled, turn on Flip V",
                    mesh));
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

sculpt::Document read_images(const fs::path& folder, const Files& files, ImportKind kind) {
  if (files.empty() || (files.size() > 1 && kind != ImportKind::fill))
    throw Error("send one image, or the UDIM tiles of one; the upload has {} files", files.size());
  const fs::path path = folder / files[0].name;
  scene::Scene scene{.name = path.stem()};
  scene::Object& object = scene.objects.emplace_back(
      scene::Object{.name = "carrier", .mesh = std::make_shared<scene::Mesh>(examples::plane(1))});
  if (kind == ImportKind::displacement) {
    object.displacement =
        formats::read_height_map(path, std::nullopt, std::nullopt, scene.warnings);
  } else if (kind <= ImportKind::emission) {
    apply_map(object.material, kind, path);
  } else if (kind == ImportKind::environment) {
    scene.environment.map =
        std::make_shared<scene::FloatImage>(formats::read_environment_map(path));
  } else if (kind >= ImportKind::fill) {
    object.displacement = {.map = {1, 1, 0.0F}};
    object.fills = {
        kind == ImportKind::fill
            ? read_material_folder(folder, scene.warnings)
            : scene::FillLayer{as_name(scene.name), read_fill_image(path, kind, scene.warnings)}};
  }
  sculpt::Document document = sculpt::make_document(std::move(scene));
  if (kind == ImportKind::stamp) document.stamps.emplace(document.name, read_stamp(path));
  return document;
}

}  // namespace

void set_material_map(scene::Material& material, ImportKind kind, const formats::MaterialMap& map) {
  formats::set_map(material, material_map_of(kind).map, map);
  material.is_models_own = false;
  if (kind == ImportKind::roughness) material.roughness = 1;
  if (kind == ImportKind::metallic) material.metallic = 1;
  if (kind == ImportKind::emission && material.emission == glm::vec3(0))
    material.emission = glm::vec3(1);
  if (kind != ImportKind::color) return;
  material.color = glm::vec3(1);
  material.cutout = formats::has_holes(*map.image);
}

std::string import_folder(const fs::path& folder, ImportKind kind, const ImportSettings& settings) {
  const Files files = sort_files(folder);
  if (kind == ImportKind::inspection) {
    const bool is_whole = std::ranges::any_of(files, [&](const LooseFile& file) {
      return file.role == Role::archive || is_scene(folder, file, files);
    });
    return inspect_meshes(folder, is_whole ? Files() : files);
  }
  if (kind != ImportKind::scene)
    return store::ArchiveWriter(read_images(folder, files, kind)).finish();
  if (settings.bake)
    return store::ArchiveWriter(checked_for_tracing(import_baked(folder, files, settings)))
        .finish();
  if (const LooseFile* archive = first_with(files, Role::archive))
    return copy_archive(folder / archive->name);
  const LooseFile* scene_file = nullptr;
  for (const LooseFile& file : files) {
    if (!is_scene(folder, file, files)) continue;
    if (scene_file)
      throw Error("{} and {} are both scene files; send one", scene_file->name, file.name);
    scene_file = &file;
  }
  scene::Scene scene = scene_file ? formats::read_scene(folder / scene_file->name, Folder::inside)
                                  : read_loose_files(folder, files, settings);
  return store::ArchiveWriter(checked_for_tracing(sculpt::make_document(std::move(scene))))
      .finish();
}

}  // namespace burin::imports
