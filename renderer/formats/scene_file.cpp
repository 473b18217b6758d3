#include "renderer/formats/scene_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <glm/geometric.hpp>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/fill_maps.hpp"
#include "renderer/formats/height_sets.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/resample.hpp"
#include "renderer/geometry/subdivision.hpp"
#include "renderer/geometry/uv_overlap.hpp"
#include "renderer/scene/base_json.hpp"
#include "renderer/scene/fill_json.hpp"
#include "renderer/scene/scene_json.hpp"
#include "renderer/textures/fill_settings.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

constexpr int scene_version = 1;
/// For a bare mesh the map starts flat, so its range is made wide enough for bold strokes.
constexpr double bare_mesh_scale = 0.5;

template <typename Asset>
using Cache = std::map<fs::path, std::shared_future<std::shared_ptr<const Asset>>>;

scene::Displacement flat(int side, float midlevel) {
  return {.map = scene::HeightMap(side, side, midlevel), .midlevel = midlevel};
}

/// As `flat` makes it: one tile stands for all.
bool is_flat(const scene::Displacement& displacement) {
  const scene::HeightMap& map = displacement.map;
  for (int tile = 1; tile < map.tile_count(); ++tile) {
    if (map.tile(tile) != map.tile(0)) return false;
  }
  return std::ranges::count(*map.tile(0), displacement.midlevel) == std::ssize(*map.tile(0));
}

/// Gives a displaced object that lacks UVs an atlas. A map that was made for those that it has is
/// carried over.
void complete_uvs(scene::Object& object, bool has_some_uvs, bool has_map, Warnings& warnings) {
  scene::Displacement& displacement = object.displacement.value();
  if (object.mesh->has_uvs || !object.mesh->atlas.empty()) {
    if (geometry::has_overlapping_uvs(*object.mesh, displacement.udims))
      warnings.push_back(geometry::overlap_warning(object.name));
    return;
  }
  const auto unwrapped = std::make_shared<scene::Mesh>(geometry::with_atlas(*object.mesh));
  if (has_some_uvs && has_map && !unwrapped->atlas.empty()) {
    const glm::ivec2 size(
        std::clamp(displacement.map.width(), default_resolution, limits::map_side_texels));
    displacement.map = geometry::Relayout(*object.mesh, displacement.udims, *unwrapped, size)
                           .carry(displacement.map, displacement.midlevel);
    displacement.udims = glm::ivec2(1);
  }
  // Without UVs of its own, its colour maps go by the atlas too.
  if (!has_some_uvs) geometry::adopt_atlas(*unwrapped);
  object.mesh = unwrapped;
  // A part with a unit comes from a CAD program, and nobody expects UVs on it.
  if (object.unit && !has_some_uvs && !has_map) return;
  warnings.push_back(fmt::format(
      "{} has no UVs{}, so it got new ones; use its maps with the mesh that Burin exports",
      object.name, has_some_uvs ? " on some parts" : ""));
}

std::vector<JsonReader> fills_of(const JsonReader& object) {
  // The object's own map is a layer too.
  return object["fills"] ? object["fills"].items(limits::object_layers - 1)
                         : std::vector<JsonReader>();
}

/// Builds a scene from its JSON, reading each file once however many objects use it.
class SceneLoader {
 public:
  /// With `is_bare_mesh`, no user wrote the JSON.
  SceneLoader(Folder folder, bool is_bare_mesh, AddMaps add_maps = {})
      : folder_(std::move(folder)), is_bare_mesh_(is_bare_mesh), add_maps_(std::move(add_maps)) {}

