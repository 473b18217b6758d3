#pragma once

#include <functional>

#include "server/sculpt/fill/texel_layout.hpp"

namespace burin::sculpt {

using FieldAt = std::function<glm::vec2(const TexelPoint&)>;

/// Evaluates two functions of the surface that change little within `span`, wherever `wanted` is
/// not 0. Blocks of texels are interpolated from their corners, unless a seam or a hard edge runs
/// through them. Texels of no face get 0.
void evaluate_smooth(const TexelPoints& points, const Tile& wanted, float span, const FieldAt& at,
                     Tile& first, Tile& second);

}  // namespace burin::sculpt
