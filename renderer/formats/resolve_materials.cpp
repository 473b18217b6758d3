#include "renderer/formats/resolve_materials.hpp"

#include <bit>
#include <glm/glm.hpp>

#include "renderer/formats/height_sets.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/bake.hpp"
#include "renderer/geometry/uv_overlap.hpp"

namespace burin::formats {
namespace {

/// A blended map with more than this share of middling alphas is no cut-out, but a film or a pane.
constexpr double partial_alpha_share = 0.25;
constexpr float clear_alpha = 0.1F;
constexpr int least_baked_side = 1024;
constexpr int most_baked_side = 4096;
constexpr float texels_between_vertices = 6;

/// Burin cuts holes where the colour map's alpha is below one half.
void resolve_alpha(SourceMaterial& material, SourceModel& source) {
  SourceMap& colors = material.map(&scene::Material::color_map);
  if (material.opacity.image) {
    if (!colors.image) colors.placement = material.opacity.placement;
    if (colors.placement != material.opacity.placement)
      source.warn(
          "an opacity map is placed as its colour map is, though the file places it otherwise");
    colors.image = std::make_shared<scene::ColorImage>(
        with_opacity(colors.image.get(), *material.opacity.image));
  }
  if (material.alpha_mode == AlphaMode::opaque) return;
  float cutoff = material.alpha_cutoff / std::max(material.alpha, 1e-6F);
  if (material.alpha_mode == AlphaMode::blend) {
    const auto is_middling = [](glm::u8vec4 texel) { return texel.a > 25 && texel.a < 230; };
    const bool is_partial =
        colors.image &&
        static_cast<double>(std::ranges::count_if(colors.image->pixels, is_middling)) >
            partial_alpha_share * static_cast<double>(colors.image->pixels.size());
    if (is_partial || material.alpha < 1)
      source.warn(
          "partial transparency is shown as opaque; give such a material transmission for glass");
    cutoff = is_partial ? clear_alpha : 0.5F;
  } else if (!colors.image && cutoff > 1) {
    colors.image = std::make_shared<scene::ColorImage>(1, 1, glm::u8vec4(255));
  }
  if (!colors.image) return;
  if (cutoff != 0.5F) {
    const auto shifted = std::make_shared<scene::ColorImage>(*colors.image);
    for (glm::u8vec4& texel : shifted->pixels) {
      const float above = static_cast<float>(texel.a) / 255 - cutoff;
      texel.a =
          scene::to_byte(0.5F + 0.5F * above / std::max(above < 0 ? cutoff : 1 - cutoff, 1e-6F));
    }
    colors.image = shifted;
  }
  material.factors.cutout = has_holes(*colors.image);
}

glm::vec4 sample_placed(const SourceMap& map, glm::vec2 uv) {
  const glm::vec2 half_texel = 0.5F / glm::vec2(map.image->width, map.image->height);
  for (int i = 0; i < 2; ++i) {
    if (map.placement.wraps[i] == Wrap::mirror) uv[i] = 1 - std::abs(1 - glm::mod(uv[i], 2.0F));
    if (map.placement.wraps[i] != Wrap::repeat)
      uv[i] = std::clamp(uv[i], half_texel[i], 1 - half_texel[i]);
  }
  return sample_color(*map.image, glm::fract(uv));
}

/// Takes a normal map's tilt from the frame of one triangle's UVs to that of others.
glm::mat2 turn_between(const std::array<glm::vec2, 3>& from, const std::array<glm::vec2, 3>& to) {
  const glm::mat2 change = glm::mat2(to[1] - to[0], to[2] - to[0]) *
                           glm::inverse(glm::mat2(from[1] - from[0], from[2] - from[0]));
  const glm::vec2 along = glm::normalize(change[0]);
  if (!std::isfinite(along.x + along.y)) return glm::mat2(1);
  return {along, (glm::determinant(change) < 0 ? -1.0F : 1.0F) * glm::vec2(-along.y, along.x)};
}

class MaterialResolver {
 public:
  MaterialResolver(SourceModel& source, std::vector<SourceMaterial> materials,
                   const std::vector<std::vector<glm::vec2>>& later_uv_sets)
      : source_(source),
        model_(source.model),
        materials_(std::move(materials)),
        later_uv_sets_(later_uv_sets) {
    for (const scene::Vertex& vertex : model_.mesh.vertices) first_uvs_.push_back(vertex.uv);
  }

