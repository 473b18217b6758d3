// Finished pictures as files, in the format that the extension names. They are synced to the
// disk, since `burin render --resume` takes a frame whose file is there as done.
#pragma once

#include <filesystem>

#include "renderer/scene/image.hpp"

namespace burin::formats {

enum class PictureFormat { png, jpeg, exr };

/// Throws an Error that lists the extensions if it knows none.
PictureFormat picture_format(const std::filesystem::path& path);

/// As PNG or JPEG. JPEG has no alpha.
std::string encode_picture(const scene::ColorImage& picture, PictureFormat format, bool with_alpha);
/// A small JPEG, for lists.
std::string encode_thumbnail(scene::ColorImage picture);
/// Clamps to 0..1, and applies no transfer curve.
scene::ColorImage to_bytes(const scene::FloatImage& picture);
void write_picture(const std::filesystem::path& path, const scene::ColorImage& picture,
                   bool with_alpha);

/// To EXR as it is, or to 16-bit PNG or JPEG with values clamped to 0..1 and no transfer curve.
void write_picture(const std::filesystem::path& path, const scene::FloatImage& picture,
                   bool with_alpha);

}  // namespace burin::formats
