#include "server/view/focus.hpp"

#include <numeric>

namespace burin::view {
namespace {

constexpr int focus_block_side = 32;
constexpr int focus_probe_spacing = 4;
/// A block belongs in the focus if it needs this share of the mean.
constexpr double focus_need_share = 0.5;
constexpr int focus_margin_pixels = 16;
/// A focus that is a larger share of the view would take too little from the rest to be worth it.
constexpr double largest_focus_share = 0.7;

/// For each block, the squared contrast between nearby pixels, weighted by their lack of history.
scene::Image<double> needs_of(const History& picture) {
  scene::Image<double> needs(divide_up(picture.width, focus_block_side),
                             divide_up(picture.height, focus_block_side));
  for (int y = focus_probe_spacing; y < picture.height; y += focus_probe_spacing) {
    for (int x = focus_probe_spacing; x < picture.width; x += focus_probe_spacing) {
      const glm::u8vec4 pixel = picture.at(x, y);
      const int across = pixel.g - picture.at(x - focus_probe_spacing, y).g;
      const int down = pixel.g - picture.at(x, y - focus_probe_spacing).g;
      // Capped, or one bright outline would outweigh all texture.
      const int contrast = std::min(across * across + down * down, 400);
      needs.at(x / focus_block_side, y / focus_block_side) += contrast * (384 - pixel.a);
    }
  }
  return needs;
}

/// The rectangle with the greatest sum of the values less `cost`, by Kadane's method.
Rect best_rectangle(const scene::Image<double>& values, double cost) {
  Rect best;
  double greatest = 0;
  for (int top = 0; top < values.height; ++top) {
    std::vector<double> columns(values.width);
    for (int bottom = top; bottom < values.height; ++bottom) {
      double sum = 0;
      for (int x = 0, left = 0; x < values.width; ++x) {
        columns[x] += values.at(x, bottom) - cost;
        if (sum <= 0) std::tie(sum, left) = std::pair(0.0, x);
        sum += columns[x];
        if (sum > greatest)
          std::tie(greatest, best) = std::pair(sum, Rect::between(left, top, x + 1, bottom + 1));
      }
    }
  }
  return best;
}

}  // namespace

Rect find_focus(const History& picture) {
  const scene::Image<double> needs = needs_of(picture);
  const double mean = std::reduce(needs.pixels.begin(), needs.pixels.end()) /
                      static_cast<double>(needs.pixels.size());
  const Rect blocks = best_rectangle(needs, focus_need_share * mean);
  if (blocks.empty()) return {};
  const Rect focus = Rect{blocks.x * focus_block_side, blocks.y * focus_block_side,
                          blocks.width * focus_block_side, blocks.height * focus_block_side}
                         .grown(focus_margin_pixels)
                         .clipped(picture.bounds());
  const auto share = static_cast<double>(focus.area()) / static_cast<double>(picture.pixels.size());
  return share <= largest_focus_share ? focus : Rect{};
}

}  // namespace burin::view
