#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "base/limits.hpp"
#include "renderer/scene/base_json.hpp"
#include "renderer/scene/fill_json.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/store/manifest.hpp"
#include "server/store/packing.hpp"

namespace burin::store {
namespace {

using scene::HeightMap;

constexpr std::int64_t any_blob = std::int64_t{1} << 52U;
constexpr int any_id = 1 << 30;
/// Wider than any range that settings can have, and narrow enough for a float.
constexpr double any_float = 1e37;

template <typename Value>
bool is_finite(std::span<const Value> values) {
  const std::span floats(reinterpret_cast<const float*>(values.data()),
                         values.size_bytes() / sizeof(float));
  return std::ranges::all_of(floats, [](float value) { return std::isfinite(value); });
}

void require(bool is_sound, const JsonReader& json, std::string_view fault) {
  if (!is_sound) throw Error("{} {}", json.path(), fault);
}

glm::ivec2 read_size(const JsonReader& json, int longest) {
  const glm::ivec2 size(json["width"].integer(1, longest), json["height"].integer(1, longest));
  require(1.0 * size.x * size.y <= limits::udim_texels, json, "is too large");
  return size;
}

glm::ivec2 read_udims(const JsonReader& json) {
  const std::vector<JsonReader> counts = json.items(2);
  require(counts.size() == 2, json, "needs two numbers");
  return {counts[0].integer(1, 10), counts[1].integer(1, (limits::last_udim - 1000) / 10)};
}

/// In format 1 an object has one coat of paint, over all its layers.
void move_paint_to_layer(sculpt::SculptObject& sculpted, int& next_id) {
  scene::Overlays paint;
  for (int channel = 0; channel < scene::overlay::count; ++channel) {
    if (!sculpt::is_objects_own(channel))
      std::swap(paint[channel], sculpted.object.overlays[channel]);
  }
  if (paint != scene::Overlays{})
    sculpted.layers.push_back(
        {.id = next_id++, .name = "Paint", .values = sculpted.blank_map(), .paint = paint});
}

class ManifestReader {
 public:
  explicit ManifestReader(GetBlob get) : get_(std::move(get)) {}

  sculpt::Document document(const JsonReader& json) {
    sculpt::Document result{.name = json["name"].name(),
                            .next_id = static_cast<int>(json["next_id"].integer(1, any_id))};
    next_id_ = result.next_id;
    ids_.clear();
    scene::patch(result.camera, json["camera"], ignored_);
    scene::patch(result.environment, json["environment"], ignored_);
    scene::patch(result.render, json["render"], ignored_);
    result.environment.map = image(json["environment_map"], float_images_);
    if (const auto& sky = result.environment.map) {
      const auto is_light = [](glm::vec4 pixel) {
        return std::min({pixel.r, pixel.g, pixel.b}) >= 0 && is_finite<float>({&pixel.r, 3});
      };
      require(std::ranges::all_of(sky->pixels, is_light), json["environment_map"],
              "has values that are no light");
    }
    for (const JsonReader& light : json["lights"].items(limits::scene_lights))
      result.lights.push_back(scene::read_light(light, ignored_));
    for (const JsonReader& warning : json["warnings"].items(limits::warnings))
      result.warnings.push_back(warning.text());
    for (const JsonReader& stamp : json["stamps"].items(limits::stamps))
      result.stamps.emplace(
          stamp["name"].name(),
          sculpt::StampImage{tiles(stamp["tiles"], read_size(stamp, limits::stamp_side_texels)),
                             color_texture(stamp["colors"])});
    std::set<std::string> names;
    for (const JsonReader& object : json["objects"].items(limits::scene_objects)) {
      result.objects.push_back(sculpted(object));
      require(names.insert(result.objects.back().object.name).second, object, "has another's name");
    }
    require(!result.objects.empty(), json["objects"], "is empty");
    for (sculpt::SculptObject& object : result.objects) move_paint_to_layer(object, result.next_id);
    return result;
  }

