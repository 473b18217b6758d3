// Files made from a project as it is now.
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_export.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/geometry/bake.hpp"
#include "server/api/call.hpp"
#include "server/sculpt/description.hpp"

namespace burin::api {
namespace {

using formats::SampleType;

struct MapFormat {
  std::string_view extension;
  const char* content_type;
  SampleType samples;
  std::string (*encode)(const formats::Raster&);
};

constexpr std::array<MapFormat, 3> map_formats{{
    {"png", "image/png", SampleType::u16, formats::encode_png},
    {"tif", "image/tiff", SampleType::u16, formats::encode_tiff},
    {"exr", "image/x-exr", SampleType::f32, formats::encode_exr},
}};

/// A file's name: what it is, perhaps a UDIM tile, and its format.
struct Wish {
  std::string_view what;
  std::optional<int> udim;
  std::string_view extension;
};

[[noreturn]] void no_such_file(const std::string& file) {
  throw NotFound("not_found",
                 "there is no \"{}\"; use displacement.png, .tif or .exr, color.png, normal.png, "
                 "or mesh or base with .obj, .ply, .stl or .glb",
                 file);
}

Wish read_wish(const std::string& file, const sculpt::Piece& piece) {
  const std::vector<std::string_view> parts = split(file, '.');
  if (parts.size() != 2 && parts.size() != 3) no_such_file(file);
  Wish wish{.what = parts.front(), .extension = parts.back()};
  if (parts.size() == 2) return wish;
  if (formats::mesh_format(wish.extension)) no_such_file(file);
  for (const int number : sculpt::udims_used(piece)) {
    if (parts[1] == std::to_string(number)) wish.udim = number;
  }
  if (!wish.udim)
    throw NotFound("not_found", "\"{}\" has no UDIM tile {}", piece.object.name, parts[1]);
  return wish;
}

Reply encode_heights(const scene::Displacement& displacement, const MapFormat& format,
                     const Wish& wish, bool fit, const std::string& name) {
  const formats::ExportedHeights heights =
      formats::export_heights(displacement, format.samples, fit, wish.udim);
  Reply reply = attachment(format.content_type, name, format.encode(heights.raster));
  reply.headers.emplace_back("Burin-Scale", fmt::format("{}", heights.scale));
  reply.headers.emplace_back("Burin-Midlevel", fmt::format("{}", heights.midlevel));
  if (heights.clipped_texels > 0)
    reply.headers.emplace_back("Burin-Clipped-Texels", std::to_string(heights.clipped_texels));
  return reply;
}

template <typename Pixel>
scene::Image<Pixel> tile_of(scene::Image<Pixel> image, const sculpt::Piece& piece,
                            const Wish& wish) {
  if (!wish.udim) return image;
  Rect part = formats::udim_part({image.width, image.height}, piece.udims, wish.udim);
  part.y = image.height - part.bottom();
  return image.cropped(part);
}

std::string encode_normals(const scene::Image<glm::vec3>& normals) {
  formats::Raster raster(normals.width, normals.height, 3, SampleType::u16,
                         limits::udim_side_texels);
  for (int y = 0; y < normals.height; ++y) {
    for (int x = 0; x < 3 * normals.width; ++x)
      raster.set(x / 3, y, x % 3, 0.5F + 0.5F * normals.at(x / 3, y)[x % 3]);
  }
  return formats::encode_png(raster);
}

Reply picture_of(const scene::HeightMap& stamp) {
  return {.content_type = "image/png",
          .body = formats::encode_png(
              formats::export_heights({.map = stamp}, SampleType::u8, false).raster)};
}

/// The name without its ".png"; empty if it has another ending.
std::string png_stem(const std::string& file) {
  return file.ends_with(".png") ? file.substr(0, file.size() - 4) : "";
}

}  // namespace

Answer download_from_object(Call& call) {
  const sculpt::Snapshot document = call.studio()->snapshot();
  const sculpt::Piece& piece = find_piece(*document, call.names[1]);
  const std::string& file = call.names[2];
  const Wish wish = read_wish(file, piece);
  const std::string name = fmt::format("{}_{}", piece.object.name, file);
  const std::string_view fit = call.target.parameter("fit");
  if (!fit.empty() && fit != "0" && fit != "1") throw Error("fit is \"{}\"; use 0 or 1", fit);
  const std::string_view count = call.target.parameter("triangles");
  const std::size_t triangles =
      count.empty() ? formats::default_triangles
                    : parse_count("triangles", count, 1, limits::exported_triangles);
  if ((wish.what == "displacement" || wish.what == "normal") && piece.layers.empty())
    throw NotFound("no_map", "\"{}\" has no displacement map", piece.object.name);

  const scene::Object object = flatten(piece);
  const auto* map_format = std::ranges::find(map_formats, wish.extension, &MapFormat::extension);
  const std::optional<formats::MeshFormat> mesh_format = formats::mesh_format(wish.extension);
  try {
    if (wish.what == "displacement" && map_format != map_formats.end() && object.displacement)
      return encode_heights(*object.displacement, *map_format, wish, fit == "1", name);
    if (wish.what == "normal" && wish.extension == "png")
      return attachment("image/png", name,
                        encode_normals(tile_of(geometry::bake_normals(object), piece, wish)));
    if (wish.what == "color" && wish.extension == "png")
      return attachment("image/png", name,
                        formats::encode_picture(tile_of(geometry::bake_colors(object), piece, wish),
                                                formats::PictureFormat::png, true));
    if (wish.what == "mesh" && mesh_format)
      return attachment("application/octet-stream", name,
                        formats::export_displaced({&object, 1}, triangles, *mesh_format));
    if (wish.what == "base" && mesh_format)
      return attachment("application/octet-stream", name,
                        formats::export_base(object, *mesh_format));
  } catch (const std::exception& error) {
    return error_reply(500, "export_failed",
                       fmt::format("{} could not be written: {}", file, error.what()));
  }
  no_such_file(file);
}

Answer download_archive(Call& call) {
  const sculpt::Snapshot document = call.studio()->snapshot();
  const std::shared_ptr<store::ProjectFile> file = call.file();
  store::ArchiveWriter writer(*document);
  std::optional<std::string> fault;
  try {
    for (const store::Version& version : file->versions())
      writer.add_version(version, file->load_version(version.id));
  } catch (const Error& error) {
    // When the disk has failed, this is the way to rescue what is in memory.
    fault = error.what();
  }
  Reply reply =
      attachment("application/octet-stream", document->name + ".burin", std::move(writer).finish());
  if (fault) reply.headers.emplace_back("Burin-Versions-Missing", percent_encode(*fault));
  return reply;
}

Answer download_stamp(Call& call) {
  const sculpt::Snapshot document = call.studio()->snapshot();
  const auto found = document->stamps.find(png_stem(call.names[1]));
  if (found == document->stamps.end())
    throw NotFound("not_found", "there is no stamp \"{}\"", call.names[1]);
  return picture_of(found->second);
}

Answer download_shape(Call& call) {
  const auto* found = std::ranges::find(protocol::shape_names, png_stem(call.names[0]));
  if (found == protocol::shape_names.end())
    throw NotFound("not_found", "there is no shape \"{}\"", call.names[0]);
  return picture_of(
      sculpt::shape_heights(static_cast<protocol::Shape>(found - protocol::shape_names.begin())));
}

}  // namespace burin::api
