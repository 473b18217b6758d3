#include <spdlog/spdlog.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "base/stopwatch.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/tracer/still.hpp"
#include "server/cli/commands.hpp"

namespace burin::cli {
namespace {

using tracer::Pass;

tracer::StillRequest make_request(const RenderOptions& options, const scene::Scene& scene,
                                  formats::PictureFormat format) {
  const glm::ivec2 size =
      options.size.value_or(glm::ivec2(scene.render.width, scene.render.height));
  const Rect whole{0, 0, size.x, size.y};
  const Rect region = options.region.value_or(whole);
  if (region.clipped(whole) != region) {
    throw Error("the region reaches beyond the {}x{} picture", size.x, size.y);
  }
  const bool is_beauty = options.pass == Pass::beauty;
  return {.view = {.camera = scene.camera,
                   .width = size.x,
                   .height = size.y,
                   .pass = options.pass,
                   .bounces = scene.render.bounces,
                   .seed = options.seed,
                   .transparent = (options.transparent || scene.render.transparent) &&
                                  format != formats::PictureFormat::jpeg},
          .region = region,
          .samples = is_beauty ? scene.render.samples : options.stage.overrides.samples.value_or(1),
          .denoise = options.denoise,
          .tone_mapped = is_beauty && format != formats::PictureFormat::exr};
}

/// Brings a data pass into 0..1, for formats that hold no more.
void fit_to_unit_range(scene::FloatImage& picture, Pass pass) {
  const float farthest =
      std::ranges::max(picture.pixels, {}, [](glm::vec4 pixel) { return pixel.r; }).r;
  for (glm::vec4& pixel : picture.pixels) {
    if (pixel.a == 0) continue;
    glm::vec3 value = pixel;
    if (pass == Pass::depth) value /= farthest;
    if (pass == Pass::normal) value = 0.5F * value + 0.5F;
    if (pass == Pass::uv) value = glm::fract(value);
    pixel = {value, 1};
  }
}

}  // namespace

void render(const RenderOptions& options) {
  const formats::PictureFormat format = formats::picture_format(options.output);
  // Found now, a missing folder does not cost a finished render.
  require_writable(options.output);
  require_writable(options.stats);
  if (options.stats == options.output) throw Error("-o and --stats both name {}", options.output);
  const Stopwatch loading;
  scene::Scene scene = load_scene(options.stage.scene);
  options.stage.overrides.apply(scene.render, scene.render);
  const geometry::Stage stage(std::move(scene), options.stage.overrides.method);
  const double load_ms = loading.milliseconds();
  log_warnings(stage.scene().warnings);
  require_writable(options.output, stage.scene());
  require_writable(options.stats, stage.scene());

  tracer::StillRequest request = make_request(options, stage.scene(), format);
  request.on_sample = [](const tracer::Tracer& tracer, int sample) {
    if (sample == 0)
      spdlog::info("tracing on {}, {} traversal", tracer.device().name,
                   to_string(tracer.traversal()));
  };
  tracer::Still still = tracer::render_still(options.stage.device, stage, request);
  if (still.device_losses > 0)
    spdlog::warn("the device was lost and made anew {} times", still.device_losses);

  if (request.tone_mapped) {
    formats::write_picture(options.output, still.tone_mapped, request.view.transparent);
  } else {
    if (format != formats::PictureFormat::exr) fit_to_unit_range(still.linear, options.pass);
    formats::write_picture(options.output, still.linear, request.view.transparent);
  }
  if (!options.stats.empty()) {
    const nlohmann::json stats{{"device", still.device},
                               {"traversal", to_string(still.traversal)},
                               {"width", request.region.width},
                               {"height", request.region.height},
                               {"samples", request.samples},
                               {"prisms", stage.prisms().size()},
                               {"device_bytes", still.device_bytes},
                               {"load_ms", load_ms + still.upload_ms},
                               {"compile_ms", still.compile_ms},
                               {"trace_ms", still.trace_ms},
                               {"device_ms", still.stats.device_ms},
                               {"rays", still.stats.rays}};
    formats::write_file(options.stats, dump_json(stats) + "\n");
  }
  spdlog::info("wrote {}: {} samples in {:.2f} s", options.output, request.samples,
               still.trace_ms / 1000);
}

}  // namespace burin::cli
