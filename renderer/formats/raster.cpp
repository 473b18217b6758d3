#include "renderer/formats/raster.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/error.hpp"
#include "renderer/scene/image.hpp"

namespace burin::formats {

Raster::Raster(std::int64_t width, std::int64_t height, int channels, SampleType type,
               int longest_side)
    : width_(static_cast<int>(width)),
      height_(static_cast<int>(height)),
      channels_(channels),
      type_(type) {
  if (std::min(width, height) < 1 || std::max(width, height) > longest_side) {
    throw Error("the image is {}x{}; each side must be 1 to {}", width, height, longest_side);
  }
  claim_memory(row_bytes() * height_);
  bytes_.resize(row_bytes() * height_);
}

std::size_t Raster::sample_bytes() const {
  return type_ == SampleType::u8 ? 1 : type_ == SampleType::u16 ? 2 : 4;
}

float Raster::get(int x, int y, int channel) const {
  const unsigned char* sample = row(y) + (x * channels_ + channel) * sample_bytes();
  if (type_ == SampleType::u8) return static_cast<float>(*sample) / 255;
  if (type_ == SampleType::u16) {
    std::uint16_t word = 0;
    std::memcpy(&word, sample, sizeof word);
    return static_cast<float>(word) / 65535;
  }
  if (type_ == SampleType::u32) {
    std::uint32_t word = 0;
    std::memcpy(&word, sample, sizeof word);
    return static_cast<float>(word / 4294967295.0);
  }
  float value = 0;
  std::memcpy(&value, sample, sizeof value);
  return value;
}

void Raster::set(int x, int y, int channel, float value) {
  unsigned char* sample = row(y) + (x * channels_ + channel) * sample_bytes();
  if (type_ == SampleType::u8) {
    *sample = scene::to_byte(value);
  } else if (type_ == SampleType::u16) {
    const auto word = static_cast<std::uint16_t>(std::lrint(std::clamp(value, 0.0F, 1.0F) * 65535));
    std::memcpy(sample, &word, sizeof word);
  } else if (type_ == SampleType::u32) {
    const auto word =
        static_cast<std::uint32_t>(std::llrint(std::clamp(value, 0.0F, 1.0F) * 4294967295.0));
    std::memcpy(sample, &word, sizeof word);
  } else {
    std::memcpy(sample, &value, sizeof value);
  }
}

}  // namespace burin::formats
