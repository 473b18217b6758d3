#include "renderer/tracer/tracer.hpp"

#include <cassert>
#include <cmath>

#include "renderer/tracer/device_scene.hpp"
#include "renderer/tracer/engine_state.hpp"

namespace burin::tracer {
namespace {

static_assert(static_cast<std::uint32_t>(Pass::depth) == layout::PASS_DEPTH &&
              static_cast<std::uint32_t>(Pass::normal) == layout::PASS_NORMAL &&
              static_cast<std::uint32_t>(Pass::uv) == layout::PASS_UV);

/// At this many samples the denoiser has faded to half.
constexpr float denoise_half_samples = 192;

std::uint32_t flags_of(const View& view) {
  return static_cast<std::uint32_t>(view.pass) | (view.preview ? layout::TRACE_PREVIEW : 0) |
         (view.transparent ? layout::TRACE_TRANSPARENT : 0) |
         (view.shading == Shading::clay ? layout::TRACE_CLAY : 0) |
         (view.shading == Shading::normals ? layout::TRACE_NORMALS : 0) |
         (view.shows_masks ? layout::TRACE_MASKS : 0);
}

}  // namespace

struct Tracer::State {
  State(Engine::State& engine_state, const geometry::Stage& traced)
      : engine(engine_state), stage(traced), scene(engine.device, engine.uploader, stage) {
    bind();
  }

  void bind() {
    set = std::make_unique<gpu::DescriptorSet>(
        engine.device,
        gpu::joined({scene.bindings(), engine.wavefront.bindings(), engine.developer.bindings()}));
    const std::vector<std::uint32_t> constants = scene.specialisation();
    // All scenes' sets have the same layout, so the pipelines outlast this one.
    const std::vector layouts{set->layout(), engine.small_film.set().layout()};
    pipelines = &engine.pipelines
                     .try_emplace(constants, engine.device, layouts, constants, engine.cache_folder)
                     .first->second;
  }

  Kernels kernels_for(const Film& film) const { return {engine.device, *pipelines, *set, film}; }

  /// The camera's ray, one for each bounce, and a last one that only looks for light.
  int segments(const View& view) const {
    if (view.shading == Shading::normals) return 1;
    return (view.preview ? 0 : view.bounces) + 2 +
           static_cast<int>(scene.has_glass() ? layout::FREE_GLASS_EVENTS : 0);
  }

  layout::TraceConstants trace_constants(const View& view, const Rect& region, int first_sample,
                                         int sample_count) const {
    assert(!region.empty() && region.clipped({0, 0, view.width, view.height}) == region);
    const scene::RenderSettings& settings = stage.scene().render;
    const scene::Projection projection(view.camera, view.width, view.height);
    const double focus =
        view.camera.focus > 0 ? view.camera.focus : projection.depth(view.camera.target);
    return {.eye = stage.to_stage(projection.origin),
            .aperture = static_cast<float>(view.camera.aperture / stage.world_per_stage()),
            .right = projection.right,
            .pixel_size = static_cast<float>(projection.pixel_size),
            .up = projection.up,
            .focus = static_cast<float>(focus / stage.world_per_stage()),
            .forward = projection.forward,
            .step_texels = settings.step,
            .region = to_vector(region),
            .centre = projection.centre,
            .first_sample = static_cast<std::uint32_t>(first_sample),
            .sample_count = static_cast<std::uint32_t>(sample_count),
            .seed = view.seed,
            .flags = flags_of(view) | (scene.has_emitters() ? 0 : layout::TRACE_NO_EMITTERS),
            .bounces = static_cast<std::uint32_t>(view.preview ? 0 : view.bounces),
            .clamp_radiance = settings.clamp > 0 ? settings.clamp * scene.light_level() : 3e38F};
  }

