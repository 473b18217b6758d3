#pragma once

#include <nlohmann/json_fwd.hpp>

#include "renderer/geometry/prepared_scene.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// What clients are told of a document and the prepared scene that shows it; see docs/editing.md.
nlohmann::json describe(const Document& document, const geometry::PreparedScene& prepared);

/// As protocol::list_objects would give it, without the cost of a prepared scene.
nlohmann::json list_objects(const Document& document);

/// The numbers of the UDIM tiles that an object's triangles lie on.
std::vector<int> udims_used(const SculptObject& sculpted);

}  // namespace burin::sculpt
