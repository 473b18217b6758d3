#pragma once

#include <stop_token>

#include "server/sculpt/document.hpp"
#include "server/sculpt/fill/masks.hpp"
#include "server/sculpt/fill/tile_cache.hpp"
#include "server/sculpt/fill/tile_stack.hpp"

namespace burin::sculpt {

/// Evaluates one object's layers into the maps that the tracer reads. Each call costs only what
/// differs from the call before.
///
/// Tiles go through the layers in stages. A stage ends below each layer with a mask that reads the
/// surface, since that needs the heights of the tiles around too; its changes then add those tiles
/// to the work.
class LayerFlattener {
 public:
  /// The object must have layers. `shown_mask` is the id of a layer, whose mask then becomes the
  /// overlay `layer_mask`. It throws an Error if it is stopped, and then has forgotten all.
  scene::Object flatten(const SculptObject& sculpted, std::optional<int> shown_mask = std::nullopt,
                        const std::stop_token& stop = {});

  /// How many tiles that would start with.
  std::size_t count_stale(const SculptObject& sculpted, std::optional<int> shown_mask) const {
    return fits(sculpted) ? find_stale(sculpted, shown_mask).size()
                          : sculpted.layers[0].values.tile_count();
  }
  /// How far beyond a change of height the maps may change, in the mesh's units.
  float reach() const;

 private:
  struct TileWork;
  using MaskId = std::tuple<int, scene::MaskType, float>;  ///< Its layer, its type and its radius.

  bool fits(const SculptObject& sculpted) const;
  std::vector<int> find_stale(const SculptObject& sculpted, std::optional<int> shown_mask) const;
  void add_touched(const Layer& layer, std::vector<int>& tiles) const;
  bool is_active(const Layer& layer) const;
  /// Returns whether any is new.
  bool update_masks();
  void evaluate(const std::vector<int>& stale, const std::stop_token& stop);
  void advance(TileWork& work, std::size_t end) const;
  FillTile evaluate_plain(const Layer& layer, TileWork& work) const;
  TilePointer find_amounts(const Layer& layer, TilePointer amounts, TileWork& work) const;
  void collect(const std::map<int, TileWork>& done);

  std::optional<SculptObject> sculpted_;
  std::optional<int> shown_mask_;
  HeightScale scale_{};
  std::unique_ptr<TexelLayout> layout_;  ///< Only once a layer needs it.
  std::map<MaskId, std::unique_ptr<SurfaceMask>> masks_;
  TileCache cache_;
  std::optional<scene::HeightMap> heights_;
  scene::Overlays paint_;
};

/// The grey by which the overlay `layer_mask` shows a mask of 0, and what a mask of 1 adds to it.
inline constexpr float shown_mask_black = 0.02F;
inline constexpr float shown_mask_range = 0.78F;

}  // namespace burin::sculpt
