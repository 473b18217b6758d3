#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/limits.hpp"

namespace burin::formats {

enum class SampleType { u8, u16, u32, f32 };

/// An image as a file holds it: interleaved grey, grey and alpha, RGB or RGBA, the top row first.
/// No gamma or colour profile has been applied.
class Raster {
 public:
  /// Throws an Error if the size is beyond the limits, so decoders call this before they read on.
  Raster(std::int64_t width, std::int64_t height, int channels, SampleType type,
         int longest_side = limits::map_side_texels);

  int width() const { return width_; }
  int height() const { return height_; }
  int channels() const { return channels_; }
  SampleType type() const { return type_; }
  std::size_t sample_bytes() const;
  std::size_t row_bytes() const { return sample_bytes() * channels_ * width_; }
  unsigned char* row(int y) { return bytes_.data() + y * row_bytes(); }
  const unsigned char* row(int y) const { return bytes_.data() + y * row_bytes(); }

  /// Integer samples read as 0 to 1.
  float get(int x, int y, int channel) const;
  /// Integer samples are clamped and rounded.
  void set(int x, int y, int channel, float value);

 private:
  int width_;
  int height_;
  int channels_;
  SampleType type_;
  std::vector<unsigned char> bytes_;
};

}  // namespace burin::formats
