#include "renderer/formats/maps.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <glm/common.hpp>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/folder.hpp"
#include "renderer/geometry/resample.hpp"

namespace burin::formats {
namespace {

namespace fs = std::filesystem;

glm::vec4 rgba_at(const Raster& raster, int x, int y) {
  const float alpha = raster.channels() % 2 == 0 ? raster.get(x, y, raster.channels() - 1) : 1;
  if (raster.channels() < 3) return {glm::vec3(raster.get(x, y, 0)), alpha};
  return {raster.get(x, y, 0), raster.get(x, y, 1), raster.get(x, y, 2), alpha};
}

template <typename Convert>
auto converted(const Raster& raster, const Convert& convert) {
  scene::Image<decltype(convert(glm::vec4()))> image(raster.width(), raster.height());
  parallel_for(raster.height(), 16, [&](std::size_t row) {
    const int y = static_cast<int>(row);
    for (int x = 0; x < raster.width(); ++x) image.at(x, y) = convert(rgba_at(raster, x, y));
  });
  return image;
}

/// The UDIM tiles of one map, each of which is stretched to the size of the largest.
struct UdimGrid {
  /// Throws an Error as soon as the whole would be beyond the limits.
  void add(int number, glm::ivec2 size, const fs::path& pattern) {
    udims = glm::max(udims, scene::udim_tile(number) + 1);
    cell = glm::max(cell, size);
    const glm::dvec2 whole = udims * cell;
    if (std::max(whole.x, whole.y) > limits::udim_side_texels ||
        whole.x * whole.y > limits::udim_texels) {
      throw Error(
          "{}: side by side its tiles make {}x{} pixels; the limit is {} a side and {:.0f} million "
          "in all",
          pattern.string(), whole.x, whole.y, limits::udim_side_texels, limits::udim_texels / 1e6);
    }
  }

