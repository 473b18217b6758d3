#include "server/import/fill_import.hpp"

#include <fmt/format.h>

#include <set>

#include "base/json_reader.hpp"
#include "renderer/formats/fill_maps.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

/// Bricks102_1K_Color.png is of the material Bricks102.
std::string material_name(const std::string& file) {
  const std::string stem = fs::path(file).stem();
  return as_name(stem.substr(0, stem.find_first_of("_-", 1)));
}

}  // namespace

scene::FillLayer read_material_folder(const fs::path& folder, LooseFiles files,
                                      Warnings& warnings) {
  std::erase_if(files, [](const LooseFile& file) {
    return (file.kind != FileKind::image && file.kind != FileKind::foreign_image) ||
           (file.is_chosen && file.role == MapRole::unused);
  });
  Warnings notes;
  guess_lone_image(folder, files, files.size() == 1 ? notes : warnings);

  formats::FillFiles read;
  std::string name;
  std::set<MapRole> taken;
  std::vector<std::string> unused;
  for (const LooseFile& file : files) {
    const std::size_t before = taken.size();
    for (const HeldMap& held : maps_in(file.role.value_or(MapRole::unused))) {
      const std::string_view kind = name_of(held.map);
      if (std::ranges::count(scene::fill_map_names, kind) > 0 && taken.insert(held.map).second)
        read.read(kind, folder / file.name, warnings, held.channel, held.is_inverted);
    }
    if (taken.size() == before) {
      unused.push_back(file.name);
    } else if (name.empty()) {
      name = material_name(file.name);
    }
  }
  constexpr const char* rule =
      "a fill takes one image each with height, color, rough, metal or opacity in its name";
  if (name.empty())
    throw Error("there is no map of a material among the files{}: {}",
                unused.empty() ? "" : fmt::format(" ({})", fmt::join(unused, ", ")), rule);
  if (!unused.empty())
    warnings.push_back(fmt::format("{} {} not used: {}", fmt::join(unused, ", "),
                                   unused.size() > 1 ? "are" : "is", rule));
  // About its mean, a material neither swells the model nor hides under another.
  if (const auto& heights = read.maps.height)
    read.midlevel = std::clamp(
        heights->value(scene::GreyTexture::decode(heights->levels.back().pixels[0])), -1e6F, 1e6F);
  return {name, {.maps = read.maps, .midlevel = read.midlevel}};
}

}  // namespace burin::imports
