#include "renderer/tracer/tracer.hpp"

#include <cassert>
#include <cmath>

#include "renderer/tracer/features.hpp"
#include "renderer/tracer/regions.hpp"

namespace burin::tracer {
namespace {

static_assert(static_cast<std::uint32_t>(Pass::depth) == layout::PASS_DEPTH &&
              static_cast<std::uint32_t>(Pass::normal) == layout::PASS_NORMAL &&
              static_cast<std::uint32_t>(Pass::uv) == layout::PASS_UV &&
              static_cast<std::uint32_t>(Pass::albedo) == layout::PASS_ALBEDO);

/// At this many samples the denoiser has faded to half.
constexpr float denoise_half_samples = 192;

std::uint32_t flags_of(const View& view) {
  return static_cast<std::uint32_t>(view.pass) | (view.preview ? layout::TRACE_PREVIEW : 0) |
         (view.transparent ? layout::TRACE_TRANSPARENT : 0) |
         (view.shading == Shading::clay ? layout::TRACE_CLAY : 0) |
         (view.shading == Shading::normals ? layout::TRACE_NORMALS : 0) |
         (view.shows_masks ? layout::TRACE_MASKS : 0) |
         (view.shows_layer_masks ? layout::TRACE_LAYER_MASKS : 0) |
         (view.camera.is_orthographic ? layout::TRACE_ORTHOGRAPHIC : 0) |
         (view.sample_offset ? layout::TRACE_SPARSE : 0);
}

/// In render space, at depth 1.
float pixel_size_of(const View& view, const geometry::PreparedScene& prepared) {
  const double unit = prepared.world_per_render();
  return static_cast<float>(
      scene::Projection(view.camera, view.width, view.height).pixel_size_at(unit) / unit);
}

}  // namespace

Tracer::Tracer(const DeviceOptions& options, const geometry::PreparedScene& prepared)
    : Tracer(open_engine(options), prepared) {}

Tracer::Tracer(std::shared_ptr<Engine> engine, const geometry::PreparedScene& prepared)
    : prepared_(prepared), engine_(std::move(engine)), loaded_(engine_->load(prepared)) {}

/// The camera's ray, one for each bounce, and a last one that only looks for light.
int Tracer::segments(const View& view) const {
  if (view.shading == Shading::normals) return 1;
  return (view.preview ? 0 : view.bounces) + 2 +
         static_cast<int>(features_of(prepared_.scene()).glass ? layout::FREE_GLASS_EVENTS : 0);
}

layout::TraceConstants Tracer::trace_constants(const View& view, const Rect& region,
                                               int first_sample, int sample_count) const {
  assert(!region.empty() && region.clipped({0, 0, view.width, view.height}) == region);
  const scene::RenderSettings& settings = prepared_.scene().render;
  const scene::Projection projection(view.camera, view.width, view.height);
  const double focus =
      view.camera.focus > 0 ? view.camera.focus : projection.depth(view.camera.target);
  return {.eye = prepared_.to_render(projection.origin),
          .aperture = static_cast<float>(view.camera.aperture / prepared_.world_per_render()),
          .right = projection.right,
          .pixel_size = pixel_size_of(view, prepared_),
          .up = projection.up,
          .focus = static_cast<float>(focus / prepared_.world_per_render()),
          .forward = projection.forward,
          .step_texels = settings.step,
          .region = to_vector(region),
          .centre = glm::vec2(projection.centre) - view.sample_offset.value_or(glm::vec2(0)),
          .first_sample = static_cast<std::uint32_t>(first_sample),
          .sample_count = static_cast<std::uint32_t>(sample_count),
          .seed = view.seed,
          .flags = flags_of(view) |
                   (features_of(prepared_.scene()).emitters ? 0 : layout::TRACE_NO_EMITTERS),
          .bounces = static_cast<std::uint32_t>(view.preview ? 0 : view.bounces),
          .clamp_radiance = settings.clamp > 0 ? settings.clamp * loaded_->light_level() : 3e38F};
}

layout::PostProcessConstants Tracer::post_process_constants(const View& view,
                                                            const PostProcessOptions& options,
                                                            bool as_floats) const {
  const scene::RenderSettings& settings = prepared_.scene().render;
  const bool is_beauty = view.pass == Pass::beauty;
  const bool is_lit = is_beauty && view.shading != Shading::normals;
  const std::uint32_t tone = is_lit && settings.tone_map == scene::ToneMap::filmic
                                 ? layout::OUTPUT_FILMIC
                                 : layout::OUTPUT_LINEAR;
  const float exposure =
      view.shading == Shading::clay ? 1 / loaded_->light_level() : std::exp2(settings.exposure);
  const float progress = static_cast<float>(options.samples) / denoise_half_samples;
  return {.region = to_vector(options.region),
          .source = to_vector(options.region.joined(options.context)),
          .pixel_size = pixel_size_of(view, prepared_) *
                        (view.camera.is_orthographic ? glm::vec2(1, 0) : glm::vec2(0, 1)),
          .samples = is_beauty ? static_cast<float>(options.samples) : 1,
          .denoise = options.denoise && is_lit ? 1 / (1 + progress * progress) : 0,
          .gain = is_lit ? exposure : 1,
          .tone = as_floats ? layout::OUTPUT_FLOAT : tone,
          .is_sparse = view.sample_offset ? 1U : 0U};
}

void Tracer::update(const geometry::Changes& changes) {
  loaded_->update(changes);
}

void Tracer::warm_up(Pass pass, bool denoise) {
  const Rect block{0, 0, layout::BLOCK_SIDE, layout::BLOCK_SIDE};
  const View view{.camera = prepared_.scene().camera,
                  .width = block.width,
                  .height = block.height,
                  .pass = pass};
  loaded_->warm_up(trace_constants(view, block, 0, 1), segments(view),
                   post_process_constants(view, {.region = block, .denoise = denoise}, false));
}

bool Tracer::is_warm() const {
  return loaded_->is_warm();
}

TraceStats Tracer::trace(Film& film, const View& view, const Rect& region, int first_sample,
                         int sample_count) {
  return loaded_->trace(film, trace_constants(view, region, first_sample, sample_count),
                        segments(view));
}

scene::FloatImage Tracer::read(const Film& film, const View& view,
                               const PostProcessOptions& options) {
  return loaded_->read(film, post_process_constants(view, options, true));
}

scene::ColorImage Tracer::post_process(const Film& film, const View& view,
                                       const PostProcessOptions& options) {
  return loaded_->post_process(film, post_process_constants(view, options, false));
}

std::shared_ptr<Readback> Tracer::start_readback(Film& film, const View& view,
                                                 const PostProcessOptions& options) {
  return loaded_->start_readback(film, trace_constants(view, options.region, 0, options.samples),
                                 segments(view), post_process_constants(view, options, false));
}

scene::ColorImage Tracer::collect(const Readback& readback) {
  return loaded_->collect(readback);
}

std::shared_ptr<Readback> Tracer::start_guides(const Film& film, const View& view,
                                               const Rect& region) {
  layout::PostProcessConstants constants = post_process_constants(view, {.region = region}, true);
  constants.gain = static_cast<float>(prepared_.world_per_render());
  constants.shows_guides = 1;
  return loaded_->start_read(film, constants);
}

scene::FloatImage Tracer::collect_guides(const Readback& readback) {
  return loaded_->collect_floats(readback);
}

}  // namespace burin::tracer
