#include "renderer/formats/model_maps.hpp"

#include <boost/algorithm/string/trim.hpp>
#include <glm/glm.hpp>

#include "base/json_reader.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"

namespace burin::formats {
namespace {

/// A map with square texels is enlarged to this side, which leaves little for the filter to blur.
constexpr int squared_side = 1024;
/// At strength 1, a bump map is this share of its width deep.
constexpr float bump_depth = 0.005F;

scene::ColorImage with_square_texels(const scene::ColorImage& image) {
  const glm::ivec2 factor = glm::max(squared_side / glm::ivec2(image.width, image.height), 1);
  scene::ColorImage large(image.width * factor.x, image.height * factor.y);
  for (int y = 0; y < large.height; ++y) {
    for (int x = 0; x < large.width; ++x) large.at(x, y) = image.at(x / factor.x, y / factor.y);
  }
  return large;
}

scene::ColorImage normals_of_bumps(const Raster& raster, float strength) {
  scene::ColorImage normals(raster.width(), raster.height());
  const auto at = [&](int x, int y) {
    return raster.get(scene::wrap(x, raster.width()), scene::wrap(y, raster.height()), 0);
  };
  const glm::vec2 gain = 0.5F * strength * bump_depth * glm::vec2(raster.width(), raster.height());
  for (int y = 0; y < normals.height; ++y) {
    for (int x = 0; x < normals.width; ++x) {
      const glm::vec3 normal =
          0.5F + 0.5F * glm::normalize(glm::vec3(gain * glm::vec2(at(x - 1, y) - at(x + 1, y),
                                                                  at(x, y + 1) - at(x, y - 1)),
                                                 1));
      normals.at(x, y) = {scene::to_byte(normal.x), scene::to_byte(normal.y),
                          scene::to_byte(normal.z), 255};
    }
  }
  return normals;
}

scene::ColorImage converted_for(const MapUse& use, const Raster& raster) {
  if (use.kind == MapUse::color) return to_color_map(raster);
  if (use.kind == MapUse::scalar) return to_scalar_map(raster, use.channel, use.gain, use.offset);
  if (use.kind == MapUse::opacity)
    return to_scalar_map(raster,
                         raster.channels() % 2 == 0 && has_holes(to_color_map(raster)) ? 3 : 0);
  // Blender, among others, names its normal maps as bump maps.
  if (use.kind == MapUse::bump && !has_colour(raster)) return normals_of_bumps(raster, use.gain);
  return to_normal_map(raster, glm::vec2(use.gain));
}

}  // namespace

void shape_glow(SourceMaterial& material) {
  glm::vec3& emission = material.factors.emission;
  if (emission == glm::vec3(0)) emission = glm::vec3(1);
  if (!material.map(&scene::Material::emission_map).image) emission = glm::vec3(0);
}

std::shared_ptr<const scene::ColorImage> ModelMaps::get(const std::string& name, const MapUse& use,
                                                        const std::function<Raster()>& decode) {
  const auto [entry, is_new] = maps_.try_emplace({name, use});
  if (!is_new) return entry->second;
  try {
    scene::ColorImage image = converted_for(use, decode());
    entry->second = std::make_shared<scene::ColorImage>(use.is_nearest ? with_square_texels(image)
                                                                       : std::move(image));
  } catch (const Error& error) {
    source_.warn(fmt::format("its map {} is left out: {}", as_name(name), error.what()));
  }
  return entry->second;
}

std::shared_ptr<const scene::ColorImage> ModelMaps::get(const std::string& name,
                                                        const MapUse& use) {
  // UVs belong to the pixels as they are stored, so an Exif turn does not count here.
  return get(name, use,
             [&] { return decode_image(read_file(find(name), limits::asset_file_bytes)); });
}

std::filesystem::path ModelMaps::find(const std::string& name) {
  std::filesystem::path path = folder_.search(name);
  if (path.empty())
    path = folder_.search(boost::trim_copy_if(name, [](char letter) {
      return letter == '"' || static_cast<unsigned char>(letter) <= ' ';
    }));
  if (path.empty()) throw Error("it is missing; put it beside the model");
  source_.model.sources.push_back(path);
  return path;
}

std::optional<SourceHeights> ModelMaps::heights(const std::string& name,
                                                const MapPlacement& placement) {
  try {
    return SourceHeights{find(name), placement};
  } catch (const Error& error) {
    source_.warn(fmt::format("its map {} is left out: {}", as_name(name), error.what()));
    return std::nullopt;
  }
}

}  // namespace burin::formats
