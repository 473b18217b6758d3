#pragma once

#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// Brings in what has changed in a document's source files, and keeps the work done on it. The
/// files gave `imported` and now give `fresh`, and those two share what is the same in both.
/// Without `imported`, every mesh, height map and material is taken anew.
void reload(Document& document, const Document* imported, const Document& fresh,
            Warnings& warnings);

}  // namespace burin::sculpt
