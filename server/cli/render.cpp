#include <spdlog/spdlog.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <glm/gtc/color_space.hpp>
#include <iostream>
#include <nlohmann/json.hpp>

#include "renderer/formats/file.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/tracer/still.hpp"
#include "server/cli/commands.hpp"
#include "server/cli/progress_bar.hpp"
#include "server/sculpt/flatten.hpp"
#include "server/store/disk_reserve.hpp"

namespace burin::cli {
namespace {

using tracer::Pass;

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
    if (pass == Pass::albedo) value = glm::convertLinearToSRGB(value);
    pixel = {value, 1};
  }
}

std::vector<scene::Camera> cameras_for(const PictureOptions& options, const scene::Camera& camera) {
  if (options.cameras.empty()) return jobs::turntable(camera, options.turntable.value_or(1));
  const nlohmann::json list = read_json(options.cameras);
  try {
    return jobs::read_cameras(camera, JsonReader(list));
  } catch (const Error& error) {
    throw Error("{}: {}", options.cameras, error.what());
  }
}

/// Says how far the work is, and waits for the server's leave to go on. Returns the milliseconds.
double ask_for_slice(int frame, double share) {
  std::cout << frame << ' ' << share << std::endl;
  double slice_ms = 0;
  if (!(std::cin >> slice_ms)) throw Error("the server has gone");
  return slice_ms;
}

/// The pictures of one command.
class Sequence {
 public:
  Sequence(const RenderOptions& options, const geometry::PreparedScene& prepared, double load_ms,
           std::future<std::shared_ptr<tracer::Engine>> opening)
      : options_(options),
        spec_(options.pictures.spec.completed(prepared.scene().render)),
        format_(formats::picture_format(options.pictures.output)),
        cameras_(cameras_for(options.pictures, prepared.scene().camera)),
        renderer_(options.common.device, prepared, std::move(opening)),
        stats_{{"prisms", prepared.prisms().size()}, {"load_ms", load_ms}} {
    if (options.frame > std::ssize(cameras_))
      throw Error("--frame is {}, and there are only {}", *options.frame, cameras_.size());
    for (int frame = 1; frame <= std::ssize(cameras_); ++frame) {
      if (options.frame.value_or(frame) != frame) continue;
      bool is_there = options.resume;
      for (const Pass pass : spec_.passes) {
        require_writable(file_for(frame, pass), prepared.scene());
        is_there = is_there && std::filesystem::exists(file_for(frame, pass));
      }
      if (!is_there) frames_.push_back(frame);
    }
  }

  void render() {
    for (const int frame : frames_) {
      samples_done_ = 0;
      for (const Pass pass : spec_.passes) render(frame, pass);
      stats_["frames"] = ++frames_done_;
      if (!options_.pictures.stats.empty())
        formats::write_file(options_.pictures.stats, dump_json(stats_) + "\n",
                            formats::Sync::to_disk);
    }
    if (frames_.empty()) spdlog::info("every picture is there already");
  }

 private:
  std::string file_for(int frame, Pass pass) const {
    const bool is_numbered = options_.pictures.turntable || !options_.pictures.cameras.empty();
    return spec_.file_for(options_.pictures.output,
                          is_numbered ? std::optional(frame) : std::nullopt, pass);
  }

  /// Data passes repeat their rays only if asked to, and with no beauty pass that was meant.
  int samples_of(Pass pass) const {
    if (pass == Pass::beauty) return spec_.overrides.samples.value_or(1);
    return spec_.has_beauty() ? 1 : options_.pictures.spec.overrides.samples.value_or(1);
  }

  tracer::StillRequest request_for(int frame, Pass pass) const {
    const Rect whole{0, 0, spec_.width.value_or(1), spec_.height.value_or(1)};
    return {.view = {.camera = cameras_[frame - 1],
                     .width = whole.width,
                     .height = whole.height,
                     .pass = pass,
                     .bounces = spec_.overrides.bounces.value_or(0),
                     .seed = spec_.seed,
                     .transparent =
                         spec_.transparent == true && format_ != formats::PictureFormat::jpeg},
            .region = spec_.region.value_or(whole),
            .samples = samples_of(pass),
            .denoise = spec_.denoise,
            .tone_mapped = pass == Pass::beauty && format_ != formats::PictureFormat::exr};
  }

  double report(int frame, double samples) {
    double all_samples = 0;
    for (const Pass pass : spec_.passes) all_samples += samples_of(pass);
    if (options_.paced) return ask_for_slice(frame, samples / all_samples);
    const double done =
        (frames_done_ + samples / all_samples) / static_cast<double>(frames_.size());
    const double seconds = tracing_.value_or(Stopwatch()).milliseconds() / 1000;
    bar_.show(done, done > 0 ? std::optional(seconds * (1 - done) / done) : std::nullopt,
              cameras_.size() > 1 ? fmt::format("frame {} of {}", frame, cameras_.size()) : "");
    return 0;
  }

