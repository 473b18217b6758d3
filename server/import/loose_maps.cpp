#include "server/import/loose_maps.hpp"

#include <set>

#include "renderer/formats/file.hpp"
#include "renderer/formats/height_sets.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;
using scene::Material;

/// An opacity map with more of its pixels between clear and solid is meant as more than holes.
constexpr double partly_clear_share = 0.2;

formats::MapSlot slot_for(MapRole map) {
  const auto* kind = std::ranges::find_if(scene::material_maps, [&](const auto& each) {
    return each.key == fmt::format("{}_map", name_of(map));
  });
  return kind == scene::material_maps.end() ? nullptr : kind->map;
}

scene::ColorImage read_held(const HeldMap& held, const formats::Raster& raster) {
  if (held.map == MapRole::color || held.map == MapRole::emission)
    return formats::to_color_map(raster);
  const float sign = held.is_inverted ? -1 : 1;
  if (held.map == MapRole::normal) return formats::to_normal_map(raster, {1, sign});
  return formats::to_scalar_map(raster, held.channel.value_or(0), sign, held.is_inverted ? 1 : 0);
}

/// Hands out the maps of one object. A material takes the first that it is offered of each kind.
class MapGiver {
 public:
  MapGiver(fs::path folder, bool lacks_heights, scene::Object& object, scene::Scene& scene)
      : folder_(std::move(folder)),
        lacks_heights_(lacks_heights),
        object_(object),
        scene_(scene),
        heights_(object.slot_count()) {}

  /// Returns why the image is not used, or nothing if it is.
  std::string offer(const LooseMap& image) {
    if (!image.file.role) return "put height, color, rough or metal in its name to say what it is";
    std::string cause = "Burin has no use for a map of its kind";
    bool is_used = false;
    for (const HeldMap& held : maps_in(*image.file.role)) {
      color_.reset();
      height_.reset();
      for (int slot = 0; slot < object_.slot_count(); ++slot) {
        if (!image.material.empty() && object_.material_at(slot).name != image.material) continue;
        cause = give(image.file, held, slot);
        is_used = is_used || cause.empty();
      }
    }
    return is_used ? "" : cause;
  }

  /// Returns whether there are any.
  bool set_heights() {
    if (std::count(heights_.begin(), heights_.end(), std::nullopt) == std::ssize(heights_))
      return false;
    formats::set_height_sets(object_, heights_);
    return true;
  }

 private:
  std::string give(const LooseFile& file, const HeldMap& held, int slot) {
    if (!taken_.emplace(held.map, slot).second) return "there is another map of its kind";
    const fs::path path = folder_ / file.name;
    if (held.map == MapRole::height) return give_heights(path, slot);
    if (held.map == MapRole::environment) {
      if (slot == 0) light_with(path);
      return "";
    }
    if (held.map == MapRole::normal && heights_[slot] && !file.is_chosen)
      return "the height map gives the relief already";
    Material& material = object_.material_at(slot);
    const formats::MapSlot map = slot_for(held.map);
    if (map && material.*map && !file.is_chosen)
      return "the model has such a map of its own, which you can replace in the editor";
    if (!color_)
      color_ = formats::read_material_map(
          path, [&](const formats::Raster& raster) { return read_held(held, raster); });
    if (material.udims != color_->udims &&
        std::ranges::any_of(scene::material_maps,
                            [&](const auto& kind) { return material.*kind.map != nullptr; }))
      return "all maps of a material must have the same UDIM tiles";
    if (map) {
      set_material_map(material, map, *color_);
    } else {
      cut_out(material, *color_, file.name);
    }
    return "";
  }

  std::string give_heights(const fs::path& path, int slot) {
    if (!lacks_heights_) return "the model has a relief of its own";
    if (!height_) {
      scene::Displacement read =
          formats::read_height_map(path, std::nullopt, std::nullopt, scene_.warnings);
      read.scale = formats::default_scale(*object_.mesh) /
                   formats::guess_midlevel(read, path.filename(), scene_.warnings);
      height_ = std::move(read);
    }
    heights_[slot] = height_;
    return "";
  }

  void light_with(const fs::path& path) {
    scene_.environment = {
        .color = glm::vec3(1),
        .map = std::make_shared<scene::FloatImage>(formats::read_environment_map(path))};
    scene_.lights.clear();
  }

  void cut_out(Material& material, const formats::MaterialMap& opacity, const std::string& name) {
    const auto image = std::make_shared<scene::ColorImage>(
        formats::with_opacity(material.color_map.get(), *opacity.image));
    formats::set_map(material, &Material::color_map, {image, opacity.udims});
    material.cutout = formats::has_holes(*image);
    const auto partly_clear = std::ranges::count_if(
        image->pixels, [](glm::u8vec4 texel) { return texel.a > 16 && texel.a < 240; });
    const std::string warning = fmt::format(
        "{} asks for partial transparency; it makes holes where it is below one half, and the rest "
        "is solid",
        name);
    if (static_cast<double>(partly_clear) >
            partly_clear_share * static_cast<double>(image->pixels.size()) &&
        std::ranges::count(scene_.warnings, warning) == 0)
      scene_.warnings.push_back(warning);
  }

