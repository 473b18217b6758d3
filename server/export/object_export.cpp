#include "server/export/object_export.hpp"

#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/geometry/bake.hpp"
#include "server/export/bundle.hpp"
#include "server/sculpt/flatten.hpp"

namespace burin::exports {
namespace {

using formats::SampleType;
using sculpt::SculptObject;

/// The radii of the exported masks, in those of the mesh.
constexpr double occlusion_radii = 0.25;
constexpr double curvature_radii = 0.02;

struct HeightFormat {
  std::string_view extension;
  std::string_view label;
  const char* content_type;
  SampleType samples;
  std::string (*encode)(const formats::Raster&);
};

constexpr auto height_formats = std::to_array<HeightFormat>({
    {"png", "PNG", "image/png", SampleType::u16, formats::encode_png},
    {"tif", "TIFF", "image/tiff", SampleType::u16, formats::encode_tiff},
    {"exr", "EXR", "image/x-exr", SampleType::f32, formats::encode_exr},
});

template <typename Table>
std::vector<FileFormat> formats_in(const Table& table) {
  std::vector<FileFormat> list;
  list.reserve(table.size());
  for (const auto& row : table) list.push_back({row.extension, row.label});
  return list;
}

template <typename Pixel>
scene::Image<Pixel> tile_of(scene::Image<Pixel> image, const SculptObject& sculpted,
                            const ExportOptions& options) {
  if (!options.udim) return image;
  Rect part = formats::udim_part({image.width, image.height}, sculpted.udims, options.udim);
  part.y = image.height - part.bottom();
  return image.cropped(part);
}

ExportedFile write_heights(const SculptObject& sculpted, const ExportOptions& options) {
  const HeightFormat& format =
      *std::ranges::find(height_formats, options.extension, &HeightFormat::extension);
  const formats::ExportedHeights heights = formats::export_heights(
      flatten(sculpted).displacement.value(), format.samples, options.fit, options.udim);
  ExportedFile file{format.content_type,
                    format.encode(heights.raster),
                    {{"Burin-Scale", fmt::format("{}", heights.scale)},
                     {"Burin-Midlevel", fmt::format("{}", heights.midlevel)}}};
  if (heights.clipped_texels > 0)
    file.headers.emplace_back("Burin-Clipped-Texels", std::to_string(heights.clipped_texels));
  return file;
}

ExportedFile write_colors(const SculptObject& sculpted, const ExportOptions& options) {
  return {"image/png", formats::encode_picture(
                           tile_of(geometry::bake_colors(flatten(sculpted)), sculpted, options),
                           formats::PictureFormat::png, true)};
}

ExportedFile write_emission(const SculptObject& sculpted, const ExportOptions& options) {
  return {"image/png",
          formats::encode_picture(
              tile_of(geometry::bake_emission(flatten(sculpted)), sculpted, options),
              formats::PictureFormat::png, false),
          {{"Burin-Scale", fmt::format("{}", geometry::peak_emission(sculpted.object))}}};
}

template <float geometry::Look::*Value>
ExportedFile write_scalar(const SculptObject& sculpted, const ExportOptions& options) {
  const scene::ColorImage image =
      geometry::bake_look(flatten(sculpted), [](const geometry::Look& look) {
        return glm::u8vec4(glm::u8vec3(scene::to_byte(look.*Value)), 255);
      });
  return {"image/png", formats::encode_picture(tile_of(image, sculpted, options),
                                               formats::PictureFormat::png, false)};
}

/// A mask of the whole surface, with a radius in those of the mesh.
scene::HeightMap surface_mask(const SculptObject& sculpted, scene::MaskType type, double radii) {
  const double radius = radii * scene::bounding_sphere(*sculpted.object.mesh).radius;
  return evaluate_mask(sculpted, {.type = type, .size = static_cast<float>(radius)});
}

scene::HeightMap occlusion_of(const SculptObject& sculpted) {
  return surface_mask(sculpted, scene::MaskType::occlusion, occlusion_radii);
}

ExportedFile write_greys(const SculptObject& sculpted, const ExportOptions& options,
                         const std::function<float(int, int)>& value) {
  const scene::HeightMap map(sculpted.map_size().x, sculpted.map_size().y, value);
  return {"image/png",
          formats::encode_png(formats::export_heights({.map = map, .udims = sculpted.udims},
                                                      SampleType::u8, false, options.udim)
                                  .raster)};
}

ExportedFile write_occlusion(const SculptObject& sculpted, const ExportOptions& options) {
  const scene::HeightMap hidden = occlusion_of(sculpted);
  return write_greys(sculpted, options, [&](int x, int y) { return 1 - hidden.at(x, y); });
}

ExportedFile write_curvature(const SculptObject& sculpted, const ExportOptions& options) {
  const scene::HeightMap ridges = surface_mask(sculpted, scene::MaskType::ridge, curvature_radii);
  const scene::HeightMap hollows = surface_mask(sculpted, scene::MaskType::cavity, curvature_radii);
  return write_greys(sculpted, options, [&](int x, int y) {
    return 0.5F + 0.5F * (ridges.at(x, y) - hollows.at(x, y));
  });
}

ExportedFile write_textured(const SculptObject& sculpted, const ExportOptions& /*options*/) {
  return {"application/octet-stream",
          formats::export_textured(flatten(sculpted), occlusion_of(sculpted))};
}

ExportedFile write_normals(const SculptObject& sculpted, const ExportOptions& options) {
  const scene::Image<glm::vec3> normals =
      tile_of(geometry::bake_normals(flatten(sculpted)), sculpted, options);
  formats::Raster raster(normals.width, normals.height, 3, SampleType::u16,
                         limits::udim_side_texels);
  for (int y = 0; y < normals.height; ++y) {
    for (int x = 0; x < 3 * normals.width; ++x)
      raster.set(x / 3, y, x % 3, 0.5F + 0.5F * normals.at(x / 3, y)[x % 3]);
  }
  return {"image/png", formats::encode_png(raster)};
}

ExportedFile write_displaced(const SculptObject& sculpted, const ExportOptions& options) {
  formats::ExportReport report{};
  formats::write_file(options.spool, [&](std::ostream& out) {
    report = formats::export_displaced(std::array{flatten(sculpted)}, options.goal,
                                       formats::mesh_format(options.extension).value(), out);
  });
  return {"application/octet-stream",
          std::nullopt,
          {{"Burin-Triangles", std::to_string(report.triangles)},
           {"Burin-Error", fmt::format("{:.4g}", report.error)}},
          std::move(report.warnings)};
}

ExportedFile write_cage(const SculptObject& sculpted, const ExportOptions& /*options*/) {
  return {"application/octet-stream", formats::write_cage_obj(sculpted.object)};
}

ExportedFile write_base(const SculptObject& sculpted, const ExportOptions& options) {
  return {"application/octet-stream",
          formats::export_base(flatten(sculpted), formats::mesh_format(options.extension).value())};
}

std::vector<ExportKind> map_kinds() {
  return {
      {.name = "displacement",
       .label = "Height map",
       .about =
           "All visible layers in one map. PNG and TIFF are 16-bit; EXR is float and never clips.",
       .formats = formats_in(height_formats),
       .has_tiles = true,
       .needs_heights = true,
       .write = write_heights},
      {.name = "color",
       .label = "Colour map",
       .about = "The material’s colour with your paint, as an sRGB PNG. Holes are transparent.",
       .formats = {{"png", "PNG"}},
       .has_tiles = true,
       .write = write_colors},
      {.name = "normal",
       .label = "Normal map",
       .about = "The sculpted detail for the base mesh, as a 16-bit PNG: tangent space, green up "
                "(OpenGL).",
       .formats = {{"png", "PNG"}},
       .has_tiles = true,
       .needs_heights = true,
       .write = write_normals},
      {.name = "roughness",
       .label = "Roughness map",
       .about = "The material’s roughness with your layers, as a grey PNG.",
       .formats = {{"png", "PNG"}},
       .has_tiles = true,
       .write = write_scalar<&geometry::Look::roughness>},
      {.name = "metallic",
       .label = "Metallic map",
       .about = "Where the surface is metal, as a grey PNG.",
       .formats = {{"png", "PNG"}},
       .has_tiles = true,
       .write = write_scalar<&geometry::Look::metallic>},
      {.name = "emission",
       .label = "Emission map",
       .about = "The material’s glow as an sRGB PNG, in which white is its strongest.",
       .formats = {{"png", "PNG"}},
       .has_tiles = true,
       .write = write_emission},
      {.name = "occlusion",
       .label = "Occlusion map",
       .about = "White in the open, and dark where the object shades itself.",
       .formats = {{"png", "PNG"}},
       .has_tiles = true,
       .needs_heights = true,
       .write = write_occlusion},
      {.name = "curvature",
       .label = "Curvature map",
       .about = "White on crests, black in hollows, and middle grey on flat ground.",
       .formats = {{"png", "PNG"}},
       .has_tiles = true,
       .needs_heights = true,
       .write = write_curvature},
  };
}

std::vector<ExportKind> mesh_kinds() {
  return {
      {.name = "textured",
       .label = "Textured model",
       .about =
           "The base mesh with all its maps, for games and viewers. Its relief is a normal map.",
       .formats = {{"glb", "GLB"}},
       .needs_heights = true,
       .write = write_textured},
      {.name = "bundle",
       .label = "Bundle",
       .about = "All the maps, the base mesh, and a scene file with the scale and the midlevel.",
       .formats = {{"zip", "ZIP"}},
       .needs_heights = true,
       .is_spooled = true,
       .write = write_bundle},
      {.name = "mesh",
       .label = "Displaced mesh",
       .about = "The sculpted surface as triangles, placed as in the scene, to render or print.",
       .formats = formats_in(formats::mesh_formats),
       .is_spooled = true,
       .write = write_displaced},
      {.name = "base",
       .label = "Base mesh",
       .about = "The mesh without sculpting, with the UVs and normals that the maps belong to.",
       .formats = formats_in(formats::mesh_formats),
       .write = write_base},
      {.name = "cage",
       .label = "Subdivision cage",
       .about = "The polygons that the base mesh is subdivided from, with the UVs of the maps.",
       .formats = {{"obj", "OBJ"}},
       .needs_cage = true,
       .write = write_cage},
  };
}

}  // namespace

const std::vector<ExportKind>& export_kinds() {
  static const std::vector<ExportKind> kinds = [] {
    std::vector<ExportKind> all = map_kinds();
    std::ranges::move(mesh_kinds(), std::back_inserter(all));
    return all;
  }();
  return kinds;
}

}  // namespace burin::exports
