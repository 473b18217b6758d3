#include "renderer/formats/mesh_file.hpp"

#include "base/crash_guard.hpp"
#include "base/text.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/model_readers.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

/// Each format's name, and its extensions.
constexpr auto foreign_models = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"USD", ".usd .usda .usdc .usdz"},
    {"Alembic", ".abc"},
    {"ZBrush", ".ztl .zpr"},
    {"Mudbox", ".mud"},
    {"Substance", ".spp .sbsar"},
    {"3ds Max", ".max"},
    {"Maya", ".ma .mb"},
    {"Cinema 4D", ".c4d"},
    {"SketchUp", ".skp"},
    {"Rhino", ".3dm"},
    {"STEP", ".step .stp"},
    {"IGES", ".iges .igs"},
    {"Fusion", ".f3d"},
    {"SolidWorks", ".sldprt .sldasm"},
    {"FreeCAD", ".fcstd"},
    {"MagicaVoxel", ".vox"},
    {"OpenVDB", ".vdb"},
});

void read_by_format(const fs::path& path, std::string bytes, const Folder& folder,
                    SourceModel& source) {
  const bool is_usd = bytes.starts_with("PXR-USDC") || bytes.starts_with("#usda");
  const std::string extension = is_usd ? ".usd" : extension_of(path);
  if (const std::string refusal = foreign_model_refusal(extension); !refusal.empty())
    throw Error("{}", refusal);
  if ((extension == ".gltf" || bytes.starts_with("glTF")) && read_gltf(bytes, folder, source))
    return;
  if (extension == ".3mf") return read_3mf(bytes, source);
  if (extension == ".stl") return read_stl(bytes, source);
  read_with_assimp(path, std::move(bytes), folder, source);
}

}  // namespace

Model read_model(const fs::path& path, const Folder& folder, const ModelOptions& options,
                 Warnings& warnings) {
  std::string bytes = read_file(path, limits::asset_file_bytes);
  try {
    SourceModel source(path.filename(), options, warnings);
    source.model.sources = {path};
    {
      const CrashGuard guard(
          fmt::format("{}: the reader crashed on this file, so it is probably damaged; export it "
                      "again, as OBJ or GLB if you can",
                      path.string()));
      read_by_format(path, std::move(bytes), folder.beside(path), source);
    }
    return std::move(source).finish();
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

scene::Mesh read_mesh(const fs::path& path, Warnings& warnings) {
  return read_model(path, {path.parent_path(), Folder::anywhere}, {.with_materials = false},
                    warnings)
      .mesh;
}

bool is_mesh_extension(const std::string& extension) {
  return !extension.empty() && foreign_model_refusal(extension).empty() &&
         is_assimp_extension(extension);
}

std::string foreign_model_refusal(const std::string& extension) {
  for (const auto& [name, extensions] : foreign_models) {
    if (std::ranges::count(split(extensions, ' '), extension) > 0)
      return fmt::format(
          "Burin does not read {} files; export the model as GLB, OBJ, FBX, STL or 3MF", name);
  }
  return "";
}

}  // namespace burin::formats
