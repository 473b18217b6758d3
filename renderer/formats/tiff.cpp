#include <half.h>
#include <tiffio.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <sstream>
#include <tiffio.hxx>
#include <vector>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

using Tiff = std::unique_ptr<TIFF, decltype(&TIFFClose)>;

/// libtiff prints to standard error by default; its return values tell us enough.
void silence_library() {
  [[maybe_unused]] static const auto errors = TIFFSetErrorHandler(nullptr);
  [[maybe_unused]] static const auto warnings = TIFFSetWarningHandler(nullptr);
}

template <typename Value>
Value field(const Tiff& tiff, std::uint32_t tag) {
  Value value = 0;
  TIFFGetFieldDefaulted(tiff.get(), tag, &value);
  return value;
}

/// How the samples lie in the file.
struct Layout {
  explicit Layout(const Tiff& tiff)
      : bits(field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE)),
        channels(field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL)),
        planes(field<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? channels
                                                                                         : 1) {
    const int format = field<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT);
    const int meaning = field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
    const bool is_float = format == SAMPLEFORMAT_IEEEFP && (bits == 16 || bits == 32);
    const bool is_integer = format == SAMPLEFORMAT_UINT && (bits == 8 || bits == 16 || bits == 32);
    if ((!is_float && !is_integer) || channels < 1 || channels > 4 ||
        (meaning != PHOTOMETRIC_MINISBLACK && meaning != PHOTOMETRIC_RGB))
      throw Error(
          "this kind of TIFF is not read; use grey or RGB of 8, 16 or 32 bits, unsigned or float");
    type = is_float     ? SampleType::f32
           : bits == 8  ? SampleType::u8
           : bits == 16 ? SampleType::u16
                        : SampleType::u32;
  }

  std::size_t bytes_of(std::size_t pixels) const {
    return pixels * (channels / planes) * (bits / 8);
  }

  /// Copies pixels of one plane into a row of the raster.
  void copy(const unsigned char* from, int count, int plane, Raster& raster, int x, int y) const {
    const std::size_t size = bits / 8;
    unsigned char* to = raster.row(y) + (x * channels + plane) * raster.sample_bytes();
    if (planes == 1 && size == raster.sample_bytes()) {
      std::memcpy(to, from, bytes_of(count));
      return;
    }
    for (int i = 0; i < count * channels / planes;
         ++i, from += size, to += planes * raster.sample_bytes()) {
      std::uint16_t half = 0;
      std::memcpy(&half, from, std::min(size, sizeof half));
      const float widened = imath_half_to_float(half);
      std::memcpy(to, size == raster.sample_bytes() ? static_cast<const void*>(from) : &widened,
                  raster.sample_bytes());
    }
  }

  int bits;
  int channels;
  int planes;
  SampleType type;
};

bool read_tiles(const Tiff& tiff, const Layout& layout, int plane, Raster& raster) {
  Raster tile(field<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH),
              field<std::uint32_t>(tiff, TIFFTAG_TILELENGTH), raster.channels(), raster.type());
  const std::size_t row_bytes = layout.bytes_of(tile.width());
  for (int y = 0; y < raster.height(); y += tile.height()) {
    for (int x = 0; x < raster.width(); x += tile.width()) {
      const std::uint32_t index = TIFFComputeTile(tiff.get(), x, y, 0, plane);
      if (TIFFReadEncodedTile(tiff.get(), index, tile.row(0),
                              static_cast<tmsize_t>(row_bytes * tile.height())) < 0)
        return false;
      for (int row = 0; row < std::min(tile.height(), raster.height() - y); ++row)
        layout.copy(tile.row(0) + row * row_bytes, std::min(tile.width(), raster.width() - x),
                    plane, raster, x, y + row);
    }
  }
  return true;
}

bool read_strips(const Tiff& tiff, const Layout& layout, int plane, Raster& raster) {
  std::vector<unsigned char> row(layout.bytes_of(raster.width()));
  for (int y = 0; y < raster.height(); ++y) {
    if (TIFFReadScanline(tiff.get(), row.data(), y, plane) < 0) return false;
    layout.copy(row.data(), raster.width(), plane, raster, 0, y);
  }
  return true;
}

}  // namespace

Raster decode_tiff(std::string_view bytes) {
  silence_library();
  std::istringstream stream{std::string(bytes)};
  const Tiff tiff(TIFFStreamOpen("map", &stream), TIFFClose);
  if (!tiff) throw Error("the TIFF header is damaged or cut off");
  const Layout layout(tiff);
  Raster raster(field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH), layout.channels, layout.type);
  for (int plane = 0; plane < layout.planes; ++plane) {
    if (!(TIFFIsTiled(tiff.get()) ? read_tiles : read_strips)(tiff, layout, plane, raster))
      throw Error("the TIFF is damaged or cut off");
  }
  const int orientation = field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION);
  if (orientation == ORIENTATION_BOTLEFT) {
    for (int y = 0; y < raster.height() / 2; ++y) {
      std::swap_ranges(raster.row(y), raster.row(y + 1), raster.row(raster.height() - 1 - y));
    }
  } else if (orientation != ORIENTATION_TOPLEFT) {
    throw Error("the TIFF is stored turned or mirrored (orientation {}); save it upright",
                orientation);
  }
  return raster;
}

std::string encode_tiff(const Raster& raster) {
  silence_library();
  std::ostringstream stream;
  Tiff tiff(TIFFStreamOpen("map", &stream), TIFFClose);
  TIFFSetField(tiff.get(), TIFFTAG_IMAGEWIDTH, raster.width());
  TIFFSetField(tiff.get(), TIFFTAG_IMAGELENGTH, raster.height());
  TIFFSetField(tiff.get(), TIFFTAG_SAMPLESPERPIXEL, 1);
  TIFFSetField(tiff.get(), TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * raster.sample_bytes()));
  TIFFSetField(tiff.get(), TIFFTAG_SAMPLEFORMAT,
               raster.type() == SampleType::f32 ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
  TIFFSetField(tiff.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  TIFFSetField(tiff.get(), TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  TIFFSetField(tiff.get(), TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
  TIFFSetField(tiff.get(), TIFFTAG_ROWSPERSTRIP, 64);
  std::vector<unsigned char> row(raster.row_bytes());  // The library may change what it is given.
  for (int y = 0; y < raster.height(); ++y) {
    std::copy_n(raster.row(y), row.size(), row.begin());
    if (TIFFWriteScanline(tiff.get(), row.data(), y) < 0) throw Error("cannot encode a TIFF");
  }
  tiff.reset();
  return stream.str();
}

}  // namespace burin::formats