  scene::Scene load(const JsonReader& root) {
    if (root["version"] && root["version"].integer(1, 1'000'000) > scene_version) {
      throw Error("version {} is newer than this Burin, which reads version {}; upgrade Burin",
                  root["version"].integer(1, 1'000'000), scene_version);
    }
    Warnings& warnings = scene_.warnings;
    root.expect_keys({"version", "camera", "objects", "lights", "environment", "render"}, warnings);
    if (folder_.reach() == Folder::inside) require_files(root);
    scene::patch(scene_.render, root["render"], warnings);
    if (root["lights"]) {
      for (const JsonReader& light : root["lights"].items(limits::scene_lights)) {
        scene_.lights.push_back(scene::read_light(light, warnings));
      }
    }
    if (root["environment"]) scene_.environment.color = glm::vec3(1);
    scene::patch(scene_.environment, root["environment"], warnings);
    const JsonReader sky = root["environment"]["map"];
    request(environment_maps_, sky, read_environment_map);
    if (!root["lights"] && !root["environment"]) scene::add_default_lighting(scene_);
    for (const JsonReader& object : root["objects"].items(limits::scene_objects)) {
      scene_.objects.push_back(load_object(object));
    }
    if (sky) scene_.environment.map = collect(environment_maps_, sky);
    if (scene_.objects.empty()) root["objects"].refuse("at least one object with a mesh");
    scene_.camera = scene::read_camera(root["camera"], scene_.subject(), warnings);
    return std::move(scene_);
  }

 private:
  /// Names all that an upload lacks at once, as each attempt costs the artist another upload.
  void require_files(const JsonReader& root) const {
    std::vector<JsonReader> keys;
    for (const JsonReader& object : root["objects"].items(limits::scene_objects)) {
      keys.insert(keys.end(), {object["mesh"], object["displacement"]["map"]});
      for (const scene::MaterialMapKind& kind : scene::material_maps)
        keys.push_back(object["material"][kind.key]);
      for (const JsonReader& fill : fills_of(object)) {
        for (const std::string_view kind : scene::fill_map_names)
          keys.push_back(fill["maps"][kind]);
      }
    }
    keys.push_back(root["environment"]["map"]);
    std::vector<std::string> complaints;
    std::set<fs::path> seen;
    for (const JsonReader& key : keys) {
      if (!key || names_tiles(key.text())) continue;
      const fs::path path = folder_.locate(key.text());
      if (std::error_code ignored; seen.insert(path).second && !fs::exists(path, ignored))
        complaints.push_back(
            fmt::format("{}: {} is not among the files", key.path(), path.filename().string()));
    }
    if (!complaints.empty())
      throw Error("{}; add {}", fmt::join(complaints, "; "), complaints.size() > 1 ? "them" : "it");
  }

  fs::path path_of(const JsonReader& key) {
    const std::string name = key.text();
    if (std::ranges::any_of(name, [](unsigned char letter) { return letter < ' '; })) {
      key.refuse(R"(/ between folders: in JSON, \t, \n and the like are not letters)");
    }
    fs::path path = folder_.locate(name);
    for (const auto& [number, file] : udim_files(path)) scene_.sources.push_back(file);
    scene_.sources.push_back(path);
    return path;
  }

  /// Calls `read` with the file that `key` names, and adds the key to any error.
  template <typename Read>
  auto with_file(const JsonReader& key, const Read& read) {
    const fs::path path = path_of(key);
    try {
      return read(path);
    } catch (const Error& error) {
      throw Error("{}: {}", key.path(), error.what());
    }
  }

  /// Starts to read a file, if it is the first to ask. Images decode on threads of their own.
  template <typename Asset, typename Read>
  void request(Cache<Asset>& cache, const JsonReader& key, const Read& read,
               std::launch when = std::launch::async) {
    if (!key) return;
    const fs::path path = path_of(key);
    if (cache.contains(path)) return;
    cache[path] =
        std::async(when, [read, path] { return std::make_shared<const Asset>(read(path)); });
  }

  /// Waits for a requested file. Null if the key is absent.
  template <typename Asset>
  std::shared_ptr<const Asset> collect(const Cache<Asset>& cache, const JsonReader& key) {
    return key ? with_file(key, [&](const fs::path& path) { return cache.at(path).get(); })
               : nullptr;
  }