  fs::path folder_;
  bool lacks_heights_;
  scene::Object& object_;
  scene::Scene& scene_;
  std::vector<std::optional<scene::Displacement>> heights_;
  std::set<std::pair<MapRole, int>> taken_;
  /// What the image on offer was read as, for all its materials.
  std::optional<formats::MaterialMap> color_;
  std::optional<scene::Displacement> height_;
};

}  // namespace

void set_material_map(Material& material, formats::MapSlot slot, const formats::MaterialMap& map) {
  formats::set_map(material, slot, map);
  material.is_models_own = false;
  if (slot == &Material::roughness_map) material.roughness = 1;
  if (slot == &Material::metallic_map) material.metallic = 1;
  if (slot == &Material::emission_map && material.emission == glm::vec3(0))
    material.emission = glm::vec3(1);
  if (slot != &Material::color_map) return;
  material.color = glm::vec3(1);
  material.cutout = formats::has_holes(*map.image);
}

std::vector<LooseMap> match_maps(const fs::path& folder, LooseFiles files, const MappedModel& model,
                                 Warnings& warnings) {
  std::erase_if(files, [&](const LooseFile& file) {
    if (file.kind != FileKind::image) return true;
    const fs::path first = formats::udim_files(folder / file.name).begin()->second.filename();
    return !file.is_chosen && std::ranges::any_of(model.sources, [&](const std::string& source) {
      return fs::path(source).filename() == first;
    });
  });
  if (std::ranges::none_of(model.materials,
                           [](const Material& each) { return each.color_map != nullptr; }))
    guess_lone_image(folder, files, warnings);

  std::vector<std::string> names;
  names.reserve(model.materials.size());
  for (const Material& material : model.materials) names.push_back(material.name);
  std::vector<LooseMap> maps;
  std::set<std::string> named;
  for (const LooseFile& file : files) {
    LooseMap& map = maps.emplace_back(LooseMap{file});
    const std::optional<std::size_t> slot = MapName(file.name).material(names);
    if (slot && names.size() > 1 && file.role != MapRole::environment)
      map.material = *named.insert(names[*slot]).first;
  }
  // Maps that are all named after the mesh are for all of it, though a material has that name too.
  if (named.size() == 1 && MapName(model.file).material(std::array{*named.begin()})) {
    for (LooseMap& map : maps) map.material.clear();
  }
  return maps;
}

bool apply_loose_maps(const fs::path& folder, const LooseFiles& files, const std::string& mesh_file,
                      bool lacks_heights, scene::Object& object, scene::Scene& scene) {
  MappedModel model{mesh_file, {object.material}, scene.sources};
  model.materials.insert(model.materials.end(), object.more_materials.begin(),
                         object.more_materials.end());
  std::vector<LooseMap> maps = match_maps(folder, files, model, scene.warnings);
  // Heights and colours come before what depends on them, and a material's own before those of all.
  std::ranges::stable_sort(maps, {}, [](const LooseMap& map) {
    return std::tuple(map.file.role != MapRole::height, map.file.role != MapRole::color,
                      !map.file.is_chosen, map.material.empty());
  });
  const auto leave_out = [&](const LooseFile& file, std::string_view cause) {
    if (!cause.empty())
      scene.warnings.push_back(fmt::format("{} is not used: {}", file.name, cause));
  };
  MapGiver giver(folder, lacks_heights, object, scene);
  for (const LooseMap& map : maps) {
    if (!map.file.is_chosen || map.file.role != MapRole::unused)
      leave_out(map.file, giver.offer(map));
  }
  for (const LooseFile& file : files) {
    if (std::ranges::any_of(scene.sources, [&](const std::string& source) {
          return fs::path(source).filename() == file.name;
        }))
      continue;
    if (file.kind == FileKind::foreign_image) leave_out(file, "save it as PNG, TIFF, EXR or JPEG");
    if (file.kind == FileKind::package) leave_out(file, "unpack it, and bring its files");
  }
  if (formats::extension_of(mesh_file).starts_with(".gl") && !model.materials[0].color_map &&
      std::ranges::any_of(maps, [](const LooseMap& map) {
        return map.file.role == MapRole::height || map.file.role == MapRole::color;
      }))
    scene.warnings.push_back(
        fmt::format("maps that come beside a glTF often lie upside down on it; if {} looks "
                    "scrambled, turn on Flip V",
                    mesh_file));
  return giver.set_heights();
}

}  // namespace burin::imports