 private:
  /// What several objects shared comes with the same blobs, and is shared again.
  template <typename Thing>
  using Shared = std::map<std::string, std::shared_ptr<const Thing>>;

  int id(const JsonReader& json) {
    const auto value = static_cast<int>(json["id"].integer(0, next_id_ - 1));
    require(ids_.insert(value).second, json, "has another's id");
    return value;
  }

  template <typename Value>
  std::vector<Value> array(const JsonReader& json, std::size_t at_most) const {
    std::vector<Value> values;
    std::size_t size = 0;
    for (const JsonReader& blob : json.items(at_most * sizeof(Value) / blob_bytes + 1)) {
      const std::string bytes = unpack_array(get_(blob.integer(0, any_blob)), blob_bytes);
      claim_memory(bytes.size());
      values.resize((size + bytes.size() + sizeof(Value) - 1) / sizeof(Value));
      std::ranges::copy(bytes, reinterpret_cast<char*>(values.data()) + size);
      size += bytes.size();
    }
    require(size == values.size() * sizeof(Value) && values.size() <= at_most, json,
            "has the wrong size");
    values.shrink_to_fit();
    return values;
  }

  template <typename Pixel>
  std::shared_ptr<const scene::Image<Pixel>> image(const JsonReader& json,
                                                   Shared<scene::Image<Pixel>>& known) const {
    if (!json) return nullptr;
    auto& shared = known[json.dump()];
    if (!shared) shared = std::make_shared<scene::Image<Pixel>>(pixels<Pixel>(json));
    return shared;
  }

  template <typename Pixel>
  scene::Image<Pixel> pixels(const JsonReader& json) const {
    const glm::ivec2 size = read_size(json, limits::udim_side_texels);
    scene::Image<Pixel> picture;
    picture.width = size.x;
    picture.height = size.y;
    picture.pixels = array<Pixel>(json["pixels"], picture.bounds().area());
    require(picture.pixels.size() == picture.bounds().area(), json, "lacks pixels");
    return picture;
  }

  std::shared_ptr<const scene::ColorTexture> color_texture(const JsonReader& json) {
    if (!json) return nullptr;
    auto& shared = color_textures_[json.dump()];
    if (!shared) shared = std::make_shared<scene::ColorTexture>(pixels<glm::u8vec4>(json));
    return shared;
  }

  std::shared_ptr<const scene::GreyTexture> grey_texture(const JsonReader& json) {
    if (!json) return nullptr;
    auto& shared = grey_textures_[json.dump()];
    if (!shared)
      shared = std::make_shared<scene::GreyTexture>(pixels<std::uint16_t>(json),
                                                    json["low"].number(-any_float, any_float),
                                                    json["high"].number(-any_float, any_float));
    return shared;
  }

  HeightMap::TilePointer tile(BlobId blob, const JsonReader& json) {
    HeightMap::TilePointer& shared = tiles_[blob];
    if (shared) return shared;
    const std::string bytes = unpack_array(get_(blob), sizeof(HeightMap::Tile));
    require(bytes.size() == sizeof(HeightMap::Tile), json, "has a tile of the wrong size");
    const auto values = HeightMap::new_tile();
    std::memcpy(values->data(), bytes.data(), bytes.size());
    require(is_finite<float>(*values), json, "has values that are not numbers");
    return shared = values;
  }

  HeightMap tiles(const JsonReader& json, glm::ivec2 size) {
    const int count =
        divide_up(size.x, HeightMap::tile_side) * divide_up(size.y, HeightMap::tile_side);
    const std::vector<JsonReader> runs = json.items(std::size_t{2} * count);
    std::vector<HeightMap::TilePointer> all;
    BlobId blob = 0;
    for (std::size_t i = 0; i + 1 < runs.size(); i += 2) {
      const std::int64_t step = runs[i].integer(-any_blob, any_blob);
      for (auto left = runs[i + 1].integer(1, count - std::ssize(all)); left > 0; --left)
        all.push_back(tile(blob += step, json));
    }
    require(std::ssize(all) == count, json, "lacks tiles");
    return {size.x, size.y, all};
  }