  void resolve(Warnings& warnings) {
    for (SourceMaterial& material : materials_) {
      resolve_alpha(material, source_);
      scene::Material& made = model_.materials.emplace_back(material.factors);
      for (const scene::MaterialMapKind& kind : scene::material_maps)
        made.*kind.map = material.map(kind.map).image;
    }
    take_vertex_colors();
    const bool is_cage = source_.options().keeps_polygons;
    const auto has_own_layout = [&] {
      return model_.mesh.has_uvs && !geometry::has_overlapping_uvs(model_.mesh, glm::ivec2(1));
    };
    // A cage has room for just one UV at a corner, and its polygons cannot take an atlas.
    const bool needs_bake = bakes_colors_ || !fits_one_uv() || (is_cage && moves_uvs());
    if (needs_bake && has_own_layout()) {
      bake(scene::Mesh(model_.mesh));
    } else if (needs_bake && !is_cage) {
      bake(geometry::with_atlas(model_.mesh));
    } else {
      if (bakes_colors_ || !fits_one_uv())
        source_.warn(
            "a cage needs UVs without overlap for its vertex colours, or for maps that are clamped "
            "or placed apart");
      place_maps();
    }
    read_heights(warnings);
    if (model_.materials.size() == 1 && !model_.materials[0].is_models_own)
      model_.materials.clear();
  }

 private:
  template <typename Visit>
  void for_each_corner(const Visit& visit) const {
    for (std::size_t index = 0; index < model_.mesh.triangles.size(); ++index) {
      for (int i = 0; i < 3; ++i)
        visit(model_.mesh.triangles[index][i], materials_[model_.mesh.slots[index]]);
    }
  }

  glm::vec2 placed_uv(const MapPlacement& placement, unsigned vertex) const {
    const bool is_later = placement.uv_set > 0 && placement.uv_set <= std::ssize(later_uv_sets_);
    const glm::vec2 uv =
        placement.transform *
        glm::vec3(is_later ? later_uv_sets_[placement.uv_set - 1][vertex] : first_uvs_[vertex], 1);
    return std::isfinite(uv.x + uv.y) ? uv : glm::vec2(0);
  }

  static MapPlacement main_placement(const SourceMaterial& material) {
    const auto* first = std::ranges::find_if(
        material.maps, [](const SourceMap& map) { return map.image != nullptr; });
    return first == material.maps.end() ? MapPlacement{} : first->placement;
  }

  void take_vertex_colors() {
    if (model_.colors.empty()) return;
    if (!source_.colors_tint_maps &&
        std::ranges::any_of(model_.materials, [](const scene::Material& each) {
          return each.color_map != nullptr;
        })) {
      source_.warn("its vertex colours are not used, as it has colour maps");
      model_.colors.clear();
      return;
    }
    for (scene::Material& material : model_.materials) {
      if (!material.is_models_own)
        material = {.color = glm::vec3(1), .is_models_own = true, .name = material.name};
    }
    bakes_colors_ = !source_.options().keeps_vertex_colors;
  }

  bool moves_uvs() const {
    return std::ranges::any_of(materials_, [](const SourceMaterial& material) {
      return main_placement(material).uv_set != 0 ||
             main_placement(material).transform != glm::mat3x2(1);
    });
  }

  bool fits_one_uv() const {
    bool fits = true;
    for_each_corner([&](unsigned vertex, const SourceMaterial& material) {
      std::optional<glm::vec2> first;
      for (const SourceMap& map : material.maps) {
        if (!map.image) continue;
        const glm::vec2 uv = placed_uv(map.placement, vertex);
        fits = fits && glm::distance(uv, first.value_or(uv)) < 1e-5F;
        for (int i = 0; i < 2; ++i)
          fits =
              fits && (map.placement.wraps[i] == Wrap::repeat || std::abs(uv[i] - 0.5F) < 0.501F);
        first = uv;
      }
    });
    return fits;
  }

  void place_maps() {
    if (!moves_uvs()) return;
    for_each_corner([&](unsigned vertex, const SourceMaterial& material) {
      model_.mesh.vertices[vertex].uv = placed_uv(main_placement(material), vertex);
    });
    if (model_.mesh.has_uvs && !source_.options().keeps_polygons) model_.mesh.atlas = first_uvs_;
  }

  int baked_side(bool has_new_layout) const {
    auto side = static_cast<int>(texels_between_vertices *
                                 std::sqrt(static_cast<float>(model_.mesh.triangles.size())));
    for (const SourceMaterial& material : materials_) {
      for (const SourceMap& map : material.maps) {
        const float repeats = std::min(glm::length(map.placement.transform[0]), 64.0F) *
                              (has_new_layout ? 2.0F : 1.0F);
        if (map.image)
          side = std::max(side, static_cast<int>(repeats * static_cast<float>(map.image->width)));
      }
    }
    return static_cast<int>(
        std::bit_ceil<unsigned>(std::clamp(side, least_baked_side, most_baked_side)));
  }

  glm::u8vec4 baked_texel(std::size_t kind, const geometry::Face& face, glm::vec3 weights) const {
    const glm::uvec3 corners = model_.mesh.triangles[face.triangle];
    const SourceMap& map = materials_[face.slot].maps[kind];
    const auto slot = scene::material_maps[kind].map;
    const std::array uvs{placed_uv(map.placement, corners.x), placed_uv(map.placement, corners.y),
                         placed_uv(map.placement, corners.z)};
    glm::vec4 value =
        map.image ? sample_placed(map, geometry::interpolate(uvs, weights)) : glm::vec4(1);
    if (slot == &scene::Material::color_map && bakes_colors_)
      value *= glm::vec4(
          geometry::interpolate<glm::vec3>(
              {model_.colors[corners.x], model_.colors[corners.y], model_.colors[corners.z]},
              weights),
          1);
    glm::u8vec4 texel(scene::to_srgb_quickly(value.r), scene::to_srgb_quickly(value.g),
                      scene::to_srgb_quickly(value.b), scene::to_byte(value.a));
    if (slot != &scene::Material::normal_map) return texel;
    const glm::vec2 tilt = 0.5F + turn_between(uvs, face.uvs) * (glm::vec2(texel) / 255.0F - 0.5F);
    return {scene::to_byte(tilt.x), scene::to_byte(tilt.y), texel.b, 255};
  }

