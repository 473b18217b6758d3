// Which parts of a view an edit makes stale.
#pragma once

#include <vector>

#include "renderer/scene/image.hpp"
#include "server/sculpt/dirty_spheres.hpp"

namespace burin::view {

/// The side of the region that is traced around the cursor during a stroke.
inline constexpr int window_side = 256;

/// How much is redrawn around an edit.
enum class Extent {
  window,   ///< The whole window around the dabs.
  shadows,  ///< The dabs' outlines, and a rim on which their relief casts its near shadows.
  dabs
};

/// A dab's outline, in pixels.
struct Disc {
  glm::vec2 centre;
  float radius;
};

struct DirtyRegion {
  std::vector<Disc> discs;
  Rect region;
  /// Whether all of the region is redrawn, for the shadows, and not only what the discs cover.
  bool is_window = false;
};

/// Groups the dirty spheres that can be seen. No region's side is above `window_side` unless a
/// dab's is.
std::vector<DirtyRegion> plan_dirty_regions(const sculpt::DirtySpheres& changed,
                                            const scene::Projection& projection, const Rect& view,
                                            Extent extent = Extent::dabs);

/// The window around `region`, or `region` itself along an axis where it is larger.
Rect window_around(const Rect& region, const Rect& view);

/// Grows a region to whole JPEG blocks, so that its blocks are those of the picture around it.
Rect on_block_grid(const Rect& region, const Rect& view);

/// For each pixel of the region, 1 inside the discs and falling smoothly to 0 around them.
scene::Image<float> disc_weights(const DirtyRegion& dirty);

/// The same for a rounded window, which fades out at those sides that are inside the view.
scene::Image<float> window_weights(const Rect& window, const Rect& view);

}  // namespace burin::view