  scene::Object load_object(const JsonReader& json) {
    std::vector<std::string_view> keys = scene::base_keys;
    keys.insert(keys.end(),
                {"name", "mesh", "flip_v", "transform", "displacement", "material", "fills"});
    json.expect_keys(keys, scene_.warnings);
    scene::Object object;
    scene::patch(object.transform, json["transform"], scene_.warnings);
    const JsonReader material = json["material"];
    object.material = scene::read_material(material, scene_.warnings);
    for (const scene::MaterialMapKind& kind : scene::material_maps) {
      request(kind.is_scalar ? scalar_maps_ : color_maps_, material[kind.key],
              [kind](const fs::path& path) { return read_material_map(path, !kind.is_scalar); });
    }
    if (!json["mesh"]) json["mesh"].refuse("the path of a mesh file");
    const std::shared_ptr<const Model> model = load_model(json);
    object.mesh = {model, &model->mesh};
    object.up = model->up;
    object.unit = model->unit;
    scene::patch_base(object, json);
    object.name = name_for(json);
    if (!model->materials.empty()) {
      object.material = model->materials.front();
      object.more_materials.assign(model->materials.begin() + 1, model->materials.end());
    }
    if (material) collect_maps(material, object.material);
    const bool has_own_heights = take_own_heights(*model, json["displacement"], object);
    if (json["flip_v"] && json["flip_v"].boolean()) flip_all_v(object);
    for (const JsonReader& fill : fills_of(json))
      object.fills.push_back(load_fill(fill, *object.mesh, object.fills.size() + 1));
    if (!has_own_heights && (json["displacement"] || !object.fills.empty()))
      object.displacement = load_displacement(json["displacement"], *object.mesh);
    const bool has_map = has_own_heights || json["displacement"]["map"];
    const bool got_map = add_maps_ && add_maps_(object, scene_, !has_map);
    if (object.displacement)
      complete_uvs(object, model->has_some_uvs, has_map || got_map, scene_.warnings);
    return object;
  }

  /// Gives the object the height maps that its model names, unless the scene file says otherwise.
  bool take_own_heights(const Model& model, const JsonReader& json, scene::Object& object) {
    if (model.heights.empty()) return false;
    if (json["map"] || (json["resolution"] && !is_bare_mesh_)) {
      scene_.warnings.push_back(fmt::format(
          "the height map that the mesh of {} names is not used, as it has another", object.name));
      return false;
    }
    if (!model.height_uvs.empty()) {
      const auto mesh = std::make_shared<scene::Mesh>(*object.mesh);
      mesh->atlas = model.height_uvs;
      object.mesh = mesh;
    }
    set_height_sets(object, model.heights);
    scene::Displacement& displacement = object.displacement.value();
    if (json["scale"])
      displacement.scale =
          static_cast<float>(json["scale"].number(-limits::coordinate, limits::coordinate));
    if (json["midlevel"])
      displacement.midlevel = static_cast<float>(json["midlevel"].number(-1e6, 1e6));
    return true;
  }

  /// So far, UVs that the height map has for itself are the file's too.
  static void flip_all_v(scene::Object& object) {
    scene::flip_v(object);
    if (object.mesh->atlas.empty() || object.displacement) return;
    const auto mesh = std::make_shared<scene::Mesh>(*object.mesh);
    for (glm::vec2& uv : mesh->atlas) uv.y = 1 - uv.y;
    object.mesh = mesh;
  }

  std::shared_ptr<const Model> load_model(const JsonReader& object) {
    // A scene's material replaces all of the model's own.
    const bool with_materials = !object["material"];
    const bool is_cage = scene::wants_subdivision(object);
    const std::optional<float> crease_angle = scene::read_crease_angle(object);
    const auto read = [=, this](const fs::path& path) {
      Model model =
          read_model(path, folder_, {.with_materials = with_materials, .keeps_polygons = is_cage},
                     scene_.warnings);
      model.mesh.crease_angle = crease_angle;
      if (!is_cage) return model;
      const glm::dvec3 origin = model.mesh.origin;
      try {
        model.mesh = geometry::subdivide(std::make_shared<scene::Cage>(std::move(model.polygons)),
                                         crease_angle, scene_.warnings);
      } catch (const Error& error) {
        throw Error("{}: {}", path.string(), error.what());
      }
      model.mesh.origin = origin;
      model.height_uvs.clear();
      return model;
    };
    Cache<Model>& models = models_[{with_materials, is_cage, crease_angle}];
    request(models, object["mesh"], read, std::launch::deferred);
    std::shared_ptr<const Model> model = collect(models, object["mesh"]);
    scene_.sources.insert(scene_.sources.end(), model->sources.begin(), model->sources.end());
    return model;
  }

