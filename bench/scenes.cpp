// Scenes as files: generated ones for Burin, and any scene for Cycles.
#include <glm/glm.hpp>

#include "bench/probes.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/tracer/still.hpp"
#include "tests/support/files.hpp"
#include "tests/support/shapes.hpp"
#include "tests/support/tessellation.hpp"

namespace burin::bench {
namespace {

using nlohmann::json;

constexpr int compared_samples = 64;

json triple(glm::dvec3 value) {
  return {value.x, value.y, value.z};
}

template <typename Value>
void write_array(const std::string& path, const std::vector<Value>& values) {
  formats::write_file(
      path, {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
}

/// The side of a texel on the base mesh, on average, in world units.
double texel_size(const scene::Object& object, const support::Tessellation& base) {
  double area = 0;
  for (const glm::uvec3& triangle : base.triangles) {
    const glm::vec3 corner = base.positions[triangle.x];
    area += glm::length(glm::cross(base.positions[triangle.y] - corner,
                                   base.positions[triangle.z] - corner)) /
            2;
  }
  return std::sqrt(area / covered_texels(object));
}

json export_object(const scene::Object& object, const std::string& stem, bool tessellated) {
  scene::Object source = object;
  if (!tessellated) source.displacement.reset();
  const support::Tessellation mesh = support::tessellate(source, support::cuts_for(object, 2e6));
  write_array(stem + ".positions", mesh.positions);
  write_array(stem + ".uvs", mesh.uvs);
  write_array(stem + ".triangles", mesh.triangles);

  const scene::Material& material = object.material;
  json entry{{"stem", stem},
             {"color", triple(material.color)},
             {"has_color_map", material.color_map != nullptr},
             {"roughness", material.roughness},
             {"metallic", material.metallic},
             {"specular", material.specular},
             {"transmission", material.transmission},
             {"ior", material.ior},
             {"absorption", triple(material.absorption)}};
  if (material.color_map) formats::write_picture(stem + ".color.png", *material.color_map, false);
  if (object.displacement && !tessellated) {
    const auto heights =
        formats::export_heights(*object.displacement, formats::SampleType::u16, false);
    formats::write_file(stem + ".height.png", formats::encode_png(heights.raster));
    const glm::dvec3 stretch = glm::abs(object.transform.scale);
    entry["displacement"] = {
        {"scale", heights.scale * std::cbrt(stretch.x * stretch.y * stretch.z)},
        {"midlevel", heights.midlevel},
        {"texel_size", texel_size(object, mesh)}};
  }
  return entry;
}

}  // namespace

json export_scene(scene::Scene scene, const std::string& folder, bool tessellated) {
  if (tessellated) {
    // The two renderers' glossy models differ by design; Lambert and smooth glass do not.
    for (scene::Object& object : scene.objects) object.material.specular = 0;
    scene.render.clamp = 0;
    const tracer::StillRequest request{.view = {.camera = scene.camera,
                                                .width = side,
                                                .height = side,
                                                .bounces = scene.render.bounces},
                                       .region = {0, 0, side, side},
                                       .samples = compared_samples};
    formats::write_picture(
        folder + "/burin.exr",
        tracer::render_still({}, {scene, geometry::Method::exact}, request).linear, false);
  }
  json description{{"side", side},
                   {"samples", compared_samples},
                   {"bounces", scene.render.bounces},
                   {"position", triple(scene.camera.position)},
                   {"target", triple(scene.camera.target)},
                   {"up", triple(scene.camera.up)},
                   {"fov", scene.camera.fov},
                   {"environment", triple(scene.environment.tint())},
                   {"suns", json::array()}};
  if (const auto sky = scene.environment.image())
    formats::write_picture(folder + "/environment.exr", *sky, false);
  for (const scene::Light& light : scene.lights) {
    if (light.type != scene::LightType::sun) throw Error("only suns are passed on to Cycles");
    description["suns"].push_back({{"direction", triple(light.direction)},
                                   {"color", triple(light.color)},
                                   {"intensity", light.intensity},
                                   {"angle", light.angle}});
  }
  for (std::size_t i = 0; i < scene.objects.size(); ++i) {
    description["objects"].push_back(
        export_object(scene.objects[i], fmt::format("{}/{}", folder, i), tessellated));
  }
  formats::write_file(folder + "/scene.json", description.dump());
  return description;
}

std::string write_ball(const std::string& path, int divisions) {
  formats::write_file(path, support::to_obj(examples::cube_sphere(divisions)));
  return path;
}

std::string write_tube(const std::string& folder) {
  const scene::Scene tube = support::coiled_tube();
  const auto heights = formats::export_heights(
      tube.objects[0].displacement.value_or(support::level(1, 0)), formats::SampleType::u16, false);
  formats::write_file(folder + "/tube.obj", support::to_obj(*tube.objects[0].mesh));
  formats::write_file(folder + "/tube.png", formats::encode_png(heights.raster));
  const json object{
      {"mesh", "tube.obj"},
      {"displacement",
       {{"map", "tube.png"}, {"scale", heights.scale}, {"midlevel", heights.midlevel}}}};
  const json camera{{"position", triple(tube.camera.position)},
                    {"target", triple(tube.camera.target)},
                    {"fov", tube.camera.fov}};
  formats::write_file(folder + "/tube.json",
                      json{{"camera", camera}, {"objects", {object}}}.dump());
  return folder + "/tube.json";
}

json generate_scenes(const std::string& folder) {
  // Every map has the same slopes, and every camera but the wide one shows a texel at the same
  // size.
  constexpr int pattern_side = 1024;
  const scene::HeightMap pattern = support::bumps(pattern_side / 2, 1).map;
  for (const int divisions : {41, 130})
    write_ball(fmt::format("{}/ball-{}.obj", folder, divisions), divisions);
  json names;
  for (const auto& [name, divisions, texels] : {std::tuple{"base", 41, 1024},
                                                {"triangles", 130, 1024},
                                                {"texels", 41, 3238},
                                                {"4096", 41, 4096},
                                                {"wide", 41, 4096},
                                                {"8192", 41, 8192}}) {
    formats::Raster raster(texels, texels, 1, formats::SampleType::u16);
    for (int y = 0; y < texels; ++y) {
      for (int x = 0; x < texels; ++x)
        raster.set(x, y, 0, pattern.at(x % pattern.width(), y % pattern.height()));
    }
    formats::write_file(fmt::format("{}/{}.png", folder, texels), formats::encode_png(raster));
    const double zoom =
        name == std::string("wide") ? 0.6 : static_cast<double>(texels) / pattern_side;
    const json object{
        {"mesh", fmt::format("ball-{}.obj", divisions)},
        {"displacement", {{"map", fmt::format("{}.png", texels)}, {"scale", 0.05 / zoom}}}};
    names[name] = fmt::format("{}/ball-{}.json", folder, name);
    const json scene{
        {"camera", {{"position", {0.4, 0.3, 6}}, {"target", {0, 0, 0}}, {"fov", 12 / zoom}}},
        {"objects", {object}}};
    formats::write_file(names[name].get<std::string>(), scene.dump());
  }
  return names;
}

}  // namespace burin::bench
