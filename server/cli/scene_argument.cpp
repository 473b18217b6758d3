// What the subcommands share in reading a scene and writing beside it.
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "renderer/examples/examples.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/scene_file.hpp"
#include "server/cli/commands.hpp"
#include "server/sculpt/flatten.hpp"
#include "server/store/archive.hpp"

namespace burin::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view example = "example:";

}  // namespace

std::optional<sculpt::Document> read_archive(const std::string& name) {
  if (formats::extension_of(name) != ".burin") return std::nullopt;
  const std::string bytes = formats::read_file(name, limits::archive_bytes);
  try {
    return store::ArchiveReader(bytes).current();
  } catch (const Error& error) {
    throw Error("{}: {}", name, error.what());
  }
}

scene::Scene load_scene(const std::string& name) {
  if (name.starts_with(example)) return examples::make_example(name.substr(example.size()));
  const std::optional<sculpt::Document> document = read_archive(name);
  if (!document) return formats::read_scene(name);
  scene::Scene scene = flatten(*document);
  scene.sources = {name};
  return scene;
}

std::string scene_stem(const std::string& name) {
  return as_name(name.starts_with(example) ? name.substr(example.size())
                                           : fs::path(name).stem().string());
}

nlohmann::json read_json(const std::string& file) {
  const std::string text = formats::decode_text(formats::read_file(file, limits::scene_file_bytes));
  try {
    return parse_json(without_trailing_commas(text));
  } catch (const Error& error) {
    throw Error("{}: {}", file, error.what());
  }
}

void log_warnings(const Warnings& warnings) {
  for (const std::string& warning : warnings) spdlog::warn("{}", warning);
}

void require_writable(const std::string& file, const scene::Scene& scene) {
  std::error_code ignored;
  if (const fs::path folder = fs::path(file).parent_path();
      !folder.empty() && !fs::is_directory(folder, ignored))
    throw Error("{}: cannot write: there is no folder {}", file, folder.string());
  for (const std::string& source : scene.sources) {
    if (fs::equivalent(source, file, ignored))
      throw Error("{}: the scene reads this file; write to another", file);
  }
}

}  // namespace burin::cli
