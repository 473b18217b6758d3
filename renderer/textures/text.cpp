#include "renderer/textures/text.hpp"

#include <stb_truetype.h>

#include <boost/locale/encoding_utf.hpp>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace burin::textures {
namespace {

namespace fs = std::filesystem;

constexpr std::array font_files{"DejaVuSans-Bold.ttf", "DejaVuSerif-Bold.ttf",
                                "DejaVuSansMono-Bold.ttf"};
constexpr float most_line_pixels = 256;
constexpr float most_text_pixels = 4096;

std::string read_font(std::size_t font) {
  std::error_code error;
  for (fs::recursive_directory_iterator entry("/usr/share/fonts", error), end;
       !error && entry != end; entry.increment(error)) {
    if (entry->path().filename() != font_files.at(font)) continue;
    std::ostringstream bytes;
    if (bytes << std::ifstream(entry->path(), std::ios::binary).rdbuf()) return bytes.str();
  }
  throw Error("text needs the font {}; install fonts-dejavu-core on the server",
              font_files.at(font));
}

/// In the font's units, with y down.
struct Glyph {
  int index;
  glm::vec2 origin;
  glm::vec2 low;
  glm::vec2 high;
};

/// Adds the glyphs that have an outline, centred on x = 0.
void set_line(const stbtt_fontinfo& font, std::string_view line, float baseline,
              std::vector<Glyph>& glyphs) {
  const std::size_t first = glyphs.size();
  int pen = 0;
  int last = 0;
  for (const char32_t letter :
       boost::locale::conv::utf_to_utf<char32_t>(line.data(), line.data() + line.size())) {
    const int index = stbtt_FindGlyphIndex(&font, letter < ' ' ? ' ' : static_cast<int>(letter));
    if (index == 0)
      throw Error("the font has no \"{}\" (U+{:04X}); make a decal from an image of the text",
                  boost::locale::conv::utf_to_utf<char>(&letter, &letter + 1),
                  static_cast<std::uint32_t>(letter));
    pen += stbtt_GetGlyphKernAdvance(&font, std::exchange(last, index), index);
    const glm::vec2 origin(pen, baseline);
    if (glm::ivec4 box; stbtt_GetGlyphBox(&font, index, &box.x, &box.y, &box.z, &box.w) != 0)
      glyphs.push_back(
          {index, origin, origin + glm::vec2(box.x, -box.w), origin + glm::vec2(box.z, -box.y)});
    int advance = 0;
    stbtt_GetGlyphHMetrics(&font, index, &advance, nullptr);
    pen += advance;
  }
  for (std::size_t i = first; i < glyphs.size(); ++i) {
    for (glm::vec2* point : {&glyphs[i].origin, &glyphs[i].low, &glyphs[i].high})
      point->x -= static_cast<float>(pen) / 2;
  }
}

void draw_glyph(const stbtt_fontinfo& font, int index, float scale, glm::vec2 origin,
                scene::Image<std::uint16_t>& image) {
  const glm::ivec2 whole = glm::floor(origin);
  const glm::vec2 shift = origin - glm::vec2(whole);
  glm::ivec4 box;
  stbtt_GetGlyphBitmapBoxSubpixel(&font, index, scale, scale, shift.x, shift.y, &box.x, &box.y,
                                  &box.z, &box.w);
  scene::Image<unsigned char> letter(box.z - box.x, box.w - box.y);
  stbtt_MakeGlyphBitmapSubpixel(&font, letter.pixels.data(), letter.width, letter.height,
                                letter.width, scale, scale, shift.x, shift.y, index);
  const Rect place{whole.x + box.x, whole.y + box.y, letter.width, letter.height};
  const Rect inside = place.clipped(image.bounds());
  for (int y = inside.y; y < inside.bottom(); ++y) {
    for (int x = inside.x; x < inside.right(); ++x)
      image.at(x, y) =
          std::max<std::uint16_t>(image.at(x, y), 257 * letter.at(x - place.x, y - place.y));
  }
}

}  // namespace

scene::GreyTexture draw_text(std::string_view text, std::size_t font) {
  const std::string bytes = read_font(font);
  stbtt_fontinfo info{};
  if (stbtt_InitFont(&info, reinterpret_cast<const unsigned char*>(bytes.data()), 0) == 0)
    throw Error("the font {} is damaged", font_files.at(font));
  const float line_height = 1 / stbtt_ScaleForPixelHeight(&info, 1);
  std::vector<Glyph> glyphs;
  for (float baseline = 0; const std::string_view line : split(text, '\n'))
    set_line(info, line, baseline += line_height, glyphs);
  if (glyphs.empty()) throw Error("the text has no letters; type some");

  glm::vec2 low = glyphs[0].low;
  glm::vec2 high = glyphs[0].high;
  for (const Glyph& glyph : glyphs) {
    low = glm::min(low, glyph.low);
    high = glm::max(high, glyph.high);
  }
  // Filters reach beyond the letters.
  low -= 0.08F * line_height;
  high += 0.08F * line_height;
  const float scale = std::min(most_line_pixels / line_height,
                               most_text_pixels / std::max(high.x - low.x, high.y - low.y));
  const glm::ivec2 size = glm::ceil(scale * (high - low));
  scene::Image<std::uint16_t> image(size.x, size.y);
  for (const Glyph& glyph : glyphs)
    draw_glyph(info, glyph.index, scale, scale * (glyph.origin - low), image);
  return scene::GreyTexture(std::move(image));
}

}  // namespace burin::textures
