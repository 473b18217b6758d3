#include "server/jobs/render_spec.hpp"

#include <glm/gtx/rotate_vector.hpp>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/scene/scene_json.hpp"

namespace burin::jobs {
namespace {

Rect read_region(const JsonReader& json) {
  const std::vector<JsonReader> parts = json.items(4);
  if (parts.size() != 4) json.refuse("x, y, width and height");
  const auto part = [&](int index) {
    return static_cast<int>(parts[index].integer(index < 2 ? 0 : 1, limits::image_side_pixels));
  };
  return {part(0), part(1), part(2), part(3)};
}

std::vector<tracer::Pass> read_passes(const JsonReader& json) {
  std::vector<tracer::Pass> passes;
  for (const JsonReader& name : json.items(pass_names.size())) {
    const auto pass = static_cast<tracer::Pass>(name.choice(pass_names));
    if (std::ranges::count(passes, pass) > 0) name.refuse("each pass once");
    passes.push_back(pass);
  }
  if (passes.empty()) json.refuse("at least one pass");
  return passes;
}

}  // namespace

RenderSpec RenderSpec::read(const JsonReader& json) {
  const auto whole = [&](const char* key, int low, int high) {
    return json[key] ? std::optional<int>(json[key].integer(low, high)) : std::nullopt;
  };
  const auto real = [&](const char* key, double low, double high) {
    return json[key] ? std::optional<float>(json[key].number(low, high)) : std::nullopt;
  };
  RenderSpec spec{
      .overrides = {.step = real("step", limits::min_step_texels, limits::max_step_texels),
                    .samples = whole("samples", 1, limits::samples),
                    .bounces = whole("bounces", 0, limits::bounces),
                    .exposure = real("exposure", -limits::exposure_stops, limits::exposure_stops)},
      .width = whole("width", 1, limits::image_side_pixels),
      .height = whole("height", 1, limits::image_side_pixels),
      .denoise = json["denoise"] && json["denoise"].boolean()};
  if (json["method"])
    spec.overrides.method = static_cast<geometry::Method>(json["method"].choice(method_names));
  if (json["region"]) spec.region = read_region(json["region"]);
  if (json["seed"]) spec.seed = static_cast<std::uint32_t>(json["seed"].integer(0, UINT32_MAX));
  if (json["passes"]) spec.passes = read_passes(json["passes"]);
  if (json["format"]) {
    spec.format =
        json["format"].text() == "jpeg" ? "jpg" : format_names[json["format"].choice(format_names)];
  }
  if (json["transparent"]) spec.transparent = json["transparent"].boolean();
  return spec;
}

nlohmann::json RenderSpec::describe() const {
  using nlohmann::json;
  const auto plain = [](const auto& value) { return value ? json(*value) : json(); };
  const auto real = [](std::optional<float> value) {
    return value ? scene::as_json(*value) : json();
  };
  json entry{
      {"width", plain(width)},
      {"height", plain(height)},
      {"samples", plain(overrides.samples)},
      {"bounces", plain(overrides.bounces)},
      {"step", real(overrides.step)},
      {"exposure", real(overrides.exposure)},
      {"transparent", plain(transparent)},
      {"seed", seed},
      {"method", method_names[static_cast<std::size_t>(overrides.method)]},
      {"denoise", denoise},
      {"region", region ? json{region->x, region->y, region->width, region->height} : json()},
      {"format", format}};
  for (const tracer::Pass pass : passes) entry["passes"].push_back(name_of(pass));
  return entry;
}

std::vector<std::string> RenderSpec::flags() const {
  const nlohmann::json values = describe();
  std::vector<std::string> words{"--method", values["method"], "--pass", ""};
  for (const tracer::Pass pass : passes)
    words.back() += fmt::format("{}{}", words.back().empty() ? "" : ",", name_of(pass));
  for (const std::string key : {"samples", "bounces", "step", "exposure", "seed"}) {
    // Without the beauty pass, samples would only repeat the same rays.
    if (!values[key].is_null() && (key != "samples" || has_beauty()))
      words.push_back(fmt::format("--{}={}", key, values[key].dump()));
  }
  if (width && height) words.push_back(fmt::format("--size={}x{}", *width, *height));
  if (region)
    words.push_back(
        fmt::format("--region={},{},{},{}", region->x, region->y, region->width, region->height));
  if (denoise) words.emplace_back("--denoise");
  if (transparent) words.emplace_back(*transparent ? "--transparent" : "--opaque");
  return words;
}

bool RenderSpec::has_beauty() const {
  return std::ranges::count(passes, tracer::Pass::beauty) > 0;
}

RenderSpec RenderSpec::completed(scene::RenderSettings settings) const {
  overrides.apply(settings, settings);
  const Rect whole{0, 0, width.value_or(settings.width), height.value_or(settings.height)};
  if (region && region->clipped(whole) != *region)
    throw Error("the region reaches beyond the {}x{} picture", whole.width, whole.height);
  RenderSpec spec = *this;
  spec.overrides = {overrides.method, settings.step, settings.samples, settings.bounces,
                    settings.exposure};
  spec.width = whole.width;
  spec.height = whole.height;
  spec.transparent = transparent.value_or(settings.transparent);
  return spec;
}

std::filesystem::path RenderSpec::file_for(const std::filesystem::path& output,
                                           std::optional<int> frame, tracer::Pass pass) const {
  std::string name = output.stem();
  if (frame) name += fmt::format("_{:04}", *frame);
  if (passes.size() > 1) name += fmt::format("_{}", name_of(pass));
  return output.parent_path() / (name + output.extension().string());
}

std::vector<scene::Camera> turntable(const scene::Camera& camera, int frames) {
  std::vector<scene::Camera> cameras(frames, camera);
  for (int frame = 1; frame < frames; ++frame) {
    cameras[frame].position = camera.target + glm::rotate(camera.position - camera.target,
                                                          glm::radians(360.0 * frame / frames),
                                                          glm::normalize(camera.up));
  }
  return cameras;
}

scene::Camera changed_camera(scene::Camera camera, const JsonReader& json) {
  json.require_keys(scene::camera_keys);
  Warnings none;
  scene::patch(camera, json, none);
  return camera;
}

std::vector<scene::Camera> read_cameras(const scene::Camera& camera, const JsonReader& list) {
  std::vector<scene::Camera> cameras;
  for (const JsonReader& json : list.items(limits::frames))
    cameras.push_back(changed_camera(camera, json));
  if (cameras.empty()) list.refuse("a list of at least one camera");
  return cameras;
}

}  // namespace burin::jobs
