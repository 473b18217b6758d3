#include <webp/decode.h>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {

Raster decode_webp(std::string_view bytes) {
  const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data());
  WebPBitstreamFeatures features{};
  if (WebPGetFeatures(data, bytes.size(), &features) != VP8_STATUS_OK)
    throw Error("the WebP header is damaged or cut off");
  if (features.has_animation != 0) throw Error("the WebP is an animation; save one frame of it");
  Raster raster(features.width, features.height, features.has_alpha != 0 ? 4 : 3, SampleType::u8);
  const auto decode = features.has_alpha != 0 ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
  if (!decode(data, bytes.size(), raster.row(0), raster.row_bytes() * raster.height(),
              static_cast<int>(raster.row_bytes())))
    throw Error("the WebP is damaged or cut off");
  return raster;
}

}  // namespace burin::formats