  scene::FillLayer load_fill(const JsonReader& json, const scene::Mesh& mesh, std::size_t number) {
    std::vector<std::string_view> keys = scene::fill_keys;
    keys.insert(keys.end(), {"name", "maps", "opacity", "blend", "masks"});
    json.expect_keys(keys, scene_.warnings);
    json["maps"].expect_keys(scene::fill_map_names, scene_.warnings);
    FillFiles files;
    for (const std::string_view kind : scene::fill_map_names) {
      if (const JsonReader key = json["maps"][kind])
        with_file(key, [&](const fs::path& path) { read_fill_map(kind, path, files); });
    }
    scene::FillLayer layer{json["name"] ? json["name"].name() : fmt::format("Fill {}", number),
                           textures::make_fill(files.maps, files.midlevel, json, mesh)};
    const auto find_image = [&](const JsonReader& settings, scene::Mask& mask) {
      with_file(settings[settings["image"] ? "image" : "map"], [&](const fs::path& path) {
        FillFiles file;
        read_fill_map("opacity", path, file);
        mask.image = file.maps.opacity;
        mask.image_name = as_name(path.stem().string());
      });
    };
    scene::patch(layer.compositing, json, mesh, find_image, scene_.warnings);
    return layer;
  }

  void read_fill_map(std::string_view kind, const fs::path& path, FillFiles& files) {
    const auto [entry, is_new] = fill_files_.try_emplace({kind, path});
    if (is_new) entry->second.read(kind, path, scene_.warnings);
    const FillFiles& file = entry->second;
    if (file.maps.color) files.maps.color = file.maps.color;
    if (file.maps.height) files.midlevel = file.midlevel;
    for (const scene::GreyFillMap& map : scene::grey_fill_maps) {
      if (file.maps.*map.texture) files.maps.*map.texture = file.maps.*map.texture;
    }
  }

  std::string name_for(const JsonReader& json) {
    const auto is_taken = [&](const std::string& name) {
      return std::ranges::any_of(scene_.objects,
                                 [&](const scene::Object& other) { return other.name == name; });
    };
    if (const JsonReader given = json["name"]) {
      if (is_taken(given.text())) given.refuse("a name that no other object has");
      return given.name();
    }
    const std::string stem = path_of(json["mesh"]).stem().string();
    std::string name = stem;
    for (int copy = 2; is_taken(name); ++copy) name = fmt::format("{}-{}", stem, copy);
    return name;
  }

  void collect_maps(const JsonReader& json, scene::Material& material) {
    for (const scene::MaterialMapKind& kind : scene::material_maps) {
      if (const auto map = collect(kind.is_scalar ? scalar_maps_ : color_maps_, json[kind.key]))
        set_map(material, kind.map, *map);
    }
    material.cutout = material.cutout && material.color_map && has_holes(*material.color_map);
  }

  scene::Displacement load_displacement(const JsonReader& json, const scene::Mesh& mesh) {
    json.expect_keys({"map", "resolution", "scale", "midlevel", "channel"}, scene_.warnings);
    const double scale = json["scale"]
                             ? json["scale"].number(-limits::coordinate, limits::coordinate)
                             : default_scale(mesh);
    std::optional<float> midlevel;
    if (json["midlevel"]) midlevel = static_cast<float>(json["midlevel"].number(-1e6, 1e6));
    std::optional<int> channel;
    if (json["channel"]) channel = static_cast<int>(json["channel"].choice({"r", "g", "b", "a"}));
    if (json["map"] && json["resolution"])
      json["resolution"].refuse("either a map or a resolution");

    const auto from_file = [&](const fs::path& path) {
      return read_height_map(path, midlevel, channel, scene_.warnings);
    };
    const int side = json["resolution"]
                         ? static_cast<int>(json["resolution"].integer(1, limits::map_side_texels))
                         : default_resolution;
    scene::Displacement displacement =
        json["map"] ? with_file(json["map"], from_file) : flat(side, midlevel.value_or(0.5F));
    displacement.scale = static_cast<float>(scale);
    // A scene file's float map has a midlevel of 0, unless its values make nonsense of the default
    // scale.
    if (json["map"] && !json["scale"] && !midlevel) {
      scene::Displacement guessed = displacement;
      Warnings notes;
      const float range = guess_midlevel(guessed, path_of(json["map"]).filename(), notes);
      guessed.scale /= range;
      if (is_bare_mesh_ || range != 1) {
        displacement = guessed;
        scene_.warnings.insert(scene_.warnings.end(), notes.begin(), notes.end());
      }
    }
    return displacement;
  }

