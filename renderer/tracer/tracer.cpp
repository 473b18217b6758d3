#include "renderer/tracer/tracer.hpp"

#include <cassert>
#include <cmath>

#include "renderer/tracer/developer.hpp"
#include "renderer/tracer/device_scene.hpp"
#include "renderer/tracer/wavefront.hpp"

namespace burin::tracer {
namespace {

static_assert(static_cast<std::uint32_t>(Pass::depth) == layout::PASS_DEPTH &&
              static_cast<std::uint32_t>(Pass::normal) == layout::PASS_NORMAL &&
              static_cast<std::uint32_t>(Pass::uv) == layout::PASS_UV);

/// At this many samples the denoiser has faded to half.
constexpr float denoise_half_samples = 192;

template <typename... Parts>
std::vector<gpu::Binding> bindings_of(const Parts&... parts) {
  std::vector<gpu::Binding> all;
  for (const std::vector<gpu::Binding>& some : {parts.bindings()...}) {
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

}  // namespace

struct Tracer::State {
  State(const gpu::DeviceOptions& options, const geometry::Stage& traced)
      : stage(traced),
        device(options),
        scene(device, stage),
        wavefront(device),
        developer(device),
        set(device, bindings_of(scene, wavefront, developer)),
        small_film(device, layout::BLOCK_SIDE, layout::BLOCK_SIDE, "a film"),
        pipelines(device, {set.layout(), small_film.set().layout()}, scene.specialisation(),
                  options.cache_folder) {}

  Kernels kernels_for(const Film& film) { return {device, pipelines, set, film}; }

  layout::DevelopConstants develop_constants(const View& view, const Readout& readout,
                                             std::uint32_t tone) const {
    const bool is_beauty = view.pass == Pass::beauty;
    const float progress = static_cast<float>(readout.samples) / denoise_half_samples;
    return {.region = to_vector(readout.region),
            .source = to_vector(readout.region.joined(readout.context)),
            .samples = is_beauty ? static_cast<float>(readout.samples) : 1,
            .pixel_size = static_cast<float>(
                scene::Projection(view.camera, view.width, view.height).pixel_size),
            .denoise = readout.denoise && is_beauty ? 1 / (1 + progress * progress) : 0,
            .gain = std::exp2(stage.scene().render.exposure),
            .tone = tone};
  }

  const geometry::Stage& stage;
  gpu::Device device;
  DeviceScene scene;
  Wavefront wavefront;
  Developer developer;
  gpu::DescriptorSet set;
  Film small_film;  ///< For warming up, and for the layout that all films share.
  gpu::Pipelines pipelines;
};

Tracer::Tracer(const gpu::DeviceOptions& options, const geometry::Stage& stage)
    : state_(std::make_unique<State>(options, stage)) {}

Tracer::~Tracer() = default;

const gpu::DeviceInfo& Tracer::device() const {
  return state_->device.info();
}

gpu::Traversal Tracer::traversal() const {
  return state_->device.traversal();
}

std::uint64_t Tracer::allocated_bytes() const {
  return state_->device.allocated_bytes();
}

std::uint64_t Tracer::uploaded_bytes() const {
  return state_->scene.uploaded_bytes();
}

double Tracer::busy_ms() const {
  return state_->device.busy_ms();
}

void Tracer::update(const geometry::Changes& changes) {
  state_->scene.update(changes);
}

std::shared_ptr<Film> Tracer::create_film(int width, int height) {
  const std::string what = fmt::format("a {}x{} picture", width, height);
  state_->device.require_memory(Film::pixel_bytes * width * height, what);
  return std::make_shared<Film>(state_->device, width, height, what);
}

void Tracer::warm_up(Pass pass, bool denoise) {
  if (pass == Pass::beauty) state_->pipelines.prepare(state_->wavefront.path_shaders());
  // Some drivers compile at the first dispatch and not when the pipeline is created.
  const Rect block{0, 0, layout::BLOCK_SIDE, layout::BLOCK_SIDE};
  const View view{.camera = state_->stage.scene().camera,
                  .width = block.width,
                  .height = block.height,
                  .pass = pass};
  trace(state_->small_film, view, block, 0, 1);
  develop(state_->small_film, view, {.region = block, .denoise = denoise});
}

TraceStats Tracer::trace(const Film& film, const View& view, const Rect& region, int first_sample,
                         int sample_count) {
  assert(!region.empty() && region.clipped({0, 0, view.width, view.height}) == region);
  const geometry::Stage& stage = state_->stage;
  const scene::RenderSettings& settings = stage.scene().render;
  const scene::Projection projection(view.camera, view.width, view.height);
  const double focus =
      view.camera.focus > 0 ? view.camera.focus : projection.depth(view.camera.target);
  const int bounces = view.preview ? 0 : view.bounces;
  const layout::TraceConstants constants{
      .eye = stage.to_stage(projection.origin),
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
      .flags = static_cast<std::uint32_t>(view.pass) | (view.preview ? layout::TRACE_PREVIEW : 0) |
               (view.transparent ? layout::TRACE_TRANSPARENT : 0) |
               (state_->scene.has_emitters() ? 0 : layout::TRACE_NO_EMITTERS),
      .bounces = static_cast<std::uint32_t>(bounces),
      .clamp_radiance = settings.clamp > 0 ? settings.clamp * state_->scene.light_level() : 3e38F};
  // The camera's ray, one for each bounce, and a last one that only looks for light.
  const int segments =
      bounces + 2 + static_cast<int>(state_->scene.has_glass() ? layout::FREE_GLASS_EVENTS : 0);
  return state_->wavefront.trace(state_->kernels_for(film), constants, segments);
}

scene::FloatImage Tracer::read(const Film& film, const View& view, const Readout& readout) {
  return state_->developer.develop<glm::vec4>(
      state_->kernels_for(film), state_->develop_constants(view, readout, layout::DEVELOP_FLOAT));
}

scene::ColorImage Tracer::develop(const Film& film, const View& view, const Readout& readout) {
  const bool filmic = state_->stage.scene().render.tone_map == scene::ToneMap::filmic;
  return state_->developer.develop<glm::u8vec4>(
      state_->kernels_for(film),
      state_->develop_constants(view, readout,
                                filmic ? layout::DEVELOP_FILMIC : layout::DEVELOP_LINEAR));
}

void Tracer::simulate_device_loss() {
  state_->device.simulate_loss();
}

}  // namespace burin::tracer
