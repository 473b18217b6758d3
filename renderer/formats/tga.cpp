#include <stb/stb_image.h>

#include <cstring>
#include <memory>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

constexpr std::size_t header_bytes = 18;

/// stb reads zeros past the end of its input without complaint, so the pixels are counted first.
bool has_all_pixels(std::string_view bytes, std::size_t pixels) {
  const auto byte = [&](std::size_t at) -> std::size_t {
    return static_cast<unsigned char>(bytes[at]);
  };
  const std::size_t pixel_bytes = (byte(16) + 7) / 8;
  std::size_t at =
      header_bytes + byte(0) + byte(1) * (byte(5) + 256 * byte(6)) * ((byte(7) + 7) / 8);
  if (byte(2) < 8) return at + pixels * pixel_bytes <= bytes.size();
  std::size_t done = 0;
  while (done < pixels && at < bytes.size()) {
    const std::size_t count = byte(at) % 128 + 1;
    at += 1 + pixel_bytes * (byte(at) >= 128 ? 1 : count);
    done += count;
  }
  return done >= pixels && at <= bytes.size();
}

}  // namespace

bool is_tga(std::string_view bytes) {
  using namespace std::string_view_literals;
  return bytes.size() >= header_bytes && (bytes[1] == 0 || bytes[1] == 1) &&
         "\x01\x02\x03\x09\x0A\x0B"sv.find(bytes[2]) != std::string_view::npos &&
         "\x08\x0F\x10\x18\x20"sv.find(bytes[16]) != std::string_view::npos;
}

Raster decode_tga(std::string_view bytes) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const int size = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(data, size, &width, &height, &channels) == 0)
    throw Error("the TGA header is damaged");
  Raster raster(width, height, channels, SampleType::u8);
  if (!has_all_pixels(bytes, static_cast<std::size_t>(width) * height))
    throw Error("the TGA is cut off");
  const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
      stbi_load_from_memory(data, size, &width, &height, &channels, raster.channels()),
      stbi_image_free);
  if (!pixels) throw Error("damaged TGA: {}", stbi_failure_reason());
  std::memcpy(raster.row(0), pixels.get(), raster.row_bytes() * raster.height());
  return raster;
}

}  // namespace burin::formats
