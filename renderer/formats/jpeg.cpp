#include <libexif/exif-data.h>
#include <turbojpeg.h>

#include <memory>

#include "base/error.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

using Handle = std::unique_ptr<void, decltype(&tjDestroy)>;

}  // namespace

Raster decode_jpeg(std::string_view bytes) {
  const Handle handle(tjInitDecompress(), tjDestroy);
  const auto check = [&](int status) {
    if (status != 0) throw Error("damaged or cut-off JPEG: {}", tjGetErrorStr2(handle.get()));
  };
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int color_space = 0;
  check(tjDecompressHeader3(handle.get(), data, bytes.size(), &width, &height, &subsampling,
                            &color_space));
  if (width == 0) throw Error("the JPEG is cut off before its picture");
  if (color_space == TJCS_CMYK || color_space == TJCS_YCCK)
    throw Error("the JPEG is CMYK; save it as RGB or grey");

  // The library only warns of missing data and fills the rest with grey, so warnings stop it.
  const bool grey = color_space == TJCS_GRAY;
  Raster raster(width, height, grey ? 1 : 3, SampleType::u8);
  check(tjDecompress2(handle.get(), data, bytes.size(), raster.row(0), width, 0, height,
                      grey ? TJPF_GRAY : TJPF_RGB,
                      TJFLAG_ACCURATEDCT | TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS));
  return raster;
}

int exif_orientation(std::string_view jpeg) {
  if (!jpeg.starts_with("\xFF\xD8")) return 1;
  const std::unique_ptr<ExifData, decltype(&exif_data_unref)> exif(
      exif_data_new_from_data(reinterpret_cast<const unsigned char*>(jpeg.data()), jpeg.size()),
      exif_data_unref);
  const ExifEntry* entry =
      exif ? exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
  return entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2
             ? exif_get_short(entry->data, exif_data_get_byte_order(exif.get()))
             : 1;
}

std::string encode_jpeg(const scene::ColorImage& image, int quality, Chroma chroma) {
  const Handle handle(tjInitCompress(), tjDestroy);
  unsigned char* jpeg = nullptr;
  unsigned long size = 0;
  const int status = tjCompress2(handle.get(), &image.at(0, 0).r, image.width, image.width * 4,
                                 image.height, TJPF_RGBX, &jpeg, &size,
                                 chroma == Chroma::full ? TJSAMP_444 : TJSAMP_420, quality, 0);
  const std::unique_ptr<unsigned char, decltype(&tjFree)> owner(jpeg, tjFree);
  if (status != 0) throw Error("cannot encode a JPEG: {}", tjGetErrorStr2(handle.get()));
  return {reinterpret_cast<const char*>(jpeg), size};
}

}  // namespace burin::formats
