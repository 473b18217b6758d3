#include "renderer/formats/maps.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <glm/common.hpp>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"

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

float from_srgb(float value) {
  return value <= 0.04045F ? value / 12.92F : std::pow((value + 0.055F) / 1.055F, 2.4F);
}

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

}  // namespace

Raster read_image(const fs::path& path) {
  const std::string bytes = read_file(path, limits::asset_file_bytes);
  try {
    return decode_image(bytes);
  } catch (const Error& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

scene::Displacement read_height_map(const fs::path& path, std::optional<float> midlevel,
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
    if (std::isfinite(value)) return value;
    ++not_finite;
    return middle;
  });
  if (not_finite > 0) {
    warnings.push_back(fmt::format("{} has {} texels that are NaN or infinite; they are left flat",
                                   name, not_finite.load()));
  }
  return {.map = std::move(map), .midlevel = middle};
}

scene::ColorImage read_color_map(const fs::path& path) {
  const Raster raster = read_image(path);
  return converted(raster, [&](glm::vec4 pixel) {
    if (raster.type() == SampleType::f32) return scene::to_srgb(glm::vec3(pixel), pixel.a);
    return glm::u8vec4(pixel * 255.0F + 0.5F);
  });
}

scene::ColorImage read_scalar_map(const fs::path& path) {
  // Stored as sRGB like the colour maps, so that the device's decoding gives the value back.
  return converted(read_image(path), [](glm::vec4 pixel) {
    return glm::u8vec4(glm::u8vec3(scene::to_srgb(pixel.r)), 255);
  });
}

scene::FloatImage read_environment_map(const fs::path& path) {
  const Raster raster = read_image(path);
  return converted(raster, [&](glm::vec4 pixel) {
    for (int i = 0; i < 3; ++i) {
      if (raster.type() != SampleType::f32) pixel[i] = from_srgb(pixel[i]);
      if (!std::isfinite(pixel[i]) || pixel[i] < 0) pixel[i] = 0;
    }
    return pixel;
  });
}

ExportedHeights export_heights(const scene::Displacement& displacement, SampleType type, bool fit) {
  const scene::HeightMap& map = displacement.map;
  float low = 0;
  float high = 1;
  for (int y = 0; fit && y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      low = std::min(low, map.at(x, y));
      high = std::max(high, map.at(x, y));
    }
  }
  ExportedHeights result{.raster = Raster(map.width(), map.height(), 1, type),
                         .scale = displacement.scale * (high - low),
                         .midlevel = (displacement.midlevel - low) / (high - low),
                         .clipped_texels = 0};
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      const float value = (map.at(x, y) - low) / (high - low);
      if (type != SampleType::f32 && (value < 0 || value > 1)) ++result.clipped_texels;
      result.raster.set(x, map.height() - 1 - y, 0, value);
    }
  }
  return result;
}

}  // namespace burin::formats
