#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "renderer/formats/baked_files.hpp"
#include "renderer/formats/scene_file.hpp"
#include "server/cli/commands.hpp"
#include "server/cli/progress_bar.hpp"

namespace burin::cli {

void bake(const BakeOptions& options) {
  require_writable(options.output);
  ProgressBar bar;
  std::string last_stage;
  // A log has no use for a bar, so it gets a line for each stage.
  const auto show = [&](std::string_view stage, double done) {
    if (std::exchange(last_stage, stage) != stage) {
      bar.clear();
      spdlog::info("{}, {:.0f}% done", stage, 100 * done);
    }
    bar.show(done, std::nullopt, last_stage);
  };
  show("Reading the mesh", 0);
  const formats::Folder here("", formats::Folder::anywhere);
  scene::Scene read;
  formats::Model model =
      formats::read_model(options.dense, here, {.keeps_vertex_colors = true}, read.warnings);
  read.sources = model.sources;
  baking::BakeOptions settings{
      .triangles = options.triangles.value_or(baking::default_base_triangles),
      .resolution = options.resolution.value_or(baking::default_bake_resolution),
      .progress = show};
  if (!options.base.empty()) {
    settings.base = formats::read_base_mesh({{"mesh", options.base}}, here, read.warnings);
    read.sources.push_back(options.base);
  }
  for (const std::filesystem::path& path : formats::baked_paths(options.output))
    require_writable(path, read);

  const baking::Baked baked =
      baking::bake(formats::to_dense_mesh(std::move(model), options.dense), settings);
  show("Writing the files", 0.92);
  formats::write_baked(baked, options.output);
  bar.clear();
  log_warnings(read.warnings);
  log_warnings(baked.warnings);
  spdlog::info("{}", baked.summary());
  if (baked.error.held_share < 1)
    spdlog::info("{} is white where the base does not hold the shape",
                 formats::misses_path(options.output).string());
  spdlog::info("wrote {}", options.output);
}

}  // namespace burin::cli