  Folder folder_;
  bool is_bare_mesh_;
  AddMaps add_maps_;
  scene::Scene scene_;
  /// By whether they have their materials, whether they are subdivided, and their crease angle.
  std::map<std::tuple<bool, bool, std::optional<float>>, Cache<Model>> models_;
  Cache<MaterialMap> color_maps_;
  Cache<MaterialMap> scalar_maps_;
  Cache<scene::FloatImage> environment_maps_;
  std::map<std::pair<std::string_view, fs::path>, FillFiles> fill_files_;
};

scene::Scene read_scene_json(const fs::path& path, const Folder& folder) {
  const std::string text = decode_text(read_file(path, limits::scene_file_bytes));
  try {
    const nlohmann::json document = parse_json(without_trailing_commas(text));
    return read_scene(JsonReader(document), folder);
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

scene::Scene read_one_object(const nlohmann::json& object, const Folder& folder,
                             const AddMaps& add_maps = {}) {
  const nlohmann::json root{{"objects", {object}}};
  try {
    return SceneLoader(folder, true, add_maps).load(JsonReader(root));
  } catch (const Error& error) {
    // The user wrote no scene file, so the key's path would only puzzle them.
    const std::string_view message = error.what();
    throw Error(
        "{}", message.starts_with("objects[0]") ? message.substr(message.find(' ') + 1) : message);
  }
}

}  // namespace

scene::Scene read_scene(const JsonReader& root, const Folder& folder) {
  return SceneLoader(folder, false).load(root);
}

scene::Scene read_scene(const fs::path& path, Folder::Reach reach) {
  const Folder folder(path.parent_path(), reach);
  scene::Scene scene = extension_of(path) == ".json"
                           ? read_scene_json(path, folder)
                           : scene_around({{"mesh", path.filename()}}, folder);
  scene.name = path.stem().string();
  scene.sources.push_back(path);
  return scene;
}

scene::Scene scene_around(nlohmann::json object, const Folder& folder, const AddMaps& add_maps) {
  if (!object.contains("displacement")) object["displacement"] = nlohmann::json::object();
  scene::Scene scene = read_one_object(object, folder, add_maps);
  scene::Object& made = scene.objects.front();
  scene.name = made.name;
  scene::Displacement& displacement = made.displacement.value();
  if (!object["displacement"].contains("map") && is_flat(displacement))
    displacement.scale =
        static_cast<float>(bare_mesh_scale * scene::bounding_sphere(*made.mesh).radius);
  for (int slot = 0; slot < made.slot_count(); ++slot) {
    scene::Material& material = made.material_at(slot);
    if (!material.is_models_own && !material.color_map) material.color = clay_color;
  }
  return scene;
}

std::shared_ptr<const scene::Mesh> read_base_mesh(const nlohmann::json& object,
                                                  const Folder& folder, Warnings& warnings) {
  const scene::Scene scene = read_one_object(object, folder);
  warnings.insert(warnings.end(), scene.warnings.begin(), scene.warnings.end());
  const auto mesh = std::make_shared<scene::Mesh>(*scene.objects.front().mesh);
  mesh->slots.clear();
  return mesh;
}

void make_sculptable(scene::Object& object, int resolution) {
  object.displacement = flat(resolution, 0.5F);
  object.displacement->scale =
      static_cast<float>(bare_mesh_scale * scene::bounding_sphere(*object.mesh).radius);
  if (!object.mesh->has_uvs && object.mesh->atlas.empty())
    object.mesh = std::make_shared<scene::Mesh>(geometry::with_atlas(*object.mesh));
}

}  // namespace burin::formats
