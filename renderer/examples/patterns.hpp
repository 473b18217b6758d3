// Reliefs with their colours. Those that take a point expect one near the unit sphere.
#pragma once

#include "renderer/examples/shapes.hpp"

namespace burin::examples {

/// The distance from its centre to the surface of a weathered boulder.
float boulder_radius(glm::vec3 direction);

/// Split stone with moss on top. Its heights keep near 0.5, which leaves room to sculpt.
Texel rock(glm::vec3 point);
/// The same with one broad, smooth face, on which a stroke is plain to see.
Texel dressed_rock(glm::vec3 point, glm::vec3 face);
Texel cobbles(glm::vec3 point, float frequency, glm::vec3 color);
Texel hammered(glm::vec3 point, float frequency, glm::vec3 color);
Texel ripples(glm::vec3 point, float frequency, glm::vec3 color);
Texel coral(glm::vec3 point);

/// These repeat with period 1.
Texel chainmail(glm::vec2 at);
Texel scales(glm::vec2 at, glm::vec3 color);
Texel rope(glm::vec2 at, glm::vec3 color);
/// One hair, thinner than a texel at its tip, in each unit square; `period` is where it repeats.
Texel fur(glm::vec2 at, glm::ivec2 period);

}  // namespace burin::examples