  layout::DevelopConstants develop_constants(const View& view, const Readout& readout,
                                             bool as_floats) const {
    const scene::RenderSettings& settings = stage.scene().render;
    const bool is_beauty = view.pass == Pass::beauty;
    const bool is_lit = is_beauty && view.shading != Shading::normals;
    const std::uint32_t tone = is_lit && settings.tone_map == scene::ToneMap::filmic
                                   ? layout::DEVELOP_FILMIC
                                   : layout::DEVELOP_LINEAR;
    const float progress = static_cast<float>(readout.samples) / denoise_half_samples;
    return {.region = to_vector(readout.region),
            .source = to_vector(readout.region.joined(readout.context)),
            .samples = is_beauty ? static_cast<float>(readout.samples) : 1,
            .pixel_size = static_cast<float>(
                scene::Projection(view.camera, view.width, view.height).pixel_size),
            .denoise = readout.denoise && is_lit ? 1 / (1 + progress * progress) : 0,
            .gain = is_lit ? std::exp2(settings.exposure) : 1,
            .tone = as_floats ? layout::DEVELOP_FLOAT : tone};
  }

  Engine::State& engine;
  const geometry::Stage& stage;
  DeviceScene scene;
  std::unique_ptr<gpu::DescriptorSet> set;
  gpu::Pipelines* pipelines = nullptr;
};

Tracer::Tracer(const gpu::DeviceOptions& options, const geometry::Stage& stage)
    : Tracer(std::make_shared<Engine>(options), stage) {}

Tracer::Tracer(std::shared_ptr<Engine> engine, const geometry::Stage& stage)
    : engine_(std::move(engine)), state_(std::make_unique<State>(*engine_->state_, stage)) {}

Tracer::~Tracer() = default;

void Tracer::update(const geometry::Changes& changes) {
  if (state_->scene.update(changes)) state_->bind();
}

void Tracer::warm_up(Pass pass, bool denoise) {
  if (pass == Pass::beauty) state_->pipelines->prepare(state_->engine.wavefront.path_shaders());
  // Some drivers compile at the first dispatch and not when the pipeline is created.
  const Rect block{0, 0, layout::BLOCK_SIDE, layout::BLOCK_SIDE};
  const View view{.camera = state_->stage.scene().camera,
                  .width = block.width,
                  .height = block.height,
                  .pass = pass};
  trace(state_->engine.small_film, view, block, 0, 1);
  develop(state_->engine.small_film, view, {.region = block, .denoise = denoise});
}

bool Tracer::is_warm() const {
  return !state_->pipelines->empty();
}

TraceStats Tracer::trace(const Film& film, const View& view, const Rect& region, int first_sample,
                         int sample_count) {
  return state_->engine.wavefront.trace(
      state_->kernels_for(film), state_->trace_constants(view, region, first_sample, sample_count),
      state_->segments(view));
}

scene::FloatImage Tracer::read(const Film& film, const View& view, const Readout& readout) {
  return state_->engine.developer.develop<glm::vec4>(
      state_->kernels_for(film), state_->develop_constants(view, readout, true));
}

scene::ColorImage Tracer::develop(const Film& film, const View& view, const Readout& readout) {
  return state_->engine.developer.develop<glm::u8vec4>(
      state_->kernels_for(film), state_->develop_constants(view, readout, false));
}

std::shared_ptr<Print> Tracer::start_print(const Film& film, const View& view,
                                           const Readout& readout) {
  const Kernels kernels = state_->kernels_for(film);
  state_->engine.wavefront.start(kernels,
                                 state_->trace_constants(view, readout.region, 0, readout.samples),
                                 state_->segments(view));
  return std::make_shared<Print>(
      state_->engine.developer.start(kernels, state_->develop_constants(view, readout, false)));
}

scene::ColorImage Tracer::collect(const Print& print) {
  state_->engine.device.wait(print.ticket);
  scene::ColorImage picture(print.size.x, print.size.y);
  print.paste_into(picture);
  return picture;
}

}  // namespace burin::tracer
