#pragma once

#include "server/export/object_export.hpp"

namespace burin::exports {

/// A ZIP at the options' spool: the object's maps under the names that other tools expect, its base
/// mesh, and a scene file that puts them together again.
ExportedFile write_bundle(const sculpt::SculptObject& sculpted, const ExportOptions& options);

}  // namespace burin::exports