  /// `laid_out` has the same triangles, with the UVs to bake to for its height map.
  void bake(scene::Mesh laid_out) {
    geometry::BaseMesh layout;
    for (std::uint32_t index = 0; index < laid_out.triangles.size(); ++index) {
      const glm::uvec3 corners = laid_out.triangles[index];
      layout.faces.push_back({.uvs = {laid_out.map_uv(corners.x), laid_out.map_uv(corners.y),
                                      laid_out.map_uv(corners.z)},
                              .triangle = index,
                              .slot = laid_out.slots[index]});
    }
    const int side = baked_side(!laid_out.atlas.empty());
    for (std::size_t kind = 0; kind < scene::material_maps.size(); ++kind) {
      const auto slot = scene::material_maps[kind].map;
      const auto has_it = [&](const scene::Material& material) {
        return material.*slot || (slot == &scene::Material::color_map && bakes_colors_);
      };
      if (std::ranges::none_of(model_.materials, has_it)) continue;
      const auto image =
          std::make_shared<scene::ColorImage>(side, side, glm::u8vec4(128, 128, 128, 255));
      geometry::for_each_texel(
          layout, glm::ivec2(side),
          [&](int x, int y, const geometry::Face& face, glm::vec3 weights, bool is_padding) {
            if (is_padding)
              weights = glm::max(weights, 0.0F) / glm::dot(glm::max(weights, 0.0F), glm::vec3(1));
            image->at(x, side - 1 - y) = baked_texel(kind, face, weights);
          });
      for (scene::Material& material : model_.materials) {
        if (has_it(material)) material.*slot = image;
      }
    }
    if (laid_out.atlas.empty()) return;

    // The new layout is for the material. A height map may have been made for the file's own UVs.
    first_uvs_.clear();
    for (const scene::Vertex& vertex : laid_out.vertices) first_uvs_.push_back(vertex.uv);
    std::vector<glm::vec3> colors(
        bakes_colors_ || model_.colors.empty() ? 0 : laid_out.vertices.size());
    for (std::size_t corner = 0; !colors.empty() && corner < 3 * laid_out.triangles.size();
         ++corner)
      colors[laid_out.triangles[corner / 3][corner % 3]] =
          model_.colors[model_.mesh.triangles[corner / 3][corner % 3]];
    model_.colors = std::move(colors);
    const bool had_uvs = laid_out.has_uvs;
    geometry::adopt_atlas(laid_out);
    if (had_uvs) laid_out.atlas = first_uvs_;
    model_.mesh = std::move(laid_out);
    model_.has_some_uvs = true;
  }

  void read_heights(Warnings& warnings) {
    std::vector<std::optional<scene::Displacement>> sets(materials_.size());
    std::map<std::filesystem::path, scene::Displacement> files;
    for (std::size_t slot = 0; slot < sets.size(); ++slot) {
      const std::optional<SourceHeights>& heights = materials_[slot].heights;
      if (!heights) continue;
      if (!files.contains(heights->file))
        files.emplace(heights->file,
                      read_height_map(heights->file, std::nullopt, std::nullopt, warnings));
      scene::Displacement set = files.at(heights->file);
      set.scale = default_scale(model_.mesh);
      if (const auto range = heights->range; range && range->y != range->x) {
        set.scale = range->y - range->x;
        set.midlevel = -range->x / set.scale;
      }
      sets[slot] = std::move(set);
    }
    if (files.empty()) return;
    model_.heights = sets;
    model_.height_uvs = first_uvs_;
    for_each_corner([&](unsigned vertex, const SourceMaterial& material) {
      if (material.heights)
        model_.height_uvs[vertex] =
            material.heights->placement.transform * glm::vec3(first_uvs_[vertex], 1);
    });
    if (model_.height_uvs == first_uvs_) model_.height_uvs.clear();
  }

  SourceModel& source_;
  Model& model_;
  std::vector<SourceMaterial> materials_;
  const std::vector<std::vector<glm::vec2>>& later_uv_sets_;
  std::vector<glm::vec2> first_uvs_;
  bool bakes_colors_ = false;
};

}  // namespace

void resolve_materials(SourceModel& source, std::vector<SourceMaterial> materials,
                       const std::vector<std::vector<glm::vec2>>& later_uv_sets,
                       Warnings& warnings) {
  MaterialResolver(source, std::move(materials), later_uv_sets).resolve(warnings);
}

}  // namespace burin::formats
