#include <spdlog/spdlog.h>

#include "renderer/formats/file.hpp"
#include "renderer/formats/mesh_export.hpp"
#include "server/cli/commands.hpp"
#include "server/sculpt/flatten.hpp"

namespace burin::cli {

formats::MeshFormat export_format(const std::string& file) {
  const std::string extension = formats::extension_of(file);
  if (const auto format = formats::mesh_format(extension.substr(extension.empty() ? 0 : 1)))
    return *format;
  throw Error("{} is no mesh format that Burin writes; use {}", file, formats::mesh_extensions());
}

void export_mesh(const ExportOptions& options) {
  require_writable(options.output);
  scene::Scene scene = sculpt::flatten(load_scene(options.scene));
  log_warnings(scene.warnings);
  require_writable(options.output, scene);

  // A ground or a backdrop is not the work.
  std::string names;
  for (const scene::Object& object : scene.objects)
    names += fmt::format("{}\"{}\"", names.empty() ? "" : ", ", object.name);
  const bool any_displaced = std::ranges::any_of(
      scene.objects, [](const scene::Object& object) { return object.displacement.has_value(); });
  std::erase_if(scene.objects, [&](const scene::Object& object) {
    return options.object.empty() ? any_displaced && !object.displacement
                                  : object.name != options.object;
  });
  if (scene.objects.empty())
    throw Error("there is no object \"{}\"; use one of {}", options.object, names);

  formats::ExportReport report{};
  formats::write_file(options.output, [&](std::ostream& out) {
    report =
        formats::export_displaced(scene.objects, options.goal, export_format(options.output), out);
  });
  log_warnings(report.warnings);
  spdlog::info("wrote {}: {} triangles, with an error of at most {:.3g}", options.output,
               report.triangles, report.error);
}

}  // namespace burin::cli
