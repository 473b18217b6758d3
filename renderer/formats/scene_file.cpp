#include "renderer/formats/scene_file.hpp"

#include <algorithm>
#include <future>
#include <glm/geometric.hpp>
#include <map>
#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_file.hpp"
#include "renderer/scene/scene_json.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

constexpr int scene_version = 1;
constexpr int default_resolution = 2048;
/// The default displacement scale, as a share of the mesh's radius.
constexpr double default_scale = 0.1;
/// For a bare mesh the map starts flat, so its range is made wide enough for bold strokes.
constexpr double bare_mesh_scale = 0.5;

template <typename Asset>
using Cache = std::map<fs::path, std::shared_future<std::shared_ptr<const Asset>>>;

scene::Displacement flat(int side, float midlevel) {
  return {.map = scene::HeightMap(side, side, midlevel), .midlevel = midlevel};
}

void drop_displacement_without_uvs(scene::Object& object, Warnings& warnings) {
  if (!object.displacement || object.mesh->has_uvs) return;
  object.displacement.reset();
  warnings.push_back(fmt::format(
      "{} has no UVs, so it cannot be displaced or sculpted; unwrap it and export it again",
      object.name));
}

/// Builds a scene from its JSON, reading each file once however many objects use it.
class SceneLoader {
 public:
  explicit SceneLoader(fs::path folder) : folder_(std::move(folder)) {}

  scene::Scene load(const JsonReader& root) {
    if (root["version"] && root["version"].integer(1, 1'000'000) > scene_version) {
      throw Error("version {} is newer than this Burin, which reads version {}; upgrade Burin",
                  root["version"].integer(1, 1'000'000), scene_version);
    }
    Warnings& warnings = scene_.warnings;
    root.expect_keys({"version", "camera", "objects", "lights", "environment", "render"}, warnings);
    scene_.render = scene::read_render_settings(root["render"], warnings);
    if (root["lights"]) {
      for (const JsonReader& light : root["lights"].items(limits::scene_lights)) {
        scene_.lights.push_back(scene::read_light(light, warnings));
      }
    }
    if (root["environment"])
      scene_.environment = scene::read_environment(root["environment"], warnings);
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
  fs::path path_of(const JsonReader& key) {
    std::string name = key.text();
    if (std::ranges::any_of(name, [](unsigned char letter) { return letter < ' '; })) {
      key.refuse(R"(/ between folders: in JSON, \t, \n and the like are not letters)");
    }
    std::ranges::replace(name, '\\', '/');
    scene_.sources.push_back(folder_ / name);
    return folder_ / name;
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
    json.expect_keys({"name", "mesh", "flip_v", "transform", "displacement", "material"},
                     scene_.warnings);
    scene::Object object;
    object.transform = scene::read_transform(json["transform"], scene_.warnings);
    const JsonReader material = json["material"];
    object.material = scene::read_material(material, scene_.warnings);
    request(color_maps_, material["color_map"], read_color_map);
    request(scalar_maps_, material["roughness_map"], read_scalar_map);
    request(scalar_maps_, material["metallic_map"], read_scalar_map);
    if (!json["mesh"]) json["mesh"].refuse("the path of a mesh file");
    request(
        meshes_, json["mesh"],
        [this](const fs::path& path) { return read_mesh(path, scene_.warnings); },
        std::launch::deferred);
    object.mesh = collect(meshes_, json["mesh"]);
    object.name = name_for(json);
    if (json["flip_v"] && json["flip_v"].boolean()) {
      auto flipped = std::make_shared<scene::Mesh>(*object.mesh);
      for (scene::Vertex& vertex : flipped->vertices) vertex.uv.y = 1 - vertex.uv.y;
      object.mesh = flipped;
    }
    if (json["displacement"]) {
      object.displacement = load_displacement(json["displacement"], *object.mesh);
    }
    collect_maps(material, object.material);
    drop_displacement_without_uvs(object, scene_.warnings);
    return object;
  }

  std::string name_for(const JsonReader& json) {
    const auto is_taken = [&](const std::string& name) {
      return std::ranges::any_of(scene_.objects,
                                 [&](const scene::Object& other) { return other.name == name; });
    };
    if (const JsonReader given = json["name"]) {
      if (is_taken(given.text())) given.refuse("a name that no other object has");
      // Browsers take these out of a download's path.
      if (given.text() == "." || given.text() == "..") given.refuse("a name that is not just dots");
      if (given.text().size() > limits::name_bytes) {
        given.refuse(fmt::format("at most {} bytes", limits::name_bytes));
      }
      return given.text();
    }
    const std::string stem = path_of(json["mesh"]).stem().string();
    std::string name = stem;
    for (int copy = 2; is_taken(name); ++copy) name = fmt::format("{}-{}", stem, copy);
    return name;
  }

  void collect_maps(const JsonReader& json, scene::Material& material) {
    material.color_map = collect(color_maps_, json["color_map"]);
    material.roughness_map = collect(scalar_maps_, json["roughness_map"]);
    material.metallic_map = collect(scalar_maps_, json["metallic_map"]);
    material.cutout = material.cutout && material.color_map &&
                      std::ranges::any_of(material.color_map->pixels,
                                          [](glm::u8vec4 texel) { return texel.a < 128; });
  }

  scene::Displacement load_displacement(const JsonReader& json, const scene::Mesh& mesh) {
    json.expect_keys({"map", "resolution", "scale", "midlevel", "channel"}, scene_.warnings);
    const double scale = json["scale"]
                             ? json["scale"].number(-limits::coordinate, limits::coordinate)
                             : default_scale * scene::bounding_sphere(mesh).radius;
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
    return displacement;
  }

  fs::path folder_;
  scene::Scene scene_;
  Cache<scene::Mesh> meshes_;
  Cache<scene::ColorImage> color_maps_;
  Cache<scene::ColorImage> scalar_maps_;
  Cache<scene::FloatImage> environment_maps_;
};

scene::Scene scene_around_mesh(const fs::path& path) {
  scene::Scene scene;
  scene::Object object;
  object.name = path.stem().string();
  object.mesh = std::make_shared<scene::Mesh>(read_mesh(path, scene.warnings));
  const scene::Sphere bounds = scene::bounding_sphere(*object.mesh);
  object.displacement = flat(default_resolution, 0.5F);
  object.displacement->scale = static_cast<float>(bare_mesh_scale * bounds.radius);
  object.material.color = {0.55F, 0.47F, 0.4F};
  drop_displacement_without_uvs(object, scene.warnings);
  scene.objects.push_back(std::move(object));
  scene.camera = scene::frame_sphere(bounds.centre, bounds.radius, scene.camera.fov);
  scene::add_default_lighting(scene);
  return scene;
}

scene::Scene read_scene_json(const fs::path& path) {
  const std::string text = decode_text(read_file(path, limits::scene_file_bytes));
  try {
    const nlohmann::json document = parse_json(text);
    return SceneLoader(path.parent_path()).load(JsonReader(document));
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

}  // namespace

scene::Scene read_scene(const fs::path& path) {
  scene::Scene scene =
      extension_of(path) == ".json" ? read_scene_json(path) : scene_around_mesh(path);
  scene.name = path.stem().string();
  scene.sources.push_back(path);
  return scene;
}

}  // namespace burin::formats
