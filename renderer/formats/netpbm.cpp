// stb reads neither the text forms nor floats, and ignores a maximum such as 1023.
#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

constexpr const char* netpbm_fault = "the PGM, PPM or PFM is damaged or cut off";

/// Takes the one blank after the number too.
double take_netpbm_number(std::string_view& rest) {
  while (!rest.empty() && (rest[0] == '#' || static_cast<unsigned char>(rest[0]) <= ' '))
    rest.remove_prefix(rest[0] == '#' ? std::min(rest.find('\n'), rest.size()) : 1);
  double value = 0;
  const auto [end, error] = std::from_chars(rest.begin(), rest.end(), value);
  if (error != std::errc() || !(std::abs(value) < 1e9)) throw Error("{}", netpbm_fault);
  rest.remove_prefix(std::min<std::size_t>(end - rest.begin() + 1, rest.size()));
  return value;
}

}  // namespace

Raster decode_netpbm(std::string_view bytes) {
  const char kind = bytes.at(1);
  bytes.remove_prefix(2);
  const auto width = static_cast<std::int64_t>(take_netpbm_number(bytes));
  const auto height = static_cast<std::int64_t>(take_netpbm_number(bytes));
  // In a PFM this is negative for little-endian floats.
  const double most = take_netpbm_number(bytes);
  const bool is_float = kind == 'f' || kind == 'F';
  const bool is_text = kind == '2' || kind == '3';
  const std::size_t size = is_float ? 4 : most > 255 ? 2 : 1;
  if (!is_float && (most < 1 || most > 65535)) throw Error("{}", netpbm_fault);
  Raster raster(width, height, kind == '3' || kind == '6' || kind == 'F' ? 3 : 1,
                is_float      ? SampleType::f32
                : most == 255 ? SampleType::u8
                              : SampleType::u16);
  if (bytes.size() < (is_text ? 1 : size) * width * height * raster.channels())
    throw Error("{}", netpbm_fault);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width * raster.channels(); ++x) {
      std::uint32_t word =
          is_text ? static_cast<std::uint32_t>(std::abs(take_netpbm_number(bytes))) : 0;
      for (std::size_t i = 0; !is_text && i < size; ++i)
        word = word << 8U | static_cast<unsigned char>(bytes[most < 0 ? size - 1 - i : i]);
      bytes.remove_prefix(is_text ? 0 : size);
      raster.set(x / raster.channels(), is_float ? raster.height() - 1 - y : y,
                 x % raster.channels(),
                 is_float ? std::bit_cast<float>(word) : static_cast<float>(word / most));
    }
  }
  return raster;
}

}  // namespace burin::formats
