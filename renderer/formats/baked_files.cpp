#include "renderer/formats/baked_files.hpp"

#include <nlohmann/json.hpp>

#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_export.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/scene/base_json.hpp"
#include "renderer/scene/scene_json.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

constexpr auto baked_suffixes = std::to_array<std::string_view>(
    {"base.obj", "displacement.exr", "color.png", "roughness.png", "metallic.png", "misses.png"});

fs::path beside_scene(fs::path scene_file, std::string_view suffix) {
  return scene_file.replace_filename(fmt::format("{}_{}", scene_file.stem().string(), suffix));
}

}  // namespace

baking::DenseMesh to_dense_mesh(Model model, const fs::path& path) {
  scene::Object object{.name = as_name(path.stem().string()),
                       .mesh = std::make_shared<scene::Mesh>(std::move(model.mesh)),
                       .material = {.color = clay_color},
                       .up = model.up,
                       .unit = model.unit};
  if (!model.materials.empty()) {
    object.material = model.materials.front();
    object.more_materials.assign(model.materials.begin() + 1, model.materials.end());
  }
  return {std::move(object), std::move(model.colors)};
}

std::vector<fs::path> baked_paths(const fs::path& scene_file) {
  std::vector<fs::path> paths{scene_file};
  for (const std::string_view suffix : baked_suffixes)
    paths.push_back(beside_scene(scene_file, suffix));
  return paths;
}

fs::path misses_path(const fs::path& scene_file) {
  return beside_scene(scene_file, baked_suffixes.back());
}

void write_baked(const baking::Baked& baked, const fs::path& scene_file) {
  const scene::Object& object = baked.object;
  const scene::Displacement& displacement = object.displacement.value();
  const auto write = [&](std::string_view suffix, const std::string& bytes) {
    write_file(beside_scene(scene_file, suffix), bytes);
    return beside_scene(scene_file, suffix).filename().string();
  };
  nlohmann::json entry{
      {"name", object.name},
      {"mesh", write("base.obj", export_base(object, mesh_format("obj").value()))},
      {"displacement",
       {{"map", write("displacement.exr",
                      encode_exr(export_heights(displacement, SampleType::f32, false).raster))},
        {"scale", scene::as_json(displacement.scale)},
        {"midlevel", scene::as_json(displacement.midlevel)}}},
      {"material", scene::as_json(object.material)}};
  const nlohmann::json base = scene::base_as_json(object);
  if (object.up != scene::UpAxis::y) entry["up"] = base["up"];
  if (object.unit) entry["unit"] = base["unit"];
  if (const auto& colors = object.material.color_map)
    entry["material"]["color_map"] =
        write("color.png", encode_picture(*colors, PictureFormat::png, false));
  const auto write_scalar = [&](const char* key, std::string_view suffix,
                                float geometry::Look::*value) {
    const scene::ColorImage image = geometry::bake_look(object, [&](const geometry::Look& look) {
      return glm::u8vec4(glm::u8vec3(scene::to_byte(look.*value)), 255);
    });
    entry["material"][key] = write(suffix, encode_picture(image, PictureFormat::png, false));
  };
  if (object.material.roughness_map)
    write_scalar("roughness_map", "roughness.png", &geometry::Look::roughness);
  if (object.material.metallic_map)
    write_scalar("metallic_map", "metallic.png", &geometry::Look::metallic);
  write(baked_suffixes.back(),
        encode_png(export_heights({.map = baked.error.misses}, SampleType::u8, false).raster));
  const nlohmann::json root{{"version", 1}, {"objects", nlohmann::json::array({entry})}};
  write_file(scene_file, root.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
}

}  // namespace burin::formats