  void write_preview(scene::ColorImage picture) const {
    formats::write_file(options_.preview, formats::encode_thumbnail(std::move(picture)));
  }

  void render(int frame, Pass pass) {
    tracer::StillRequest request = request_for(frame, pass);
    request.on_sample = [&](const tracer::Tracer& tracer, int) {
      if (tracing_) return;
      tracing_.emplace();
      spdlog::info("tracing on {}, {} traversal", tracer.device().name,
                   to_string(tracer.traversal()));
    };
    request.on_slice = [&](double done) {
      return report(frame, samples_done_ + done * request.samples);
    };
    if (!options_.preview.empty())
      request.on_preview = [&](scene::ColorImage picture) { write_preview(std::move(picture)); };
    const auto check_disk = [&] {
      // No format takes more than floats do.
      const std::size_t bytes =
          request.region.area() * (request.tone_mapped ? 4 : sizeof(glm::vec4));
      if (options_.spares_disk) store::require_disk_space(".", bytes);
    };
    check_disk();
    tracer::Still still = renderer_.render(request);
    check_disk();
    samples_done_ += request.samples;
    bar_.clear();
    if (still.device_losses > 0)
      spdlog::warn("the device was lost and made anew {} times", still.device_losses);

    const std::string file = file_for(frame, pass);
    if (!options_.preview.empty() && !spec_.has_beauty()) {
      scene::FloatImage shown = still.linear;
      fit_to_unit_range(shown, pass);
      write_preview(formats::to_bytes(shown));
    }
    if (request.tone_mapped) {
      formats::write_picture(file, still.tone_mapped, request.view.transparent);
    } else {
      if (format_ != formats::PictureFormat::exr) fit_to_unit_range(still.linear, pass);
      formats::write_picture(file, still.linear, request.view.transparent);
    }
    count(request, still);
    spdlog::info("wrote {}: {} samples in {:.2f} s", file, request.samples, still.trace_ms / 1000);
  }

  void count(const tracer::StillRequest& request, const tracer::Still& still) {
    const auto add = [&]<typename Number>(const char* key, Number more) {
      stats_[key] = stats_.value(key, Number()) + more;
    };
    add("load_ms", still.upload_ms);
    add("compile_ms", still.compile_ms);
    add("trace_ms", still.trace_ms);
    add("device_ms", still.stats.device_ms);
    add("rays", still.stats.rays);
    stats_.update({{"device", still.device},
                   {"traversal", to_string(still.traversal)},
                   {"width", request.region.width},
                   {"height", request.region.height},
                   {"samples", std::max(request.samples, stats_.value("samples", 0))},
                   {"device_bytes", still.device_bytes}});
  }

  const RenderOptions& options_;
  jobs::RenderSpec spec_;
  formats::PictureFormat format_;
  std::vector<scene::Camera> cameras_;
  std::vector<int> frames_;  ///< Those to render.
  tracer::StillRenderer renderer_;
  nlohmann::json stats_;
  ProgressBar bar_;
  std::optional<Stopwatch> tracing_;
  int frames_done_ = 0;
  double samples_done_ = 0;  ///< In the earlier passes of this frame.
};

}  // namespace

void render(const RenderOptions& options) {
  if (options.paced) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setpriority(PRIO_PROCESS, 0, 10);
  }
  const PictureOptions& pictures = options.pictures;
  // Found now, a missing folder does not cost a finished render.
  for (const std::string& file : {pictures.output, pictures.stats, options.preview})
    require_writable(file);
  if (pictures.stats == pictures.output)
    throw Error("-o and --stats both name {}", pictures.output);
  const Stopwatch loading;
  auto opening = std::async(std::launch::async, [&] {
    std::shared_ptr<tracer::Engine> engine = tracer::open_engine(options.common.device);
    if (!engine->device().warning.empty()) spdlog::warn("{}", engine->device().warning);
    return engine;
  });
  scene::Scene scene = sculpt::flatten(load_scene(options.common.scene));
  pictures.spec.overrides.apply(scene.render, scene.render);
  if (!pictures.cameras.empty()) scene.sources.push_back(pictures.cameras);
  const geometry::PreparedScene prepared(std::move(scene), pictures.spec.overrides.method);
  const double load_ms = loading.milliseconds();
  log_warnings(prepared.scene().warnings);
  require_writable(pictures.stats, prepared.scene());
  require_writable(options.preview, prepared.scene());
  Sequence(options, prepared, load_ms, std::move(opening)).render();
}

}  // namespace burin::cli
