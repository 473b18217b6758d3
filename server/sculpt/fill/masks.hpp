#pragma once

#include "renderer/scene/fill.hpp"
#include "server/sculpt/fill/texel_layout.hpp"

namespace burin::sculpt {

/// Multiplies `amounts` by `values`, after the mask's levels and its inversion.
void apply_levels(const scene::Mask& mask, const Tile& values, Tile& amounts);

/// Multiplies them by a mask that depends on the base mesh alone. Texels that are 0 cost nothing.
void apply_plain_mask(const scene::Mask& mask, const TexelLayout& layout, const TexelPoints& points,
                      Tile& amounts);

/// How a map's values become heights in the mesh's units.
struct HeightScale {
  float scale;
  float midlevel;
  glm::ivec2 udims;

  float height(float value) const { return (value - midlevel) * scale; }
};

/// A mask that reads the surface below its layer. It is given that surface tile by tile, at first
/// all of it and later what has changed.
class SurfaceMask {
 public:
  SurfaceMask() = default;
  SurfaceMask(const SurfaceMask&) = delete;
  SurfaceMask& operator=(const SurfaceMask&) = delete;
  virtual ~SurfaceMask() = default;

  /// Threads may give different tiles at the same time.
  virtual void take(int tile, const TexelPoints& points, const TilePointer& heights) = 0;
  /// Ends that, and returns the tiles on which the mask may have changed.
  virtual std::vector<int> finish() = 0;
  /// From 0 to 1, before its levels, wherever `amounts` is not 0.
  virtual void evaluate(const TexelPoints& points, const Tile& heights, const Tile& amounts,
                        Tile& values) const = 0;
  /// How far from a change of the surface it may visibly change.
  virtual float reach() const = 0;
};

/// The layout must outlive them. The first is for `cavity` and `ridge`.
std::unique_ptr<SurfaceMask> make_curvature_mask(const scene::Mask& mask, const TexelLayout& layout,
                                                 const HeightScale& scale);
std::unique_ptr<SurfaceMask> make_occlusion_mask(const scene::Mask& mask, const TexelLayout& layout,
                                                 const HeightScale& scale);

}  // namespace burin::sculpt
