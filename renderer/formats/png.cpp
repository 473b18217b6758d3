#include <png.h>

#include <bit>
#include <cstring>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

// libpng requires that its error handler never returns. It keeps all state in the structs that the
// guards below free, so an exception may unwind through it in place of a longjmp.
[[noreturn]] void fail(png_structp /*png*/, png_const_charp message) {
  throw Error("damaged PNG: {}", message);
}

void ignore(png_structp /*png*/, png_const_charp /*message*/) {}

struct Reading {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, fail, ignore);
  png_infop info = png_create_info_struct(png);
  ~Reading() { png_destroy_read_struct(&png, &info, nullptr); }
};

struct Writing {
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail, ignore);
  png_infop info = png_create_info_struct(png);
  ~Writing() { png_destroy_write_struct(&png, &info); }
};

void take_bytes(png_structp png, png_bytep out, std::size_t count) {
  auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(png));
  if (count > rest.size()) throw Error("the PNG is cut off");
  std::memcpy(out, rest.data(), count);
  rest.remove_prefix(count);
}

void append_bytes(png_structp png, png_bytep bytes, std::size_t count) {
  static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<char*>(bytes), count);
}

}  // namespace

Raster decode_png(std::string_view bytes) {
  const Reading reading;
  png_structp png = reading.png;
  png_set_read_fn(png, &bytes, take_bytes);
  png_read_info(png, reading.info);

  // No gamma transform is asked for, so gAMA, sRGB and iCCP chunks leave the values alone.
  png_set_expand(png);
  if (std::endian::native == std::endian::little) png_set_swap(png);
  const int passes = png_set_interlace_handling(png);
  png_read_update_info(png, reading.info);

  Raster raster(png_get_image_width(png, reading.info), png_get_image_height(png, reading.info),
                png_get_channels(png, reading.info),
                png_get_bit_depth(png, reading.info) == 16 ? SampleType::u16 : SampleType::u8);
  for (int pass = 0; pass < passes; ++pass) {
    for (int y = 0; y < raster.height(); ++y) png_read_row(png, raster.row(y), nullptr);
  }
  png_read_end(png, nullptr);
  return raster;
}

std::string encode_png(const Raster& raster) {
  std::string bytes;
  const Writing writing;
  png_structp png = writing.png;
  png_set_write_fn(png, &bytes, append_bytes, [](png_structp) {});
  const int color_type = (raster.channels() >= 3 ? PNG_COLOR_MASK_COLOR : 0) |
                         (raster.channels() % 2 == 0 ? PNG_COLOR_MASK_ALPHA : 0);
  png_set_IHDR(png, writing.info, raster.width(), raster.height(),
               static_cast<int>(8 * raster.sample_bytes()), color_type, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_compression_level(png,
                            3);  // Higher levels cost seconds on large maps, for a few percent.
  png_write_info(png, writing.info);
  if (std::endian::native == std::endian::little) png_set_swap(png);
  for (int y = 0; y < raster.height(); ++y) png_write_row(png, raster.row(y));
  png_write_end(png, nullptr);
  return bytes;
}

}  // namespace burin::formats
