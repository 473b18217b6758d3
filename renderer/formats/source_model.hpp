// A model as its file describes it. Each format's reader fills one in, and `resolve_materials`
// turns it into what Burin can show.
#pragma once

#include <glm/mat3x2.hpp>
#include <map>

#include "renderer/formats/mesh_file.hpp"
#include "renderer/formats/raster.hpp"

namespace burin::formats {

enum class Wrap { repeat, clamp, mirror };

/// How a map lies on the mesh.
struct MapPlacement {
  int uv_set = 0;
  glm::mat3x2 transform{1};  ///< Of UVs whose v = 0 is the bottom row.
  std::array<Wrap, 2> wraps{};

  bool operator==(const MapPlacement&) const = default;
};

struct SourceMap {
  std::shared_ptr<const scene::ColorImage> image;  ///< As scene::Material holds it; or null.
  MapPlacement placement;
};

struct SourceHeights {
  std::filesystem::path file;
  MapPlacement placement;
  std::optional<glm::vec2> range;  ///< The heights of black and of white, in the mesh's units.
};

enum class AlphaMode { opaque, mask, blend };

struct SourceMaterial {
  scene::Material factors;  ///< Without maps.
  std::array<SourceMap, scene::material_maps.size()> maps;
  SourceMap opacity;  ///< A scalar map, in place of the colour map's alpha.
  AlphaMode alpha_mode = AlphaMode::blend;
  float alpha = 1;
  float alpha_cutoff = 0.5F;
  std::optional<SourceHeights> heights;

  SourceMap& map(std::shared_ptr<const scene::ColorImage> scene::Material::*slot) {
    return maps.at(std::ranges::find(scene::material_maps, slot, &scene::MaterialMapKind::map) -
                   scene::material_maps.begin());
  }
};

/// Triangles of one material, in the file's own precision.
struct SourcePart {
  std::vector<glm::dvec3> positions;
  /// These are as long as the positions, or empty.
  std::vector<glm::vec3> normals;
  std::vector<glm::vec3> colors;  ///< Linear.
  std::vector<std::vector<glm::vec2>> uv_sets;
  std::vector<glm::uvec3> triangles;
  /// The polygons that the triangles were cut from, where they are wanted and are not the same.
  std::vector<std::uint32_t> polygon_sizes;
  std::vector<std::uint32_t> polygon_corners;
};

class SourceModel {
 public:
  /// `name` is the file's, for warnings.
  SourceModel(std::string name, const ModelOptions& options, Warnings& warnings)
      : name_(std::move(name)), options_(options), warnings_(warnings) {}

  const std::string& name() const { return name_; }
  const ModelOptions& options() const { return options_; }

  /// Adds a part, placed by `matrix`. `make_material` is called the first time that `material`
  /// comes, and only if materials are wanted. Throws an Error beyond the limit on triangles.
  void add(const SourcePart& part, const glm::dmat4& matrix, std::int64_t material,
           const std::function<SourceMaterial()>& make_material);
  /// Adds "NAME: text" to the warnings, unless it is there.
  void warn(const std::string& text);

  /// Throws an Error if there is no triangle.
  Model finish() &&;

  /// What the reader itself knows: the sources, the up axis, the unit, and the share of quads.
  Model model;
  std::size_t left_out = 0;  ///< Points, lines and faces with broken corners.
  /// In glTF, vertex colours tint a colour map. Elsewhere they are mostly masks or a coarse copy.
  bool colors_tint_maps = false;

 private:
  std::string name_;
  ModelOptions options_;
  Warnings& warnings_;
  std::vector<glm::dvec3> positions_;
  std::vector<std::vector<glm::vec2>> later_uv_sets_;
  std::map<std::int64_t, std::uint8_t> slots_;
  std::vector<SourceMaterial> materials_;
};

}  // namespace burin::formats