  std::shared_ptr<const scene::Cage> cage(const JsonReader& json) const {
    if (!json) return nullptr;
    const auto made = std::make_shared<scene::Cage>();
    made->vertices = array<scene::Vertex>(json["vertices"], 3 * limits::mesh_triangles);
    made->sizes = array<std::uint32_t>(json["sizes"], limits::mesh_triangles);
    made->corners = array<std::uint32_t>(json["corners"], 3 * limits::mesh_triangles);
    made->slots = array<std::uint8_t>(json["slots"], made->sizes.size());
    made->has_uvs = json["has_uvs"].boolean();
    require(!made->corners.empty() && std::ranges::max(made->corners) < made->vertices.size() &&
                std::accumulate(made->sizes.begin(), made->sizes.end(), std::size_t{0}) ==
                    made->corners.size() &&
                is_finite<scene::Vertex>(made->vertices),
            json, "has broken polygons");
    return made;
  }

  std::shared_ptr<const scene::Mesh> mesh(const JsonReader& json) {
    auto& shared = meshes_[json.dump()];
    if (shared) return shared;
    const auto [x, y, z] = json["origin"].triple(-1e300, 1e300);
    const auto made = std::make_shared<scene::Mesh>();
    made->vertices = array<scene::Vertex>(json["vertices"], 3 * limits::mesh_triangles);
    made->triangles = array<glm::uvec3>(json["triangles"], limits::mesh_triangles);
    made->atlas = array<glm::vec2>(json["atlas"], made->vertices.size());
    made->slots = array<std::uint8_t>(json["slots"], made->triangles.size());
    made->has_uvs = json["has_uvs"].boolean();
    made->origin = {x, y, z};
    made->crease_angle = scene::read_crease_angle(json);
    made->cage = cage(json["cage"]);
    const auto has_vertices = [&](glm::uvec3 corners) {
      return std::max({corners.x, corners.y, corners.z}) < made->vertices.size();
    };
    require(!made->triangles.empty() && std::ranges::all_of(made->triangles, has_vertices), json,
            "has broken triangles");
    require(is_finite<scene::Vertex>(made->vertices) && is_finite<glm::vec2>(made->atlas), json,
            "has values that are not numbers");
    require((made->atlas.empty() || made->atlas.size() == made->vertices.size()) &&
                (made->slots.empty() || made->slots.size() == made->triangles.size()),
            json, "has lists of different lengths");
    return shared = made;
  }

  scene::Material material(const JsonReader& json) {
    scene::Material result{.udims = read_udims(json["udims"]),
                           .is_models_own = json["is_models_own"].boolean(),
                           .name = json["name"] ? json["name"].name() : ""};
    for (const scene::MaterialMapKind& kind : scene::material_maps)
      result.*kind.map = image(json[kind.key], color_images_);
    scene::patch(result, json["settings"], ignored_);
    require(!result.cutout || result.color_map, json, "is cut out by no map");
    return result;
  }

  scene::Overlays overlays(const JsonReader& json, glm::ivec2 size) {
    scene::Overlays result;
    for (std::size_t channel = 0; channel < overlay_keys.size(); ++channel) {
      if (const JsonReader values = json[overlay_keys[channel]])
        result[channel] = tiles(values, size);
    }
    return result;
  }

  scene::Fill fill(const JsonReader& json) {
    const auto label = [&](const char* key) { return json[key] ? json[key].text() : ""; };
    scene::Fill result{.maps = {.color = color_texture(json["maps"]["color"])},
                       .pattern = label("pattern"),
                       .text = label("text"),
                       .font = label("font")};
    for (const scene::GreyFillMap& map : scene::grey_fill_maps)
      result.maps.*map.texture = grey_texture(json["maps"][map.key]);
    scene::patch(result, json);
    return result;
  }

