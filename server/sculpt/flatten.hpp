// From a document's layers to the scene that is traced or exported.
#pragma once

#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// The object with its layers evaluated.
scene::Object flatten(const SculptObject& sculpted);
scene::Scene flatten(const Document& document);
/// A scene with its fills evaluated.
scene::Scene flatten(scene::Scene scene);

/// A mask as it would be on a new top layer. The object must have layers.
scene::HeightMap evaluate_mask(SculptObject sculpted, const scene::Mask& mask);

class ObjectFlattener;

/// Flattens one document after another, at the cost of what differs between them.
class Flattener {
 public:
  Flattener();
  ~Flattener();
  Flattener(const Flattener&) = delete;
  Flattener& operator=(const Flattener&) = delete;

  /// `shown_masks` are the ids of layers. Each object shows the mask of the last that it has.
  /// With `may_draft`, slow changes are first shown coarsely; see ObjectFlattener.
  scene::Scene flatten(const Document& document, const std::vector<int>& shown_masks = {},
                       bool may_draft = false);

  /// Whether the last scene is coarser than it could be.
  bool is_draft() const;
  /// Whether a full one would have to wait.
  bool is_refining() const;
  /// How far beyond a change of an object's heights its maps may change, in the mesh's units.
  float reach(const SculptObject& sculpted) const;

 private:
  std::map<int, std::unique_ptr<ObjectFlattener>> objects_;
};

}  // namespace burin::sculpt
