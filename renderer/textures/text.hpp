#pragma once

#include <string_view>

#include "renderer/scene/texture.hpp"

namespace burin::textures {

inline const std::vector<std::string_view> font_names{"sans", "serif", "mono"};

/// UTF-8 text in bold DejaVu letters, white on black, with its lines centred. `font` is an index
/// into `font_names`. Throws an Error that names a character that the font lacks.
scene::GreyTexture draw_text(std::string_view text, std::size_t font);

}  // namespace burin::textures