  sculpt::Layer layer(const JsonReader& json, glm::ivec2 size, const scene::Mesh& base) {
    sculpt::Layer result{
        .id = id(json),
        .name = json["name"].name(),
        .strength = static_cast<float>(
            json["strength"].number(-limits::layer_strength, limits::layer_strength)),
        .visible = json["visible"].boolean(),
        .values = json["fill"]
                      ? blanks_.try_emplace({size.x, size.y}, size.x, size.y, 0.0F).first->second
                      : tiles(json["tiles"], size),
        .paint = overlays(json, size)};
    const auto find_image = [&](const JsonReader& settings, scene::Mask& mask) {
      mask.image_name = settings["image"].name();
      mask.image = grey_texture(settings["map"]);
      require(mask.image != nullptr, settings, "has no image");
    };
    scene::patch(result.compositing, json, base, find_image, ignored_);
    if (json["fill"]) result.fill = fill(json["fill"]);
    return result;
  }

  void read_maps(const JsonReader& json, sculpt::SculptObject& sculpted) {
    const glm::ivec2 size = read_size(json, limits::udim_side_texels);
    sculpted.udims = read_udims(json["udims"]);
    require(size % sculpted.udims == glm::ivec2(0), json, "is no whole number of UDIM tiles");
    sculpted.scale = static_cast<float>(json["scale"].number(-any_float, any_float));
    sculpted.midlevel = static_cast<float>(json["midlevel"].number(-any_float, any_float));
    sculpted.overlapping_uvs = json["overlapping_uvs"].boolean();
    // The paint of format 1 may have come on top of a full list.
    for (const JsonReader& each : json["layers"].items(limits::object_layers + 1))
      sculpted.layers.push_back(layer(each, size, *sculpted.object.mesh));
    require(!sculpted.layers.empty() && !sculpted.layers[0].fill, json, "has no bottom layer");
    sculpted.object.overlays = overlays(json, size);
  }

  sculpt::SculptObject sculpted(const JsonReader& json) {
    sculpt::SculptObject result{.id = id(json)};
    scene::Object& object = result.object;
    object.name = json["name"].name();
    object.mesh = mesh(json["mesh"]);
    object.flip_v = json["flip_v"].boolean();
    scene::patch_base(object, json);
    scene::patch(object.transform, json["transform"], ignored_);
    const std::vector<JsonReader> materials = json["materials"].items(limits::object_materials);
    const std::vector<std::uint8_t>& slots = object.mesh->slots;
    require(materials.size() > (slots.empty() ? 0 : std::ranges::max(slots)), json,
            "lacks materials");
    object.more_materials.resize(materials.size() - 1);
    for (int slot = 0; slot < object.slot_count(); ++slot)
      object.material_at(slot) = material(materials[slot]);
    if (json["map"]) read_maps(json["map"], result);
    return result;
  }

  GetBlob get_;
  Warnings ignored_;
  int next_id_ = 0;
  std::set<int> ids_;
  std::map<BlobId, HeightMap::TilePointer> tiles_;
  std::map<std::pair<int, int>, HeightMap> blanks_;  ///< For fills, by their size.
  Shared<scene::Mesh> meshes_;
  Shared<scene::ColorImage> color_images_;
  Shared<scene::FloatImage> float_images_;
  Shared<scene::ColorTexture> color_textures_;
  Shared<scene::GreyTexture> grey_textures_;
};

}  // namespace

std::function<sculpt::Document(std::string_view)> manifest_reader(GetBlob get) {
  return [reader = std::make_shared<ManifestReader>(std::move(get))](std::string_view text) {
    const nlohmann::json manifest = parse_json(text);
    return reader->document(JsonReader(manifest));
  };
}

sculpt::Document read_manifest(std::string_view text, const GetBlob& get) {
  return manifest_reader(get)(text);
}

}  // namespace burin::store
