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

Raster empty_raster_for(const Tiff& tiff) {
  const int bits = field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE);
  const int format = field<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT);
  const int channels = field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
  const int meaning = field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
  const bool is_float = format == SAMPLEFORMAT_IEEEFP && bits == 32;
  const bool is_integer = format == SAMPLEFORMAT_UINT && (bits == 8 || bits == 16 || bits == 32);
  const bool interleaved =
      channels == 1 || field<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG;
  if ((!is_float && !is_integer) || !interleaved || channels < 1 || channels > 4 ||
      (meaning != PHOTOMETRIC_MINISBLACK && meaning != PHOTOMETRIC_RGB)) {
    throw Error("this kind of TIFF is not read; use interleaved grey or RGB of 8, 16 or 32 bits");
  }
  const SampleType integer_type = bits == 8    ? SampleType::u8
                                  : bits == 16 ? SampleType::u16
                                               : SampleType::u32;
  return {field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
          field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH), channels,
          is_float ? SampleType::f32 : integer_type};
}

bool read_tiles(const Tiff& tiff, Raster& raster) {
  Raster tile(field<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH),
              field<std::uint32_t>(tiff, TIFFTAG_TILELENGTH), raster.channels(), raster.type());
  const auto tile_bytes = static_cast<tmsize_t>(tile.row_bytes() * tile.height());
  const std::size_t pixel_bytes = raster.sample_bytes() * raster.channels();
  for (int y = 0; y < raster.height(); y += tile.height()) {
    for (int x = 0; x < raster.width(); x += tile.width()) {
      const std::uint32_t index = TIFFComputeTile(tiff.get(), x, y, 0, 0);
      if (TIFFReadEncodedTile(tiff.get(), index, tile.row(0), tile_bytes) < 0) return false;
      for (int row = 0; row < std::min(tile.height(), raster.height() - y); ++row) {
        std::memcpy(raster.row(y + row) + x * pixel_bytes, tile.row(row),
                    std::min(tile.width(), raster.width() - x) * pixel_bytes);
      }
    }
  }
  return true;
}

bool read_strips(const Tiff& tiff, Raster& raster) {
  for (int y = 0; y < raster.height(); ++y) {
    if (TIFFReadScanline(tiff.get(), raster.row(y), y) < 0) return false;
  }
  return true;
}

}  // namespace

Raster decode_tiff(std::string_view bytes) {
  silence_library();
  std::istringstream stream{std::string(bytes)};
  const Tiff tiff(TIFFStreamOpen("map", &stream), TIFFClose);
  if (!tiff) throw Error("the TIFF header is damaged or cut off");
  Raster raster = empty_raster_for(tiff);
  if (!(TIFFIsTiled(tiff.get()) ? read_tiles(tiff, raster) : read_strips(tiff, raster))) {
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