  glm::ivec2 udims{1};
  glm::ivec2 cell{1};
};

/// GIS tools mark missing data with the lowest float.
bool is_height(float value) {
  return std::abs(value) < 1e30F;
}

scene::Displacement read_height_tile(const fs::path& path, std::optional<float> midlevel,
                                     std::optional<int> channel, Warnings& warnings) {
  const Raster raster = read_image(path);
  const std::string name = path.filename().string();
  if (!channel && has_colour(raster)) {
    warnings.push_back(fmt::format(
        "{} is not grey, so its red channel is the height; set displacement.channel for another",
        name));
  }
  const int index = channel.value_or(0);
  if (index == 3 && raster.channels() % 2 == 1)
    throw Error("{} has no alpha channel", path.string());
  const float middle = midlevel.value_or(raster.type() == SampleType::f32 ? 0 : 0.5F);
  std::atomic<std::size_t> not_finite = 0;
  scene::HeightMap map(raster.width(), raster.height(), [&](int x, int y) {
    const int row = raster.height() - 1 - y;
    const float value = index == 0 ? raster.get(x, row, 0) : rgba_at(raster, x, row)[index];
    if (is_height(value)) return value;
    ++not_finite;
    return middle;
  });
  if (not_finite > 0) {
    warnings.push_back(fmt::format(
        "{} has {} pixels that are NaN, infinite or marked as missing; they are left flat", name,
        not_finite.load()));
  }
  return {.map = std::move(map), .midlevel = middle};
}

}  // namespace

bool has_colour(const Raster& raster) {
  if (raster.channels() < 3) return false;
  constexpr float jpeg_noise = 3.5F / 255;
  for (int y = 0; y < raster.height(); ++y) {
    for (int x = 0; x < raster.width(); ++x) {
      const glm::vec4 pixel = rgba_at(raster, x, y);
      if (std::max(std::abs(pixel.r - pixel.g), std::abs(pixel.r - pixel.b)) > jpeg_noise) {
        return true;
      }
    }
  }
  return false;
}

Raster read_image(const fs::path& path) {
  const std::string bytes = read_file(path, limits::asset_file_bytes);
  try {
    const std::string extension = extension_of(path);
    if (extension == ".r16" || extension == ".raw") return decode_raw(bytes, SampleType::u16);
    if (extension == ".r32") return decode_raw(bytes, SampleType::f32);
    return oriented(decode_image(bytes), exif_orientation(bytes));
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

scene::Displacement read_height_map(const fs::path& path, std::optional<float> midlevel,
                                    std::optional<int> channel, Warnings& warnings) {
  UdimGrid mosaic;
  std::map<int, scene::HeightMap> tiles;
  for (const auto& [number, file] : udim_files(path)) {
    scene::Displacement tile = read_height_tile(file, midlevel, channel, warnings);
    midlevel = tile.midlevel;
    mosaic.add(number, tile.map.size(), path);
    tiles.emplace(number, std::move(tile.map));
  }
  const float middle = midlevel.value_or(0);
  if (mosaic.udims == glm::ivec2(1)) return {.map = tiles.at(1001), .midlevel = middle};
  for (auto& [number, tile] : tiles) tile = geometry::resized(tile, mosaic.cell);
  const auto value = [&](int x, int y) {
    const auto tile = tiles.find(scene::udim_number(glm::ivec2(x, y) / mosaic.cell));
    return tile == tiles.end() ? middle : tile->second.at(x % mosaic.cell.x, y % mosaic.cell.y);
  };
  const glm::ivec2 size = mosaic.udims * mosaic.cell;
  return {
      .map = scene::HeightMap(size.x, size.y, value), .midlevel = middle, .udims = mosaic.udims};
}

scene::ColorImage to_color_map(const Raster& raster) {
  return converted(raster, [&](glm::vec4 pixel) {
    if (raster.type() == SampleType::f32) return scene::to_srgb(glm::vec3(pixel), pixel.a);
    return glm::u8vec4(pixel * 255.0F + 0.5F);
  });
}

scene::ColorImage to_scalar_map(const Raster& raster, int channel, float gain, float offset) {
  // Stored as sRGB like the colour maps, so that the device's decoding gives the value back.
  return converted(raster, [&](glm::vec4 pixel) {
    return glm::u8vec4(glm::u8vec3(scene::to_srgb(offset + gain * pixel[channel])), 255);
  });
}

scene::ColorImage to_normal_map(const Raster& raster, glm::vec2 strength) {
  return converted(raster, [&](glm::vec4 pixel) {
    const glm::vec2 tilt = 0.5F + strength * (glm::vec2(pixel) - 0.5F);
    return glm::u8vec4(scene::to_byte(tilt.x), scene::to_byte(tilt.y), scene::to_byte(pixel.b),
                       255);
  });
}

scene::ColorImage with_opacity(const scene::ColorImage* colors, const scene::ColorImage& opacity) {
  scene::ColorImage result(std::max(opacity.width, colors ? colors->width : 1),
                           std::max(opacity.height, colors ? colors->height : 1), glm::u8vec4(255));
  parallel_for(result.height, 16, [&](std::size_t row) {
    for (int x = 0, y = static_cast<int>(row); x < result.width; ++x) {
      const glm::vec2 uv =
          (glm::vec2(x, result.height - 1 - y) + 0.5F) / glm::vec2(result.width, result.height);
      if (colors) result.at(x, y) = scene::to_srgb(sample_color(*colors, uv));
      result.at(x, y).a = scene::to_byte(sample_color(opacity, uv).r);
    }
  });
  return result;
}

glm::vec2 value_range(const scene::HeightMap& map) {
  glm::vec2 range(map.at(0, 0));
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x)
      range = {std::min(range.x, map.at(x, y)), std::max(range.y, map.at(x, y))};
  }
  return range;
}

float guess_midlevel(scene::Displacement& displacement, const std::string& name,
                     Warnings& warnings) {
  constexpr float least_elevation = 16;
  constexpr int probes = 64;
  if (displacement.midlevel != 0) return 1;
  const glm::vec2 range = value_range(displacement.map);
  if (std::max(-range.x, range.y) > least_elevation) {
    displacement.midlevel = (range.x + range.y) / 2;
    warnings.push_back(fmt::format(
        "{} runs from {:g} to {:g}, so it is taken as elevations about {:g}, and scaled to fit",
        name, range.x, range.y, displacement.midlevel));
    return std::max(range.y - range.x, 1.0F);
  }
  std::vector<float> values;
  values.reserve(std::size_t{probes} * probes);
  for (int i = 0; i < probes * probes; ++i)
    values.push_back(displacement.map.at(i % probes * displacement.map.width() / probes,
                                         i / probes * displacement.map.height() / probes));
  std::ranges::nth_element(values, values.begin() + probes * probes / 2);
  if (range.x >= 0 && range.y <= 1 && std::abs(values[probes * probes / 2] - 0.5F) < 0.02F) {
    displacement.midlevel = 0.5F;
    warnings.push_back(
        fmt::format("{} is mostly middle grey, so its midlevel is taken as 0.5", name));
  }
  return 1;
}

scene::ColorImage read_color_map(const fs::path& path) {
  return to_color_map(read_image(path));
}

MaterialMap read_material_map(const fs::path& path, bool is_color) {
  return read_material_map(path, [&](const Raster& raster) {
    return is_color ? to_color_map(raster) : to_scalar_map(raster, 0);
  });
}

MaterialMap read_material_map(const fs::path& path,
                              const std::function<scene::ColorImage(const Raster&)>& convert) {
  UdimGrid mosaic;
  std::map<int, scene::ColorImage> tiles;
  for (const auto& [number, file] : udim_files(path)) {
    const scene::ColorImage& tile = tiles[number] = convert(read_image(file));
    mosaic.add(number, {tile.width, tile.height}, path);
  }
  if (mosaic.udims == glm::ivec2(1))
    return {std::make_shared<scene::ColorImage>(std::move(tiles.at(1001)))};
  const glm::ivec2 size = mosaic.udims * mosaic.cell;
  const auto whole =
      std::make_shared<scene::ColorImage>(size.x, size.y, glm::u8vec4(188, 188, 188, 255));
  for (const auto& [number, tile] : tiles) {
    const glm::ivec2 corner = scene::udim_tile(number) * mosaic.cell;
    for (int y = 0; y < mosaic.cell.y; ++y) {
      for (int x = 0; x < mosaic.cell.x; ++x)
        whole->at(corner.x + x, size.y - corner.y - mosaic.cell.y + y) =
            tile.at(x * tile.width / mosaic.cell.x, y * tile.height / mosaic.cell.y);
    }
  }
  return {whole, mosaic.udims};
}

void set_map(scene::Material& material, MapSlot slot, const MaterialMap& map) {
  material.*slot = nullptr;
  for (const scene::MaterialMapKind& kind : scene::material_maps) {
    if (material.*kind.map && material.udims != map.udims)
      throw Error("all maps of a material must have the same UDIM tiles");
  }
  material.*slot = map.image;
  material.udims = map.udims;
}

bool has_holes(const scene::ColorImage& image) {
  return std::ranges::any_of(image.pixels, [](glm::u8vec4 texel) { return texel.a < 128; });
}

scene::FloatImage read_environment_map(const fs::path& path) {
  const Raster raster = read_image(path);
  return converted(raster, [&](glm::vec4 pixel) {
    for (int i = 0; i < 3; ++i) {
      if (raster.type() != SampleType::f32) pixel[i] = scene::from_srgb(pixel[i]);
      if (!std::isfinite(pixel[i]) || pixel[i] < 0) pixel[i] = 0;
    }
    return pixel;
  });
}

Rect udim_part(glm::ivec2 size, glm::ivec2 udims, std::optional<int> udim) {
  if (!udim) return {0, 0, size.x, size.y};
  const glm::ivec2 cell = size / udims;
  const glm::ivec2 corner = scene::udim_tile(*udim) * cell;
  return {corner.x, corner.y, cell.x, cell.y};
}

ExportedHeights export_heights(const scene::Displacement& displacement, SampleType type, bool fit,
                               std::optional<int> udim) {
  const scene::HeightMap& map = displacement.map;
  const Rect part = udim_part(map.size(), displacement.udims, udim);
  const glm::vec2 range = fit ? value_range(map) : glm::vec2(0, 1);
  const float low = std::min(range.x, 0.0F);
  const float high = std::max(range.y, 1.0F);
  ExportedHeights result{
      .raster = Raster(part.width, part.height, 1, type, limits::udim_side_texels),
      .scale = displacement.scale * (high - low),
      .midlevel = (displacement.midlevel - low) / (high - low),
      .clipped_texels = 0};
  for (int y = 0; y < part.height; ++y) {
    for (int x = 0; x < part.width; ++x) {
      const float value = (map.at(part.x + x, part.y + y) - low) / (high - low);
      if (type != SampleType::f32 && (value < 0 || value > 1)) ++result.clipped_texels;
      result.raster.set(x, part.height - 1 - y, 0, value);
    }
  }
  return result;
}

}  // namespace burin::formats
