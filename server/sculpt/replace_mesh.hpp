#pragma once

#include "renderer/geometry/mesh_transfer.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// Gives an object another mesh, and keeps its layers. The slow part is done when this is made, so
/// that the project need not be locked for it.
class MeshReplacement {
 public:
  /// `source` has the new mesh, with its up axis and unit. Its materials are taken if they came
  /// with its file and have maps.
  MeshReplacement(const SculptObject& sculpted, scene::Object source);

  /// Throws a BadEdit if the object's mesh or the size of its maps has changed meanwhile.
  void apply(Document& document, SculptObject& sculpted, Warnings& warnings) const;

 private:
  scene::Object source_;
  glm::ivec2 size_;
  glm::ivec2 udims_;
  geometry::MeshTransfer transfer_;
};

}  // namespace burin::sculpt
