#include "renderer/formats/picture_file.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"

namespace burin::formats {
namespace {

template <typename Pixel>
Raster to_raster(const scene::Image<Pixel>& picture, bool with_alpha, SampleType type, float one) {
  Raster raster(picture.width, picture.height, with_alpha ? 4 : 3, type, limits::udim_side_texels);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      for (int i = 0; i < raster.channels(); ++i) raster.set(x, y, i, picture.at(x, y)[i] / one);
    }
  }
  return raster;
}

}  // namespace

PictureFormat picture_format(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".png") return PictureFormat::png;
  if (extension == ".jpg" || extension == ".jpeg") return PictureFormat::jpeg;
  if (extension == ".exr") return PictureFormat::exr;
  throw Error("{} is no picture format that Burin writes; use .png, .jpg or .exr", path.string());
}

std::string encode_picture(const scene::ColorImage& picture, PictureFormat format,
                           bool with_alpha) {
  return format == PictureFormat::jpeg
             ? encode_jpeg(picture, 95, Chroma::full)
             : encode_png(to_raster(picture, with_alpha, SampleType::u8, 255));
}

std::string encode_thumbnail(scene::ColorImage picture) {
  while (std::max(picture.width, picture.height) > limits::thumbnail_pixels)
    picture = scene::halved<glm::u8vec4, glm::ivec4>(picture);
  return encode_jpeg(picture, 85, Chroma::subsampled);
}

scene::ColorImage to_bytes(const scene::FloatImage& picture) {
  scene::ColorImage bytes(picture.width, picture.height);
  std::ranges::transform(picture.pixels, bytes.pixels.begin(), [](glm::vec4 pixel) {
    return glm::u8vec4(scene::to_byte(pixel.r), scene::to_byte(pixel.g), scene::to_byte(pixel.b),
                       255);
  });
  return bytes;
}

void write_picture(const std::filesystem::path& path, const scene::ColorImage& picture,
                   bool with_alpha) {
  write_file(path, encode_picture(picture, picture_format(path), with_alpha), Sync::to_disk);
}

void write_picture(const std::filesystem::path& path, const scene::FloatImage& picture,
                   bool with_alpha) {
  const PictureFormat format = picture_format(path);
  if (format == PictureFormat::jpeg) {
    write_picture(path, to_bytes(picture), false);
  } else if (format == PictureFormat::png) {
    write_file(path, encode_png(to_raster(picture, with_alpha, SampleType::u16, 1)), Sync::to_disk);
  } else {
    write_file(path, encode_exr(to_raster(picture, with_alpha, SampleType::f32, 1)), Sync::to_disk);
  }
}

}  // namespace burin::formats
