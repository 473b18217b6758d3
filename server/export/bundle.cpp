#include "server/export/bundle.hpp"

#include <nlohmann/json.hpp>

#include "renderer/formats/file.hpp"
#include "renderer/formats/folder.hpp"
#include "renderer/formats/zip_writer.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/scene/base_json.hpp"
#include "renderer/scene/scene_json.hpp"
#include "server/sculpt/flatten.hpp"

namespace burin::exports {
namespace {

/// Any system can unpack such a name.
std::string plain_stem(std::string name) {
  const auto is_plain = [](unsigned char letter) { return letter < 128 && std::isalnum(letter); };
  if (std::ranges::none_of(name, is_plain)) return "object";
  std::ranges::replace_if(name, std::not_fn(is_plain), '_');
  return name;
}

class BundleWriter {
 public:
  BundleWriter(const sculpt::SculptObject& sculpted, std::ostream& out)
      : sculpted_(sculpted),
        object_(flatten(sculpted)),
        stem_(plain_stem(object_.name)),
        zip_(out) {}

  void write() {
    nlohmann::json entry{{"name", object_.name},
                         {"mesh", add("base", "obj", "base")},
                         {"transform", scene::as_json(object_.transform)},
                         {"material", add_material()}};
    if (object_.mesh->has_mapped_cage()) add("cage", "obj", "cage");
    const nlohmann::json base = scene::base_as_json(object_);
    for (const char* key : {"up", "unit"}) {
      if (base.contains(key) && !base[key].is_null()) entry[key] = base[key];
    }
    if (object_.displacement) {
      entry["displacement"] = {{"map", add("displacement", "exr", "Height")},
                               {"scale", scene::as_json(object_.displacement->scale)},
                               {"midlevel", scene::as_json(object_.displacement->midlevel)}};
      add("normal", "png", "Normal_OpenGL");
      add("occlusion", "png", "AmbientOcclusion");
      add("curvature", "png", "Curvature");
    }
    const nlohmann::json root{{"version", 1}, {"objects", nlohmann::json::array({entry})}};
    zip_.add(stem_ + ".json",
             root.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
    zip_.finish();
  }

 private:
  /// The maps hold the materials and the layers, so their factors are 1.
  nlohmann::json add_material() {
    scene::Material material = object_.material;
    material.color = glm::vec3(1);
    material.roughness = 1;
    material.metallic = 1;
    material.emission = glm::vec3(geometry::peak_emission(object_));
    material.cutout = true;
    nlohmann::json json = scene::as_json(material);
    json["color_map"] = add("color", "png", "BaseColor");
    json["roughness_map"] = add("roughness", "png", "Roughness");
    json["metallic_map"] = add("metallic", "png", "Metallic");
    if (material.emission.r > 0) json["emission_map"] = add("emission", "png", "Emissive");
    return json;
  }

  /// Returns the name by which the scene file knows it.
  std::string add(std::string_view kind_name, std::string_view extension, std::string_view suffix) {
    const ExportKind& kind = *std::ranges::find(export_kinds(), kind_name, &ExportKind::name);
    const auto name_with = [&](const std::string& tile) {
      return fmt::format("{}_{}{}.{}", stem_, suffix, tile, extension);
    };
    const auto add_file = [&](std::optional<int> udim) {
      zip_.add(name_with(udim ? fmt::format(".{}", *udim) : ""),
               kind.write(sculpted_, {.extension = extension, .udim = udim}).bytes.value());
    };
    const glm::ivec2 udims = sculpted_.udims;
    if (!kind.has_tiles || udims == glm::ivec2(1)) {
      add_file(std::nullopt);
      return name_with("");
    }
    for (int tile = 0; tile < udims.x * udims.y; ++tile)
      add_file(scene::udim_number({tile % udims.x, tile / udims.x}));
    return name_with(fmt::format(".{}", formats::udim_mark));
  }

  const sculpt::SculptObject& sculpted_;
  scene::Object object_;
  std::string stem_;
  formats::ZipWriter zip_;
};

}  // namespace

ExportedFile write_bundle(const sculpt::SculptObject& sculpted, const ExportOptions& options) {
  formats::write_file(options.spool,
                      [&](std::ostream& out) { BundleWriter(sculpted, out).write(); });
  return {"application/zip", std::nullopt};
}

}  // namespace burin::exports
