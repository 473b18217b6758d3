#include "renderer/formats/codecs.hpp"

#include <array>
#include <cmath>
#include <cstring>

#include "base/error.hpp"

namespace burin::formats {

Raster decode_image(std::string_view bytes) {
  const auto has_at = [&](std::size_t offset, std::string_view mark) {
    return bytes.size() > offset && bytes.substr(offset).starts_with(mark);
  };
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
  if (bytes.starts_with("\xFF\xD8")) return decode_jpeg(bytes);
  if (bytes.starts_with("II") || bytes.starts_with("MM")) return decode_tiff(bytes);
  if (bytes.starts_with("v/1\x01")) return decode_exr(bytes);
  if (bytes.starts_with("#?")) return decode_hdr(bytes);
  if (bytes.starts_with("RIFF") && has_at(8, "WEBP")) return decode_webp(bytes);
  if (bytes.starts_with("8BPS")) return decode_psd(bytes);
  if (bytes.starts_with("BM")) return decode_bmp(bytes);
  for (const char* mark : {"P2", "P3", "P5", "P6", "Pf", "PF"}) {
    if (bytes.starts_with(mark)) return decode_netpbm(bytes);
  }
  struct Foreign {
    std::size_t offset;
    std::string_view mark;
    std::string_view name;
  };
  for (const Foreign& format : std::to_array<Foreign>({{1, "KTX 20", "KTX2"},
                                                       {1, "KTX 11", "KTX"},
                                                       {0, "DDS ", "DDS"},
                                                       {0, "GIF8", "GIF"},
                                                       {4, "ftypavi", "AVIF"},
                                                       {4, "ftyp", "HEIC"},
                                                       {4, "JXL ", "JPEG XL"},
                                                       {0, "\xFF\x0A", "JPEG XL"},
                                                       {4, "jP  ", "JPEG 2000"}})) {
    if (has_at(format.offset, format.mark))
      throw Error("Burin does not read {} images; save it as PNG", format.name);
  }
  if (is_tga(bytes)) return decode_tga(bytes);
  throw Error("not a PNG, JPEG, TIFF, OpenEXR, TGA, WebP, BMP, PSD, PGM or Radiance HDR image");
}

Raster decode_raw(std::string_view bytes, SampleType type) {
  const std::size_t sample = Raster(1, 1, 1, type).sample_bytes();
  const std::int64_t side =
      std::llround(std::sqrt(static_cast<double>(bytes.size()) / static_cast<double>(sample)));
  if (side * side * sample != bytes.size())
    throw Error(
        "a raw height map must be a square of {}-bit samples, which {} bytes are not; save it as "
        "PNG or TIFF",
        8 * sample, bytes.size());
  Raster raster(side, side, 1, type);
  std::memcpy(raster.row(0), bytes.data(), bytes.size());
  return raster;
}

Raster oriented(Raster raster, int orientation) {
  if (orientation < 2 || orientation > 8) return raster;
  const bool is_transposed = orientation > 4;
  const bool flips_x = orientation == 2 || orientation == 3 || orientation == 6 || orientation == 7;
  const bool flips_y = orientation == 3 || orientation == 4 || orientation >= 7;
  Raster upright(is_transposed ? raster.height() : raster.width(),
                 is_transposed ? raster.width() : raster.height(), raster.channels(),
                 raster.type());
  const std::size_t pixel = raster.sample_bytes() * raster.channels();
  for (int y = 0; y < upright.height(); ++y) {
    for (int x = 0; x < upright.width(); ++x) {
      const int across = flips_x ? upright.width() - 1 - x : x;
      const int down = flips_y ? upright.height() - 1 - y : y;
      std::memcpy(
          upright.row(y) + x * pixel,
          is_transposed ? raster.row(across) + down * pixel : raster.row(down) + across * pixel,
          pixel);
    }
  }
  return upright;
}

}  // namespace burin::formats
