#pragma once

#include "base/json_reader.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// The document after one of the edit messages of docs/editing.md. Throws a BadEdit if that cannot
/// be done, and another Error if the message is malformed.
Document edited(Document document, const JsonReader& message);

}  // namespace burin::sculpt
