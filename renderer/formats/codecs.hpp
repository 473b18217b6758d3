// Image codecs, between bytes in memory and rasters. Failures are Errors without a file name.
#pragma once

#include <string>
#include <string_view>

#include "renderer/formats/raster.hpp"
#include "renderer/scene/image.hpp"

namespace burin::formats {

/// Tells the format from the content, so a wrong extension does no harm.
Raster decode_image(std::string_view bytes);

Raster decode_png(std::string_view bytes);
Raster decode_jpeg(std::string_view bytes);
Raster decode_tiff(std::string_view bytes);
Raster decode_exr(std::string_view bytes);
Raster decode_hdr(std::string_view bytes);
/// TGA has no mark, so this tells by the sense that its header makes.
bool is_tga(std::string_view bytes);
Raster decode_tga(std::string_view bytes);
Raster decode_bmp(std::string_view bytes);
Raster decode_webp(std::string_view bytes);
/// The flattened picture of a Photoshop file.
Raster decode_psd(std::string_view bytes);
/// PGM and PPM, as text or binary, and PFM.
Raster decode_netpbm(std::string_view bytes);
/// A square of little-endian samples with no header, as terrain tools write.
Raster decode_raw(std::string_view bytes, SampleType type);

/// How a JPEG's Exif data says to turn it; 1 if it does not.
int exif_orientation(std::string_view jpeg);
/// Upright, by an orientation from 1 to 8 of TIFF and Exif.
Raster oriented(Raster raster, int orientation);

/// Takes 8 or 16 bits.
std::string encode_png(const Raster& raster);
/// Takes grey.
std::string encode_tiff(const Raster& raster);
/// Takes float. Grey is written as the channel Y.
std::string encode_exr(const Raster& raster);

enum class Chroma { full, subsampled };

/// Leaves out the alpha. `quality` is 1 to 100.
std::string encode_jpeg(const scene::ColorImage& image, int quality, Chroma chroma);

}  // namespace burin::formats
