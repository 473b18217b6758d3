// The flattened picture at the end of a PSD or PSB, by Adobe's file format specification. stb reads
// no grey ones, which height maps are.
#include <algorithm>
#include <string>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

class PsdBytes {
 public:
  explicit PsdBytes(std::string_view bytes) : rest_(bytes) {}

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) throw Error("the PSD is cut off");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::uint64_t number(std::size_t bytes) {
    std::uint64_t value = 0;
    for (const char byte : take(bytes)) value = value << 8U | static_cast<unsigned char>(byte);
    return value;
  }

  /// One row that is packed by PackBits.
  std::string unpack(std::size_t size) {
    std::string row;
    while (row.size() < size) {
      const std::uint64_t code = number(1);
      if (code < 128) row += take(code + 1);
      if (code > 128) row.append(257 - code, take(1)[0]);
    }
    if (row.size() > size) throw Error("the PSD is damaged");
    return row;
  }

 private:
  std::string_view rest_;
};

}  // namespace

Raster decode_psd(std::string_view bytes) {
  constexpr std::uint64_t grey_mode = 1;
  constexpr std::uint64_t rgb_mode = 3;
  PsdBytes psd(bytes);
  psd.take(4);
  const bool is_large = psd.number(2) == 2;
  psd.take(6);
  const std::uint64_t planes = psd.number(2);
  const auto height = static_cast<std::int64_t>(psd.number(4));
  const auto width = static_cast<std::int64_t>(psd.number(4));
  const std::uint64_t bits = psd.number(2);
  const std::uint64_t mode = psd.number(2);
  const int colors = mode == rgb_mode ? 3 : 1;
  if ((mode != grey_mode && mode != rgb_mode) || (bits != 8 && bits != 16 && bits != 32) ||
      planes < static_cast<std::uint64_t>(colors))
    throw Error("the PSD is CMYK, Lab, indexed or a bitmap; change its mode to grey or RGB");
  psd.take(psd.number(4));  // The palette.
  psd.take(psd.number(4));  // Resources.

  // A further plane is transparency only if the count of layers is negative; else it is a
  // selection.
  const std::string_view layers = psd.take(psd.number(is_large ? 8 : 4));
  const std::size_t count_at = is_large ? 8 : 4;
  const bool has_alpha = planes > static_cast<std::uint64_t>(colors) && layers.size() > count_at &&
                         PsdBytes(layers).number(count_at) > 0 &&
                         static_cast<unsigned char>(layers[count_at]) >= 128;
  Raster raster(width, height, colors + (has_alpha ? 1 : 0),
                bits == 8    ? SampleType::u8
                : bits == 16 ? SampleType::u16
                             : SampleType::f32);
  const std::uint64_t compression = psd.number(2);
  if (compression > 1) throw Error("the PSD's picture is zipped; save it as TIFF or PNG");
  if (compression == 1) psd.take(planes * height * (is_large ? 4 : 2));
  const std::size_t size = raster.sample_bytes();
  for (int channel = 0; channel < raster.channels(); ++channel) {
    for (int y = 0; y < height; ++y) {
      const std::string row =
          compression == 1 ? psd.unpack(width * size) : std::string(psd.take(width * size));
      for (int x = 0; x < width; ++x)
        std::reverse_copy(&row[x * size], &row[x * size] + size,
                          raster.row(y) + (x * raster.channels() + channel) * size);
    }
  }
  return raster;
}

}  // namespace burin::formats
