// Hollows and crests: how far the blurred surface lies above or below the surface itself.
#include <glm/glm.hpp>
#include <utility>

#include "server/sculpt/fill/masks.hpp"
#include "server/sculpt/fill/surface_grid.hpp"

namespace burin::sculpt {
namespace {

/// In radii. The blur's standard deviation is then a little over half of one.
constexpr float cell_radii = 0.8F;
/// The depth in radii below which ground counts as flat, and that at which the mask is full.
constexpr float flat_depth = 0.012F;
constexpr float full_depth = 0.1F;

class CurvatureMask final : public SurfaceMask {
 public:
  CurvatureMask(const scene::Mask& mask, const TexelLayout& layout, const HeightScale& scale)
      : grid_(layout, cell_radii * mask.size, true),
        scale_(scale),
        per_depth_((mask.type == scene::MaskType::cavity ? cell_radii : -cell_radii) /
                   grid_.cell_size()),
        hashes_(layout.grid().tile_count()) {}

  void take(int tile, const TexelPoints& points, const TilePointer& heights) override {
    // Most tiles come only because a change lies near them.
    const std::size_t hash = std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(heights->data()), sizeof(Tile)});
    if (std::exchange(hashes_[tile], hash) == hash) return;
    Tile surface;
    std::ranges::transform(*heights, surface.begin(), [&](float at) { return scale_.height(at); });
    grid_.replace(tile, grid_.make_bins(tile, points, surface));
  }

  std::vector<int> finish() override { return grid_.finish(); }

  void evaluate(const TexelPoints& points, const Tile& heights, const Tile& amounts,
                Tile& values) const override {
    // The depth of a texel without height, and how fast that shrinks as it rises.
    const auto depths = [](const TexelPoint& point, glm::vec3 blurred) {
      return glm::vec2(glm::dot(blurred - point.position, point.normal) - point.lift,
                       glm::dot(point.ruling, point.normal));
    };
    Tile rates;
    grid_.read(points, amounts, depths, values, rates);
    const HeightScale scale = scale_;
    const float per_depth = per_depth_;
#pragma omp simd
    for (int i = 0; i < tile_texels; ++i) {
      const float depth = values[i] - rates[i] * scale.height(heights[i]);
      values[i] = (depth * per_depth - flat_depth) * (1 / (full_depth - flat_depth));
    }
  }

  float reach() const override {
    return 0.6F * grid_.cell_size();
  }

 private:
  SurfaceGrid grid_;
  HeightScale scale_;
  float per_depth_;
  std::vector<std::size_t> hashes_;  ///< Of the heights that each tile was last binned with.
};

}  // namespace

std::unique_ptr<SurfaceMask> make_curvature_mask(const scene::Mask& mask, const TexelLayout& layout,
                                                 const HeightScale& scale) {
  return std::make_unique<CurvatureMask>(mask, layout, scale);
}

}  // namespace burin::sculpt
