#include "renderer/tracer/vulkan/engine.hpp"

#include "renderer/tracer/vulkan/device_scene.hpp"
#include "renderer/tracer/vulkan/post_processor.hpp"
#include "renderer/tracer/vulkan/wavefront.hpp"

namespace burin::tracer::vulkan {
namespace {

/// What all prepared scenes on one device share.
struct SharedState {
  SharedState(Instance instance, const DeviceInfo& info, const DeviceOptions& options)
      : cache_folder(options.cache_folder),
        uploads_in_parts(options.uploads_in_parts),
        device(std::move(instance), info, options),
        uploader(device),
        wavefront(device, options.losses),
        post_processor(device),
        small_film(device, layout::BLOCK_SIDE, layout::BLOCK_SIDE, "a film") {}

  std::filesystem::path cache_folder;
  bool uploads_in_parts;
  Device device;
  /// By their specialisation constants. The members that follow wait for the device as they go.
  std::map<std::vector<std::uint32_t>, Pipelines> pipelines;
  Uploader uploader;
  Wavefront wavefront;
  PostProcessor post_processor;
  Film small_film;  ///< For warming up, and for the layout that all films share.
};

class VulkanScene final : public LoadedScene {
 public:
  VulkanScene(SharedState& shared, const geometry::PreparedScene& prepared)
      : shared_(shared), scene_(shared.device, shared.uploader, prepared, shared.uploads_in_parts) {
    bind();
  }

  void update(const geometry::Changes& changes) override {
    if (scene_.update(changes)) bind();
  }

  bool is_uploading() const override { return scene_.is_uploading(); }
  float light_level() const override { return scene_.light_level(); }

  void warm_up(const layout::TraceConstants& wave, int segments,
               const layout::PostProcessConstants& constants) override {
    if ((wave.flags & layout::PASS_MASK) == layout::PASS_BEAUTY)
      pipelines_->prepare(shared_.wavefront.path_shaders());
    // Some drivers compile at the first dispatch and not when the pipeline is created.
    trace(shared_.small_film, wave, segments);
    post_process(shared_.small_film, constants);
  }

  void start_compiling() override {
    std::vector<shaders::Spirv> all = shared_.wavefront.path_shaders();
    all.insert(all.end(), {shaders::denoise_prepare, shaders::denoise, shaders::post_process});
    pipelines_->start(std::move(all));
  }

  bool is_compiling() const override { return pipelines_->is_compiling(); }
  bool is_warm() const override { return !pipelines_->empty(); }

  TraceStats trace(tracer::Film& film, const layout::TraceConstants& wave, int segments) override {
    return shared_.wavefront.trace(kernels_for(film), wave, segments);
  }

  scene::FloatImage read(const tracer::Film& film,
                         const layout::PostProcessConstants& constants) override {
    return shared_.post_processor.post_process<glm::vec4>(kernels_for(film), constants);
  }

  scene::ColorImage post_process(const tracer::Film& film,
                                 const layout::PostProcessConstants& constants) override {
    return shared_.post_processor.post_process<glm::u8vec4>(kernels_for(film), constants);
  }

  std::shared_ptr<tracer::Readback> start_readback(
      tracer::Film& film, const layout::TraceConstants& wave, int segments,
      const layout::PostProcessConstants& constants) override {
    const Kernels kernels = kernels_for(film);
    shared_.wavefront.start(kernels, wave, segments);
    return std::make_shared<Readback>(shared_.post_processor.start(kernels, constants));
  }

  scene::ColorImage collect(const tracer::Readback& readback) override {
    return collected<glm::u8vec4>(readback);
  }

  std::shared_ptr<tracer::Readback> start_read(
      const tracer::Film& film, const layout::PostProcessConstants& constants) override {
    return std::make_shared<Readback>(shared_.post_processor.start(kernels_for(film), constants));
  }

  scene::FloatImage collect_floats(const tracer::Readback& readback) override {
    return collected<glm::vec4>(readback);
  }

 private:
  template <typename Pixel>
  scene::Image<Pixel> collected(const tracer::Readback& started) {
    const auto& readback = dynamic_cast<const Readback&>(started);
    shared_.device.wait(readback.ticket);
    scene::Image<Pixel> picture(readback.size.x, readback.size.y);
    readback.paste_into(picture);
    return picture;
  }

  void bind() {
    set_ = std::make_unique<DescriptorSet>(shared_.device,
                                           joined({scene_.bindings(), shared_.wavefront.bindings(),
                                                   shared_.post_processor.bindings()}));
    const std::vector<std::uint32_t> constants = scene_.specialisation();
    // All scenes' sets have the same layout, so the pipelines outlast this one.
    const std::vector layouts{set_->layout(), shared_.small_film.set().layout()};
    pipelines_ =
        &shared_.pipelines
             .try_emplace(constants, shared_.device, layouts, constants, shared_.cache_folder)
             .first->second;
  }

  Kernels kernels_for(const tracer::Film& film) const {
    return {shared_.device, *pipelines_, *set_, dynamic_cast<const Film&>(film)};
  }

  SharedState& shared_;
  DeviceScene scene_;
  std::unique_ptr<DescriptorSet> set_;
  Pipelines* pipelines_ = nullptr;
};

class VulkanEngine final : public Engine {
 public:
  VulkanEngine(Instance instance, const DeviceInfo& info, const DeviceOptions& options)
      : shared_(std::move(instance), info, options) {}

  const DeviceInfo& device() const override { return shared_.device.info(); }
  Traversal traversal() const override { return shared_.device.traversal(); }
  std::uint64_t allocated_bytes() const override { return shared_.device.allocated_bytes(); }
  std::uint64_t uploaded_bytes() const override { return shared_.uploader.total_bytes(); }
  double tracing_ms() const override { return shared_.device.busy_ms(Work::tracing); }
  double uploading_ms() const override { return shared_.device.busy_ms(Work::uploading); }

  std::unique_ptr<LoadedScene> load(const geometry::PreparedScene& prepared) override {
    return std::make_unique<VulkanScene>(shared_, prepared);
  }

  std::shared_ptr<tracer::Film> create_film(int width, int height) override {
    const std::string what = fmt::format("a {}x{} picture", width, height);
    shared_.device.require_memory(Film::pixel_bytes * width * height, what);
    return std::make_shared<Film>(shared_.device, width, height, what);
  }

  bool is_idle_within(std::chrono::nanoseconds longest) override {
    return shared_.device.ends_within(shared_.device.last_ticket(), longest);
  }

  void simulate_device_loss() override { shared_.device.simulate_loss(); }

 private:
  SharedState shared_;
};

}  // namespace

std::shared_ptr<Engine> open_engine(Instance instance, const DeviceInfo& device,
                                    const DeviceOptions& options) {
  return std::make_shared<VulkanEngine>(std::move(instance), device, options);
}

}  // namespace burin::tracer::vulkan
