#include "server/view/reprojection.hpp"

#include <array>
#include <cstring>
#include <glm/glm.hpp>
#include <utility>

#include "base/parallel.hpp"
#include "server/view/outline.hpp"

namespace burin::view {
namespace {

/// A pixel that is worth this many samples has half of the full alpha.
constexpr float half_worth = 2;
/// Of Keys' cubic. Above his 0.5 it makes up for some of the blur of repeated resampling.
constexpr float cubic_sharpness = 0.58F;
/// A sample counts for the pixels this near to it, in pixels. One that has little history takes
/// little of it, or the samples would show as a grid of dots.
constexpr float sample_radius = 0.6F;
constexpr float trust_per_worth = 0.8F;
/// What the mean of the four samples around a pixel is worth, for each sample a pixel in the frame.
constexpr float blurred_worth = 1.4F;
constexpr int rows_per_band = 16;

/// The filter works in whole numbers, on the even and on the odd bytes of four pixels.
using EightShorts = short __attribute__((vector_size(16)));
using EightWords = unsigned short __attribute__((vector_size(16)));
using SixteenBytes = std::uint8_t __attribute__((vector_size(16)));
constexpr int weight_bits = 6;

/// The weights of four taps, for one position between the middle two.
struct Cubic {
  explicit Cubic(int phase) {
    std::array<int, 4> weights{};
    int rest = 1 << weight_bits;
    for (int tap = 0; tap < 4; ++tap) {
      const float d = std::abs(static_cast<float>(tap - 1) - static_cast<float>(phase) / phases);
      const float a = -cubic_sharpness;
      const float weight =
          d < 1 ? ((a + 2) * d - (a + 3)) * d * d + 1 : a * (((d - 5) * d + 8) * d - 4);
      rest -= weights[tap] = static_cast<int>(std::lround(weight * (1 << weight_bits)));
    }
    weights[2 * phase < phases ? 1 : 2] += rest;
    for (int lane = 0; lane < 8; ++lane) {
      across[lane] = static_cast<short>(weights[lane / 2]);
      for (int tap = 0; tap < 4; ++tap) down[tap][lane] = static_cast<short>(weights[tap]);
    }
  }

  EightShorts across{};
  std::array<EightShorts, 4> down{};
};

/// Where some columns or rows of the view lie among the samples.
struct Places {
  Places(const PartialImage& samples, int axis, int begin, int end) {
    const int last = (axis == 0 ? samples.picture.width : samples.picture.height) - 1;
    for (int i = begin; i < end; ++i) {
      const float at = std::clamp(
          samples.origin[axis] + samples.scale[axis] * (static_cast<float>(i) + 0.5F) - 0.5F, 0.0F,
          static_cast<float>(last));
      squares.push_back(std::min(static_cast<int>(at), last - 1));
      shares.push_back(at - static_cast<float>(squares.back()));
      outline.push_back(outline_weights(shares.back()));
      nearest.push_back(static_cast<int>(std::lround(at)));
      const float off = (at - std::round(at)) / (samples.scale[axis] * sample_radius);
      nearness.push_back(std::exp(-0.5F * off * off));
    }
  }

  std::vector<int> squares;
  std::vector<float> shares;    ///< Of the way to the square's far side.
  std::vector<int> nearest;     ///< Sample,
  std::vector<float> nearness;  ///< and its weight.
  std::vector<FourFloats> outline;
};

/// What one row of the view takes from the history, and the shares of its blend.
struct RowBlend {
  explicit RowBlend(int width)
      : colors(width), alphas(width), doubts(width), old(width), sharp(width), blurred(width) {}

