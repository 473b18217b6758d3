#include <spdlog/spdlog.h>

#include "renderer/examples/examples.hpp"
#include "renderer/formats/scene_file.hpp"
#include "server/cli/commands.hpp"

namespace burin::cli {

geometry::Stage load_stage(const StageOptions& options) {
  constexpr std::string_view example = "example:";
  scene::Scene scene = options.scene.starts_with(example)
                           ? examples::make_example(options.scene.substr(example.size()))
                           : formats::read_scene(options.scene);
  scene::RenderSettings& settings = scene.render;
  settings.step = options.step.value_or(settings.step);
  settings.samples = options.samples.value_or(settings.samples);
  settings.bounces = options.bounces.value_or(settings.bounces);
  settings.exposure = options.exposure.value_or(settings.exposure);
  geometry::Stage stage(std::move(scene), options.method);
  for (const std::string& warning : stage.scene().warnings) spdlog::warn("{}", warning);
  return stage;
}

}  // namespace burin::cli
