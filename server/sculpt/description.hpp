#pragma once

#include <nlohmann/json_fwd.hpp>

#include "renderer/geometry/stage.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// What clients are told of a document and the stage that shows it; see docs/editing.md.
nlohmann::json describe(const Document& document, const geometry::Stage& stage);

/// As protocol::list_objects would give it, without the cost of a stage.
nlohmann::json list_objects(const Document& document);

/// The numbers of the UDIM tiles that a piece's triangles lie on.
std::vector<int> udims_used(const Piece& piece);

}  // namespace burin::sculpt
