// Which project `serve` opens: the one that was made of its file, or else a new one.
#include <spdlog/spdlog.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "server/cli/commands.hpp"
#include "server/import/source_files.hpp"
#include "server/projects/project_registry.hpp"

namespace burin::cli {
namespace {

namespace fs = std::filesystem;
using imports::SourceFiles;

constexpr const char* demo = "example:demo";
constexpr const char* example_note = "example";

bool is_example(const std::string& scene) {
  return scene.starts_with("example:");
}

/// A project of this stem has it as its id, or with a number after it.
bool may_be_of(const std::string& id, const std::string& stem) {
  return id == stem || (id.starts_with(stem + "-") &&
                        id.find_first_not_of("0123456789", stem.size() + 1) == std::string::npos);
}

std::optional<std::string> find_project_of(store::Library& library, const std::string& scene) {
  const std::string stem = scene_stem(scene);
  std::optional<std::string> moved;
  for (const auto& [id, file] : library.all()) {
    if (!may_be_of(id, stem)) continue;
    // One that cannot be read must not be passed over in silence.
    if (id != stem && file->summary().fault) continue;
    const SourceFiles sources = SourceFiles::parse(file->note("source"));
    if (sources.scene().empty()) {
      if (is_example(scene) && (id == stem || file->note(example_note) == scene)) return id;
      continue;
    }
    if (is_example(scene)) continue;
    std::error_code error;
    if (fs::weakly_canonical(sources.scene(), error) ==
        fs::weakly_canonical(fs::absolute(scene), error))
      return id;
    if (!fs::exists(sources.scene(), error) && fs::exists(scene, error) &&
        (sources.knows_only_scene() || sources.has_same_scene(scene)))
      moved = id;
  }
  return moved;
}

std::string import_served(store::Library& library, const std::string& scene) {
  std::vector<std::string> files;
  std::optional<sculpt::Document> read = read_archive(scene);
  if (!read) {
    scene::Scene loaded = load_scene(scene);
    files = loaded.sources;
    read = sculpt::make_document(std::move(loaded));
  }
  const auto document = std::make_shared<const sculpt::Document>(std::move(*read));
  // What cannot be shown must not be stored, or the next start would resume it.
  const geometry::PreparedScene checked(flatten(*document), geometry::Method::exact);
  const std::string stem = scene_stem(scene);
  std::string id = library.add(stem, document, [&](store::ProjectFile& file) {
    is_example(scene) ? file.set_note(example_note, scene)
                      : file.set_import(*document, SourceFiles::of(scene, files).note());
  });
  if (id != stem)
    spdlog::info("project {} is not of this file, which gets the project {}", in_quotes(stem),
                 in_quotes(id));
  return id;
}

void check_sources(store::ProjectFile& file, const std::string& scene) {
  const std::string note = file.note("source");
  SourceFiles sources = SourceFiles::parse(note);
  if (sources.scene().empty()) return;
  try {
    if (!sources.knows_only_scene()) {
      if (!fs::exists(sources.scene()) && fs::exists(scene)) sources = sources.moved_to(scene);
    } else if (fs::exists(scene) && sources.changes().changed.empty()) {
      sources = SourceFiles::of(scene, load_scene(scene).sources);
    }
    if (!sources.knows_only_scene() && sources.note() != note)
      file.set_note("source", sources.note());
  } catch (const Error& error) {
    spdlog::warn("{}", error.what());
  }
  const SourceFiles::Changes changes = sources.changes();
  for (const std::string& name : changes.changed)
    spdlog::warn("{} has changed since it was imported; the page offers to reload it", name);
  for (const std::string& name : changes.missing)
    spdlog::warn("{} is missing; the project has its own copy", name);
}

}  // namespace

std::shared_ptr<projects::OpenProject> open_served(projects::ProjectRegistry& projects,
                                                   const std::string& given) {
  store::Library& library = projects.library();
  const std::string scene = given.empty() ? demo : given;
  const fs::path mark = library.data_folder() / demo_mark;
  std::optional<std::string> id = find_project_of(library, scene);
  if (!id && given.empty() && exists(mark)) return nullptr;
  if (id) {
    spdlog::info("resuming project {}", in_quotes(*id));
    check_sources(*library.find(*id), scene);
  }
  projects.set_served(id ? *id : import_served(library, scene));
  if (scene == demo) std::ofstream(mark, std::ios::app).close();
  std::shared_ptr<projects::OpenProject> open_project = projects.open(projects.served());
  log_warnings(open_project->description()->at("warnings"));
  return open_project;
}

}  // namespace burin::cli
