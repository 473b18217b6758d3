#include "renderer/scene/fill_json.hpp"

#include <glm/geometric.hpp>
#include <limits>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/scene/scene_json.hpp"

namespace burin::scene {
namespace {

/// The defaults of masks, in radii of the mesh.
constexpr double curvature_radii = 0.02;
constexpr double occlusion_radii = 0.08;
constexpr double noise_radii = 0.25;
/// Even a deep joint sees half of the sky.
constexpr glm::vec2 occlusion_levels{0.05F, 0.5F};

void read_float(const JsonReader& json, double low, double high, float& value) {
  if (json) value = static_cast<float>(json.number(low, high));
}

void read_size(const JsonReader& json, float& size) {
  // A little lower, since the least size as a float must read back.
  if (json && json.positive(limits::coordinate) < 0.999 * limits::least_fill_size)
    json.refuse(fmt::format("at least {:g}", limits::least_fill_size));
  read_float(json, 0, limits::coordinate, size);
}

glm::dvec2 read_pair(const JsonReader& json, double low, double high) {
  const std::vector<JsonReader> both = json.items(2);
  if (both.size() != 2) json.refuse("two numbers");
  return {both[0].number(low, high), both[1].number(low, high)};
}

glm::dvec3 read_triple(const JsonReader& json, double low, double high) {
  const auto [x, y, z] = json.triple(low, high);
  return {x, y, z};
}

void read_facing(const JsonReader& json, glm::vec3& direction) {
  if (!json) return;
  direction = read_triple(json, -limits::coordinate, limits::coordinate);
  if (!(glm::length(direction) > 1e-15F)) json.refuse("a direction that is not zero");
}

std::vector<std::string_view> keys_of(MaskType type) {
  switch (type) {
    case MaskType::facing:
      return {"direction", "angle", "fade"};
    case MaskType::altitude:
      return {"axis", "range"};
    case MaskType::noise:
      return {"size", "seed"};
    case MaskType::image:
      return {"image", "map"};
    default:
      return {"radius"};
  }
}

void read_own_keys(const JsonReader& json, const Mesh& mesh, Mask& mask) {
  if (mask.reads_surface() || mask.type == MaskType::noise) {
    const bool is_noise = mask.type == MaskType::noise;
    const double radii = is_noise                           ? noise_radii
                         : mask.type == MaskType::occlusion ? occlusion_radii
                                                            : curvature_radii;
    const JsonReader size = json[is_noise ? "size" : "radius"];
    if (!size) mask.size = usual_size(radii * bounding_sphere(mesh).radius);
    read_size(size, mask.size);
    if (is_noise && json["seed"])
      mask.seed = static_cast<int>(json["seed"].integer(0, std::numeric_limits<int>::max()));
  } else if (mask.type == MaskType::facing) {
    read_facing(json["direction"], mask.direction);
    read_float(json["angle"], 0, 180, mask.angle);
    read_float(json["fade"], 0, 180, mask.fade);
  } else if (mask.type == MaskType::altitude) {
    if (json["axis"]) mask.axis = static_cast<int>(json["axis"].choice(axis_names));
    if (json["range"]) {
      mask.range = read_pair(json["range"], -limits::coordinate, limits::coordinate);
    } else {
      const auto [low, high] = bounding_box(mesh);
      mask.range = glm::clamp(glm::dvec2(low[mask.axis], high[mask.axis]), -limits::coordinate,
                              limits::coordinate);
    }
  }
}

Mask read_mask(const JsonReader& json, const Mesh& mesh, const FindMaskImage& find_image,
               Warnings& warnings) {
  Mask mask{.type = static_cast<MaskType>(json["type"].choice(mask_type_names))};
  std::vector<std::string_view> keys = keys_of(mask.type);
  keys.insert(keys.end(), {"type", "invert", "levels"});
  json.expect_keys(keys, warnings);
  if (json["invert"]) mask.invert = json["invert"].boolean();
  if (mask.type == MaskType::occlusion) mask.levels = occlusion_levels;
  if (json["levels"]) mask.levels = read_pair(json["levels"], 0, 1);
  if (!(mask.levels.x < mask.levels.y)) json["levels"].refuse("a low level and a higher one");
  read_own_keys(json, mesh, mask);
  if (mask.type == MaskType::image) find_image(json, mask);
  return mask;
}

nlohmann::json mask_as_json(const Mask& mask) {
  nlohmann::json all{{"radius", as_json(mask.size)},
                     {"size", as_json(mask.size)},
                     {"direction", as_json(mask.direction)},
                     {"angle", as_json(mask.angle)},
                     {"fade", as_json(mask.fade)},
                     {"axis", axis_names[mask.axis]},
                     {"range", {mask.range.x, mask.range.y}},
                     {"seed", mask.seed},
                     {"image", mask.image_name}};
  nlohmann::json json{{"type", mask_type_names[static_cast<int>(mask.type)]},
                      {"invert", mask.invert},
                      {"levels", {as_json(mask.levels.x), as_json(mask.levels.y)}}};
  for (const std::string_view key : keys_of(mask.type)) {
    if (all.contains(key)) json[key] = all[key];
  }
  return json;
}

}  // namespace

float usual_size(double length) {
  return static_cast<float>(
      std::clamp(nlohmann::json::parse(fmt::format("{:.2g}", std::min(length, limits::coordinate)))
                     .get<double>(),
                 limits::least_fill_size, limits::coordinate));
}

void patch(Fill& fill, const JsonReader& json) {
  if (json["projection"])
    fill.projection = static_cast<FillProjection>(json["projection"].choice(fill_projection_names));
  if (json["axis"]) fill.axis = static_cast<int>(json["axis"].choice(axis_names));
  read_size(json["size"], fill.size);
  read_float(json["rotation"], -limits::rotation_degrees, limits::rotation_degrees, fill.rotation);
  if (json["offset"]) fill.offset = read_pair(json["offset"], -1e6, 1e6);
  read_float(json["depth"], -limits::coordinate, limits::coordinate, fill.depth);
  read_float(json["midlevel"], -1e6, 1e6, fill.midlevel);
  if (json["color"]) fill.color = read_triple(json["color"], 0, 1);
  read_float(json["roughness"], 0, 1, fill.roughness);
  read_float(json["metallic"], 0, 1, fill.metallic);
  if (json["own_colors"]) fill.own_colors = json["own_colors"].boolean();
  if (json["position"])
    fill.position = read_triple(json["position"], -limits::coordinate, limits::coordinate);
  read_facing(json["direction"], fill.direction);

  for (int channel = layer_channel::color; channel < layer_channel::count; ++channel)
    fill.channels[channel] |= static_cast<bool>(json[layer_channel_names[channel]]);
  if (!json["channels"]) return;
  fill.channels = {};
  for (const JsonReader& channel : json["channels"].items(layer_channel::count))
    fill.channels.at(channel.choice(layer_channel_names)) = true;
}

void patch(Compositing& compositing, const JsonReader& json, const Mesh& mesh,
           const FindMaskImage& find_image, Warnings& warnings) {
  read_float(json["opacity"], 0, 1, compositing.opacity);
  if (json["blend"])
    compositing.blend = static_cast<HeightBlend>(json["blend"].choice(height_blend_names));
  if (!json["masks"]) return;
  std::vector<Mask> masks;
  for (const JsonReader& mask : json["masks"].items(limits::layer_masks))
    masks.push_back(read_mask(mask, mesh, find_image, warnings));
  compositing.masks = std::move(masks);
}

nlohmann::json channels_as_json(const std::array<bool, layer_channel::count>& channels) {
  nlohmann::json names = nlohmann::json::array();
  for (std::size_t channel = 0; channel < channels.size(); ++channel) {
    if (channels[channel]) names.push_back(layer_channel_names[channel]);
  }
  return names;
}

nlohmann::json as_json(const Fill& fill) {
  nlohmann::json json{{"projection", fill_projection_names[static_cast<int>(fill.projection)]},
                      {"axis", axis_names[fill.axis]},
                      {"size", as_json(fill.size)},
                      {"rotation", as_json(fill.rotation)},
                      {"offset", {as_json(fill.offset.x), as_json(fill.offset.y)}},
                      {"depth", as_json(fill.depth)},
                      {"midlevel", as_json(fill.midlevel)},
                      {"channels", channels_as_json(fill.channels)},
                      {"color", as_json(fill.color)},
                      {"roughness", as_json(fill.roughness)},
                      {"metallic", as_json(fill.metallic)},
                      {"own_colors", fill.own_colors},
                      {"position", as_json(fill.position)},
                      {"direction", as_json(fill.direction)}};
  if (!fill.pattern.empty()) json["pattern"] = fill.pattern;
  if (!fill.text.empty()) json.update({{"text", fill.text}, {"font", fill.font}});
  return json;
}

nlohmann::json as_json(const Compositing& compositing) {
  nlohmann::json json{{"opacity", as_json(compositing.opacity)},
                      {"blend", height_blend_names[static_cast<int>(compositing.blend)]},
                      {"masks", nlohmann::json::array()}};
  for (const Mask& mask : compositing.masks) json["masks"].push_back(mask_as_json(mask));
  return json;
}

}  // namespace burin::scene
