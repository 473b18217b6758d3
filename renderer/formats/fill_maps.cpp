#include "renderer/formats/fill_maps.hpp"

#include <glm/gtx/component_wise.hpp>

#include "renderer/formats/folder.hpp"
#include "renderer/formats/maps.hpp"

namespace burin::formats {
namespace {

/// A logo has few greys but at its outlines, and a relief has many.
constexpr double relief_midtone_share = 0.25;
/// A picture whose border has less of one colour is a photograph, and keeps its whole rectangle.
constexpr double plain_border_share = 0.6;
/// The difference from that colour, of 255, from which a pixel counts, and at which it counts
/// fully.
constexpr float least_ink = 24;
constexpr float full_ink = 96;

bool is_relief(const Raster& raster) {
  std::size_t solid = 0;
  std::array<std::size_t, 16> counts{};
  for (int y = 0; y < raster.height(); ++y) {
    for (int x = 0; x < raster.width(); ++x) {
      if (!(raster.get(x, y, raster.channels() - 1) > 0.9F)) continue;
      ++solid;
      ++counts[scene::to_byte(raster.get(x, y, 0)) / 16];
    }
  }
  std::ranges::sort(counts, std::greater());
  return static_cast<double>(solid - counts[0] - counts[1]) >
             relief_midtone_share * static_cast<double>(solid) &&
         !has_colour(raster);
}

}  // namespace

scene::GreyTexture to_grey_texture(const scene::HeightMap& map, glm::vec2 range) {
  scene::Image<std::uint16_t> image(map.width(), map.height());
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x)
      image.at(x, map.height() - 1 - y) =
          scene::to_word((map.at(x, y) - range.x) / (range.y - range.x));
  }
  return scene::GreyTexture(std::move(image), std::min(range.x, range.y),
                            std::max(range.x, range.y));
}

void FillFiles::read(std::string_view kind, const std::filesystem::path& path, Warnings& warnings,
                     std::optional<int> channel, bool is_inverted) {
  if (names_tiles(path.string()))
    throw Error("{}: a fill or a mask takes one image, not UDIM tiles", path.string());
  if (kind == "color") {
    maps.color = std::make_shared<scene::ColorTexture>(read_color_map(path));
    return;
  }
  const scene::Displacement values = read_height_map(path, std::nullopt, channel, warnings);
  const bool is_height = kind == "height";
  if (is_height) midlevel = values.midlevel;
  maps.*std::ranges::find(scene::grey_fill_maps, kind, &scene::GreyFillMap::key)->texture =
      std::make_shared<scene::GreyTexture>(
          to_grey_texture(values.map, is_height && midlevel == 0 ? value_range(values.map)
                                      : is_inverted              ? glm::vec2(1, 0)
                                                                 : glm::vec2(0, 1)));
}

scene::Image<float> read_shape(const Raster& raster) {
  scene::Image<float> shape(raster.width(), raster.height(), 1);
  const auto multiply = [&](const auto& factor) {
    for (int y = 0; y < shape.height; ++y) {
      for (int x = 0; x < shape.width; ++x) {
        const float value = factor(x, y);
        shape.at(x, y) *= value > 0 ? std::min(value, 1.0F) : 0;
      }
    }
  };
  if (raster.channels() % 2 == 0)
    multiply([&](int x, int y) { return raster.get(x, y, raster.channels() - 1); });
  if (std::ranges::min(shape.pixels) < 0.5F && !is_relief(raster)) return shape;
  multiply([&](int x, int y) {
    return raster.channels() < 3
               ? raster.get(x, y, 0)
               : std::max({raster.get(x, y, 0), raster.get(x, y, 1), raster.get(x, y, 2)}) / 2 +
                     std::min({raster.get(x, y, 0), raster.get(x, y, 1), raster.get(x, y, 2)}) / 2;
  });
  return shape;
}

scene::FillMaps read_decal(const std::filesystem::path& path) {
  scene::ColorImage image = read_color_map(path);
  if (!has_holes(image)) {
    const glm::ivec3 ground = image.at(0, 0);
    const auto ink = [&](glm::u8vec4 pixel) {
      return glm::smoothstep(
          least_ink, full_ink,
          static_cast<float>(glm::compMax(glm::abs(glm::ivec3(pixel) - ground))));
    };
    double plain = 0;
    for (int x = 0; x < image.width; ++x)
      plain += 2 - ink(image.at(x, 0)) - ink(image.at(x, image.height - 1));
    for (int y = 0; y < image.height; ++y)
      plain += 2 - ink(image.at(0, y)) - ink(image.at(image.width - 1, y));
    if (plain > plain_border_share * 2 * (image.width + image.height) &&
        std::ranges::any_of(image.pixels, [&](glm::u8vec4 pixel) { return ink(pixel) > 0.5F; })) {
      for (glm::u8vec4& pixel : image.pixels) pixel.a = scene::to_byte(ink(pixel));
    }
  }
  if (std::ranges::all_of(image.pixels, [](glm::u8vec4 pixel) { return pixel.a == 0; }))
    throw Error("{} is clear all over, so it would show nothing", path.string());
  return {.color = std::make_shared<scene::ColorTexture>(std::move(image))};
}

}  // namespace burin::formats
