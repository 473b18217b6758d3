#pragma once

#include "base/json_reader.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

inline const std::vector<std::string_view> mask_region_names{"flat", "smooth"};

/// The handler of `mask_region`: masks the flat or smooth region of the base mesh around a point.
void mask_region(Document& document, const JsonReader& message);

}  // namespace burin::sculpt
