#include <stb/stb_image.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

/// stb reads zeros past the end of its input without complaint, and some versions then never
/// return. So the scanlines are walked first, to see that they are all there.
bool has_all_scanlines(std::string_view bytes, int width, int height) {
  const std::size_t header_end = bytes.find("\n\n");
  if (header_end == std::string_view::npos) return false;
  const std::size_t size_line_end = bytes.find('\n', header_end + 2);
  if (size_line_end == std::string_view::npos) return false;
  bytes.remove_prefix(size_line_end + 1);
  if (width < 8 || !bytes.starts_with("\x02\x02")) {
    return bytes.size() >= std::size_t{4} * width * height;
  }

  std::size_t at = 0;
  for (int plane = 0; plane < 4 * height; ++plane) {
    if (plane % 4 == 0) at += 4;
    for (int x = 0; x < width;) {
      if (at >= bytes.size() || bytes[at] == 0) return false;
      const int code = static_cast<unsigned char>(bytes[at]);
      const bool is_run = code > 128;
      x += is_run ? code - 128 : code;
      at += is_run ? 2 : 1 + code;
    }
  }
  return at <= bytes.size();
}

}  // namespace

Raster decode_hdr(std::string_view bytes) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const int size = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(data, size, &width, &height, &channels) == 0) {
    throw Error("the Radiance HDR header is damaged or cut off");
  }
  Raster raster(width, height, 3, SampleType::f32);
  if (!has_all_scanlines(bytes, width, height)) throw Error("the HDR image is damaged or cut off");
  const std::unique_ptr<float, decltype(&stbi_image_free)> pixels(
      stbi_loadf_from_memory(data, size, &width, &height, &channels, 3), stbi_image_free);
  if (!pixels) throw Error("damaged HDR image: {}", stbi_failure_reason());
  std::memcpy(raster.row(0), pixels.get(), raster.row_bytes() * raster.height());
  return raster;
}

}  // namespace burin::formats