  std::vector<FourFloats> colors;
  std::vector<float> alphas;
  std::vector<float> doubts;
  std::vector<float> old;
  std::vector<float> sharp;
  std::vector<float> blurred;
};

BURIN_VECTORISED void fetch_row(const History& history, const Motion* motions,
                                const Places& columns, const Cubic* cubics, glm::ivec2 start,
                                RowBlend& blend) {
  const std::ptrdiff_t width = history.width;
  const std::ptrdiff_t last = std::ssize(history.pixels) - 3 * width - 4;
  const glm::u8vec4* pixels = history.pixels.data();
  const int* squares = columns.squares.data();
  FourFloats* colors = blend.colors.data();
  float* alphas = blend.alphas.data();
  float* doubts = blend.doubts.data();
  const std::ptrdiff_t first = (start.y - 1) * width + start.x - 1;
  for (std::ptrdiff_t x = 0, count = std::ssize(blend.colors); x < count; ++x) {
    const Motion& motion = motions[squares[x]];
    const glm::u8vec4* corner =
        pixels + std::clamp<std::ptrdiff_t>(first + x + motion.offset, 0, last);
    EightShorts even = EightShorts{} + (1 << (weight_bits - 1));
    EightShorts odd = even;
    for (int tap = 0; tap < 4; ++tap) {
      EightWords words;
      std::memcpy(&words, corner + tap * width, sizeof words);
      even += std::bit_cast<EightShorts>(words & 255) * cubics[motion.phase.y].down[tap];
      odd += std::bit_cast<EightShorts>(words >> 8) * cubics[motion.phase.y].down[tap];
    }
    even = (even >> weight_bits) * cubics[motion.phase.x].across;
    odd = (odd >> weight_bits) * cubics[motion.phase.x].across;
    EightShorts sum = __builtin_shufflevector(even, odd, 0, 8, 1, 9, 2, 10, 3, 11) +
                      __builtin_shufflevector(even, odd, 4, 12, 5, 13, 6, 14, 7, 15);
    sum += __builtin_shufflevector(sum, sum, 4, 5, 6, 7, 4, 5, 6, 7);
    const auto wide =
        std::bit_cast<FourInts>(__builtin_shufflevector(sum, sum, 0, 0, 1, 1, 2, 2, 3, 3));
    const FourFloats color =
        __builtin_convertvector(wide >> 16, FourFloats) * (1.0F / (1 << weight_bits));
    colors[x] = color + std::bit_cast<FourFloats>(motion.change);
    alphas[x] = color[3];
    doubts[x] = motion.change.w;
  }
}

/// Finds the shares, and the pixels' new alphas.
BURIN_VECTORISED void weigh_row(const Places& columns, float row_nearness, float blurred,
                                RowBlend& blend) {
  const std::size_t width = blend.old.size();
#pragma omp simd
  for (std::size_t x = 0; x < width; ++x) {
    const float given = blend.alphas[x];
    const float alpha = choose(given < 0, 0, choose(given > 254, 254, given));
    const float old = half_worth * alpha / (255 - alpha + half_worth * alpha * blend.doubts[x]);
    const float trust = trust_per_worth * old;
    const float sharp = columns.nearness[x] * row_nearness * choose(trust < 1, trust, 1);
    const float worth = old + sharp + blurred;
    const float share = 1 / worth;
    blend.old[x] = old * share;
    blend.sharp[x] = sharp * share;
    blend.blurred[x] = blurred * share;
    blend.alphas[x] = 255 * worth / (worth + half_worth);
  }
}

/// Where an outline crosses a square, its colour takes the share of the new samples.
void draw_outlines(const PartialImage& samples, const Motion* motions, const Places& columns,
                   const Places& rows, int y, RowBlend& blend) {
  for (std::size_t x = 0; x < blend.old.size();) {
    const int square = columns.squares[x];
    if (motions[square].outline == 0) {
      ++x;
      continue;
    }
    const OutlineRow outline(samples, {square, rows.squares[y]}, motions[square].outline,
                             rows.shares[y], rows.outline[y]);
    for (; x < blend.old.size() && columns.squares[x] == square; ++x) {
      const FourFloats color = outline.color_at(columns.shares[x], columns.outline[x]);
      blend.colors[x] = color + std::exchange(blend.old[x], 1) * (blend.colors[x] - color);
      blend.sharp[x] = blend.blurred[x] = 0;
    }
  }
}

BURIN_VECTORISED void blend_row(const RowBlend& blend, const scene::ColorImage& samples,
                                const Places& columns, const Places& rows, int y,
                                std::uint32_t* result) {
  std::vector<FourFloats> between(samples.width);
  std::vector<FourFloats> nearest(samples.width);
  const glm::u8vec4* top = &samples.at(0, rows.squares[y]);
  const float down = rows.shares[y];
  for (int x = columns.squares.front(), width = samples.width; x <= columns.squares.back() + 1;
       ++x) {
    const FourFloats above = to_floats(top[x]);
    const FourFloats below = to_floats(top[x + width]);
    between[x] = above + down * (below - above);
    nearest[x] = down < 0.5F ? above : below;
  }
  for (std::size_t x = 0; x < blend.old.size(); ++x) {
    const FourFloats* square = &between[columns.squares[x]];
    FourFloats color = blend.old[x] * blend.colors[x] +
                       blend.sharp[x] * nearest[columns.nearest[x]] +
                       blend.blurred[x] * (square[0] + columns.shares[x] * (square[1] - square[0]));
    color[3] = blend.alphas[x];
    FourInts levels = __builtin_convertvector(color + 0.5F, FourInts);
    levels = levels < 0 ? 0 : levels;
    levels = levels > 255 ? 255 : levels;
    const auto bytes = std::bit_cast<SixteenBytes>(levels);
    result[x] = std::bit_cast<FourInts>(__builtin_shufflevector(bytes, bytes, 0, 4, 8, 12, 0, 4, 8,
                                                                12, 0, 4, 8, 12, 0, 4, 8, 12))[0];
  }
}

void reproject_region(const History& history, const scene::Image<Motion>& motions,
                      const PartialImage& samples, const Rect& region, History& result) {
  static const std::vector<Cubic> cubics = [] {
    std::vector<Cubic> all;
    all.reserve(phases);
    for (int phase = 0; phase < phases; ++phase) all.emplace_back(phase);
    return all;
  }();
  if (region.empty()) return;
  const Places columns(samples, 0, region.x, region.right());
  const Places rows(samples, 1, region.y, region.bottom());
  const float blurred = blurred_worth * samples.scale.x * samples.scale.y;
  parallel_for(divide_up(region.height, rows_per_band), 1, [&](std::size_t band) {
    RowBlend blend(region.width);
    std::vector<std::uint32_t> row(region.width);
    const int top = static_cast<int>(band) * rows_per_band;
    for (int y = top; y < std::min(top + rows_per_band, region.height); ++y) {
      const Motion* squares = &motions.at(0, rows.squares[y]);
      fetch_row(history, squares, columns, cubics.data(), {region.x, region.y + y}, blend);
      weigh_row(columns, rows.nearness[y], blurred, blend);
      draw_outlines(samples, squares, columns, rows, y, blend);
      blend_row(blend, samples.picture, columns, rows, y, row.data());
      std::memcpy(&result.at(region.x, region.y + y).r, row.data(), row.size() * sizeof(row[0]));
    }
  });
}

}  // namespace

std::uint8_t encode_worth(float samples) {
  return static_cast<std::uint8_t>(255 * samples / (samples + half_worth));
}

float decode_worth(std::uint8_t alpha) {
  const auto level = static_cast<float>(std::min<int>(alpha, 254));
  return half_worth * level / (255 - level);
}

History reproject(const History& history, const SparseView& last, const SparseView& fresh) {
  History result(history.width, history.height);
  const Rect focus = fresh.focus ? fresh.focus->region : Rect{};
  const scene::Image<Motion> motions = find_motion(history, last.whole, fresh.whole);
  for (const Rect& around : {Rect::between(0, 0, history.width, focus.y),
                             Rect::between(0, focus.y, focus.x, focus.bottom()),
                             Rect::between(focus.right(), focus.y, history.width, focus.bottom()),
                             Rect::between(0, focus.bottom(), history.width, history.height)})
    reproject_region(history, motions, fresh.whole.colors, around, result);
  if (fresh.focus) {
    reproject_region(history,
                     find_motion(history, last.focus ? *last.focus : last.whole, *fresh.focus),
                     fresh.focus->colors, focus, result);
  }
  return result;
}

}  // namespace burin::view
