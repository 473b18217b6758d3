#include <stb/stb_image.h>

#include <cstring>
#include <memory>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {

Raster decode_bmp(std::string_view bytes) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const int size = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (size < 30 || stbi_info_from_memory(data, size, &width, &height, &channels) == 0)
    throw Error("the BMP is compressed, or its header is damaged; save it as PNG");
  Raster raster(width, std::abs(std::int64_t{height}), channels, SampleType::u8);

  // stb reads zeros past the end without complaint. The oldest header is 12 bytes long.
  std::uint32_t start = 0;
  std::memcpy(&start, data + 10, sizeof start);
  const std::size_t row_bytes = (std::size_t{data[data[14] == 12 ? 24 : 28]} * width + 31) / 32 * 4;
  if (start + row_bytes * raster.height() > bytes.size()) throw Error("the BMP is cut off");
  const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
      stbi_load_from_memory(data, size, &width, &height, &channels, raster.channels()),
      stbi_image_free);
  if (!pixels || width != raster.width() || height != raster.height())
    throw Error("the BMP is damaged, or of a kind that is not read; save it as PNG");
  std::memcpy(raster.row(0), pixels.get(), raster.row_bytes() * raster.height());
  return raster;
}

}  // namespace burin::formats
