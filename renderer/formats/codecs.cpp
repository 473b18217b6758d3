#include "renderer/formats/codecs.hpp"

#include "base/error.hpp"

namespace burin::formats {

Raster decode_image(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
  if (bytes.starts_with("\xFF\xD8")) return decode_jpeg(bytes);
  if (bytes.starts_with("II") || bytes.starts_with("MM")) return decode_tiff(bytes);
  if (bytes.starts_with("v/1\x01")) return decode_exr(bytes);
  if (bytes.starts_with("#?")) return decode_hdr(bytes);
  if (is_tga(bytes)) return decode_tga(bytes);
  throw Error("not a PNG, JPEG, TIFF, OpenEXR, TGA or Radiance HDR image");
}

}  // namespace burin::formats
