#pragma once

#include "server/view/reprojection.hpp"

namespace burin::view {

/// The part of a picture in which new paths would do the most good: where it has detail, and above
/// all where that is worth few samples. Empty if no part stands out.
Rect find_focus(const History& picture);

}  // namespace burin::view
