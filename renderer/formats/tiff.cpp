#include <half.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <memory>
#include <optional>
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

/// GDAL's tag for the value that marks missing data, which it writes as text.
std::optional<double> no_data_value(const Tiff& tiff) {
  constexpr std::uint32_t tag = 42113;
  const TIFFField* kind = TIFFFindField(tiff.get(), tag, TIFF_ANY);
  std::uint32_t count = 0;
  const char* text = nullptr;
  if (!kind || TIFFFieldDataType(kind) != TIFF_ASCII ||
      (TIFFFieldPassCount(kind) != 0 ? TIFFGetField(tiff.get(), tag, &count, &text)
                                     : TIFFGetField(tiff.get(), tag, &text)) == 0 ||
      !text)
    return std::nullopt;
  double value = 0;
  const char* end = text + (count > 0 ? strnlen(text, count) : std::strlen(text));
  return std::from_chars(text, end, value).ec == std::errc() ? std::optional(value) : std::nullopt;
}

template <typename Sample>
double sample_at(const unsigned char* bytes) {
  Sample sample;
  std::memcpy(&sample, bytes, sizeof sample);
  return static_cast<double>(sample);
}

/// How the samples lie in the file.
struct Layout {
  explicit Layout(const Tiff& tiff)
      : bits(field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE)),
        channels(field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL)),
        planes(field<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? channels
                                                                                         : 1),
        format(field<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT)),
        meaning(field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC)),
        no_data(no_data_value(tiff)) {
    // Signed numbers, and those with a mark for missing data, are elevations and keep their values.
    type = format != SAMPLEFORMAT_UINT || no_data || bits == 64 ? SampleType::f32
           : bits == 8                                          ? SampleType::u8
           : bits == 16                                         ? SampleType::u16
                                                                : SampleType::u32;
  }

  /// Whether its samples are whole bytes that stand for themselves.
  bool is_plain() const {
    const bool is_integer = format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_INT;
    return (is_integer || format == SAMPLEFORMAT_IEEEFP) &&
           ((bits == 8 && is_integer) || bits == 16 || bits == 32 || bits == 64) && channels >= 1 &&
           channels <= 4 &&
           (meaning == PHOTOMETRIC_MINISBLACK || meaning == PHOTOMETRIC_MINISWHITE ||
            meaning == PHOTOMETRIC_RGB);
  }

  std::size_t bytes_of(std::size_t pixels) const {
    return pixels * (channels / planes) * (bits / 8);
  }

  double value_at(const unsigned char* at) const {
    if (format == SAMPLEFORMAT_IEEEFP) {
      if (bits == 16)
        return imath_half_to_float(static_cast<std::uint16_t>(sample_at<std::uint16_t>(at)));
      return bits == 32 ? sample_at<float>(at) : sample_at<double>(at);
    }
    const double value = bits == 8    ? *at
                         : bits == 16 ? sample_at<std::uint16_t>(at)
                         : bits == 32 ? sample_at<std::uint32_t>(at)
                                      : sample_at<std::uint64_t>(at);
    if (format == SAMPLEFORMAT_INT && bits == 64) return sample_at<std::int64_t>(at);
    return format == SAMPLEFORMAT_INT && value >= std::exp2(bits - 1) ? value - std::exp2(bits)
                                                                      : value;
  }

  /// Copies pixels of one plane into a row of the raster.
  void copy(const unsigned char* from, int count, int plane, Raster& raster, int x, int y) const {
    const std::size_t size = bits / 8;
    unsigned char* to = raster.row(y) + (x * channels + plane) * raster.sample_bytes();
    if (type != SampleType::f32 && planes == 1) {
      std::memcpy(to, from, bytes_of(count));
      return;
    }
    for (int i = 0; i < count * channels / planes;
         ++i, from += size, to += planes * raster.sample_bytes()) {
      const auto value = static_cast<float>(value_at(from));
      const float kept = no_data && value == static_cast<float>(*no_data) ? NAN : value;
      std::memcpy(to, type == SampleType::f32 ? static_cast<const void*>(&kept) : from,
                  raster.sample_bytes());
    }
  }

  int bits;
  int channels;
  int planes;
  int format;
  int meaning;
  std::optional<double> no_data;
  SampleType type;
};

bool read_tiles(const Tiff& tiff, const Layout& layout, int plane, Raster& raster) {
  const auto width = field<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH);
  const auto height = field<std::uint32_t>(tiff, TIFFTAG_TILELENGTH);
  if (std::min(width, height) == 0 || std::max(width, height) > limits::map_side_texels)
    return false;
  const std::size_t row_bytes = layout.bytes_of(width);
  std::vector<unsigned char> tile(row_bytes * height);
  for (int y = 0; y < raster.height(); y += static_cast<int>(height)) {
    for (int x = 0; x < raster.width(); x += static_cast<int>(width)) {
      if (TIFFReadEncodedTile(tiff.get(), TIFFComputeTile(tiff.get(), x, y, 0, plane), tile.data(),
                              std::ssize(tile)) < 0)
        return false;
      for (int row = 0; row < std::min<int>(height, raster.height() - y); ++row)
        layout.copy(&tile[row * row_bytes], std::min<int>(width, raster.width() - x), plane, raster,
                    x, y + row);
    }
  }
  return true;
}

/// For palettes, bitmaps, CMYK and JPEG's YCbCr, which the library turns into 8-bit RGBA.
Raster read_converted(const Tiff& tiff) {
  std::array<char, 1024> cause{};
  if (TIFFRGBAImageOK(tiff.get(), cause.data()) == 0)
    throw Error("this kind of TIFF is not read; use grey or RGB of 8, 16, 32 or 64 bits");
  Raster raster(field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH), 4, SampleType::u8);
  if (TIFFReadRGBAImageOriented(tiff.get(), raster.width(), raster.height(),
                                reinterpret_cast<std::uint32_t*>(raster.row(0)),
                                field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION), 1) == 0)
    throw Error("the TIFF is damaged or cut off");
  return raster;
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
  const int orientation = field<std::uint16_t>(tiff, TIFFTAG_ORIENTATION);
  if (!layout.is_plain()) return oriented(read_converted(tiff), orientation);
  Raster raster(field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH), layout.channels, layout.type);
  for (int plane = 0; plane < layout.planes; ++plane) {
    if (!(TIFFIsTiled(tiff.get()) ? read_tiles : read_strips)(tiff, layout, plane, raster))
      throw Error("the TIFF is damaged or cut off");
  }
  for (int y = 0; layout.meaning == PHOTOMETRIC_MINISWHITE && y < raster.height(); ++y) {
    for (int x = 0; x < raster.width(); ++x) raster.set(x, y, 0, 1 - raster.get(x, y, 0));
  }
  return oriented(std::move(raster), orientation);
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
