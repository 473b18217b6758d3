#include "server/view/compositor.hpp"

#include <array>
#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <numeric>
#include <utility>

#include "server/view/fixed_blend.hpp"

namespace burin::view {
namespace {

using glm::ivec3;

/// A preview has no noise, so it counts for a few samples.
constexpr int preview_worth = 3;
constexpr int highest_worth = 32767;
/// What old pixels count for at most after an edit, since a preview shows no change in their bounce
/// light or their reflections, and what they count for near a change that it does show.
constexpr int doubtful_worth = 12;
constexpr int stale_worth = 2;
/// Pixels are near a change if this share of those in the blocks around them have changed.
constexpr float stale_share = 0.05F;
constexpr int change_block_side = 16;
/// What a moved picture counts for. Its pixels are smooth, but blurred however many samples they
/// had.
constexpr int least_moved_worth = 1;
constexpr int most_moved_worth = 3;
constexpr float moved_worth_share = 0.5F;
/// A preview that changes by more than this, of 255, shows that the pixel's light has changed.
constexpr int changed_levels = 6;
constexpr float retraced_weight = 0.9F;
constexpr int soften_pixels = 4;

int worth_of(int samples) {
  return samples == 0 ? preview_worth : std::min(samples, highest_worth);
}

glm::u8vec4 to_pixel(ivec3 color) {
  return {glm::clamp(color, 0, 255), 255};
}

}  // namespace

void Compositor::replace(const Rect& view, PartialImage partial) {
  view_ = view;
  follows_preview_ = partial.samples == 0;
  small_ = std::move(partial);
  moving_.reset();
}

void Compositor::replace(const Rect& view, const SparseView& fresh) {
  view_ = view;
  moving_.emplace(view.width, view.height);
  move(fresh, fresh, {});
}

History Compositor::take_history() {
  if (moving_) return std::move(*moving_);
  History history = copy(view_);
  std::array<std::uint8_t, 256> alphas{};
  for (std::size_t worth = 0; worth < alphas.size(); ++worth)
    alphas[worth] = encode_worth(static_cast<float>(worth));
  const std::uint8_t small_alpha =
      small_ ? encode_worth(static_cast<float>(std::max(small_->samples, 1)) * small_->scale.x *
                            small_->scale.y)
             : 0;
  for (std::size_t i = 0; i < history.pixels.size(); ++i)
    history.pixels[i].a = small_ ? small_alpha : alphas[std::min<int>(history_.pixels[i].w, 255)];
  return history;
}

void Compositor::move(const SparseView& last, const SparseView& fresh,
                      const std::vector<DirtyRegion>& edited) {
  History history = take_history();
  for (const DirtyRegion& dirty : edited) {
    const scene::Image<float> weights = disc_weights(dirty);
    for (int y = 0; y < weights.height; ++y) {
      for (int x = 0; x < weights.width; ++x) {
        std::uint8_t& alpha = history.at(dirty.region.x + x, dirty.region.y + y).a;
        alpha = static_cast<std::uint8_t>(blend<int>(alpha, 0, to_fixed(weights.at(x, y))));
      }
    }
  }
  moving_ = reproject(history, last, fresh);
  small_.reset();
  follows_preview_ = false;
}

void Compositor::settle() {
  if (small_ || moving_) retraced_ = {};
  if (moving_) {
    shown_ = std::move(*moving_);
    moving_.reset();
    std::array<std::int16_t, 256> worths{};
    for (std::size_t alpha = 0; alpha < worths.size(); ++alpha)
      worths[alpha] = static_cast<std::int16_t>(
          std::min(least_moved_worth + static_cast<int>(moved_worth_share * decode_worth(alpha)),
                   most_moved_worth));
    history_ = {view_.width, view_.height};
    for (std::size_t i = 0; i < shown_.pixels.size(); ++i)
      history_.pixels[i].w = worths[std::exchange(shown_.pixels[i].a, 255)];
  }
  if (!small_) return;
  shown_ = small_->enlarged(view_);
  history_ = {view_.width, view_.height, glm::i16vec4(0, 0, 0, worth_of(small_->samples))};
  small_.reset();
}

scene::ColorImage Compositor::copy(const Rect& region) const {
  if (moving_) return moving_->cropped(region);
  return small_ ? small_->enlarged(region) : shown_.cropped(region);
}

/// Where the surface moves, the fine part of the old difference would stay behind as a ghost.
void Compositor::soften_differences(const Rect& region, const scene::Image<float>& weights) {
  const auto at = [&](int x, int y) {
    return ivec3(
        history_.at(std::clamp(x, 0, view_.width - 1), std::clamp(y, 0, view_.height - 1)));
  };
  for (int y = region.y; y < region.bottom(); ++y) {
    for (int x = region.x; x < region.right(); ++x) {
      const int weight = to_fixed(weights.at(x - region.x, y - region.y));
      if (weight == 0) continue;
      // Four taps in a skewed cross. Dabs overlap, and the repeats add up to a smooth blur.
      const ivec3 sum = at(x - soften_pixels, y - 1) + at(x + soften_pixels, y + 1) +
                        at(x + 2, y - soften_pixels) + at(x - 2, y + soften_pixels);
      glm::i16vec4& history = history_.at(x, y);
      history = {blend(at(x, y), sum / 4, weight), history.w};
    }
  }
}

void Compositor::blend_edit(const DirtyRegion& dirty, const PartialImage& partial) {
  settle();
  const Rect& region = dirty.region;
  const bool is_preview = partial.samples == 0;
  const scene::ColorImage fresh = partial.enlarged(region);
  const scene::Image<float> core = disc_weights(dirty);
  const scene::Image<float> window = dirty.is_window ? window_weights(region, view_) : core;
  if (is_preview) soften_differences(region, core);
  if (!is_preview && retraced_.pixels.empty()) retraced_ = {view_.width, view_.height};

  for (int y = 0; y < region.height; ++y) {
    for (int x = 0; x < region.width; ++x) {
      const int weight = to_fixed(std::max(core.at(x, y), window.at(x, y)));
      if (weight == 0) continue;
      glm::u8vec4& pixel = shown_.at(region.x + x, region.y + y);
      glm::i16vec4& history = history_.at(region.x + x, region.y + y);
      const ivec3 target = ivec3(fresh.at(x, y)) + (is_preview ? ivec3(history) : ivec3(0));
      const bool has_changed = glm::compMax(glm::abs(target - ivec3(pixel))) > changed_levels;
      const int doubt = is_preview && !has_changed ? to_fixed(core.at(x, y)) : weight;
      history.w =
          static_cast<std::int16_t>(blend<int>(history.w, worth_of(partial.samples), doubt));
      pixel = to_pixel(blend(ivec3(pixel), target, weight));
      // Where the region fades out, the old light is still mixed in.
      if (!is_preview && weight >= to_fixed(retraced_weight))
        retraced_.at(region.x + x, region.y + y) = 1;
    }
  }
}

/// Soft shadows and bounce light reach beyond the pixels in which a preview has changed.
void Compositor::expire_around(const scene::Image<int>& changes) {
  constexpr float pixels_around = 9 * change_block_side * change_block_side;
  scene::ColorImage staleness(changes.width, changes.height);
  bool is_any_stale = false;
  for (int y = 0; y < changes.height; ++y) {
    for (int x = 0; x < changes.width; ++x) {
      const Rect around = Rect{x, y, 1, 1}.grown(1).clipped(changes.bounds());
      const std::vector<int> counts = changes.cropped(around).pixels;
      const float share = static_cast<float>(std::reduce(counts.begin(), counts.end())) /
                          (stale_share * pixels_around);
      staleness.at(x, y).r = scene::to_byte(share * share);
      is_any_stale |= staleness.at(x, y).r > 0;
    }
  }
  if (!is_any_stale) return;
  staleness =
      PartialImage{.picture = staleness, .scale = glm::vec2(1.0F / change_block_side)}.enlarged(
          view_);
  for (std::size_t i = 0; i < staleness.pixels.size(); ++i) {
    std::int16_t& worth = history_.pixels[i].w;
    worth =
        static_cast<std::int16_t>(blend(std::min<int>(worth, doubtful_worth),
                                        std::min<int>(worth, stale_worth), staleness.pixels[i].r));
  }
}

void Compositor::take_preview(const scene::ColorImage& preview) {
  settle();
  scene::Image<int> changes(divide_up(view_.width, change_block_side),
                            divide_up(view_.height, change_block_side));
  for (int y = 0; y < view_.height; ++y) {
    for (int x = 0; x < view_.width; ++x) {
      glm::i16vec4& history = history_.at(x, y);
      const ivec3 before = shown_.at(x, y);
      const ivec3 fresh = preview.at(x, y);
      const bool has_changed =
          glm::compMax(glm::abs(fresh + ivec3(history) - before)) > changed_levels;
      if (follows_preview_ && (retraced_.pixels.empty() || retraced_.at(x, y) == 0)) {
        shown_.at(x, y) = to_pixel(fresh + ivec3(history));
        if (has_changed) history.w = stale_worth;
      } else {
        history = {before - fresh, std::min<int>(history.w, doubtful_worth)};
      }
      if (follows_preview_ && has_changed)
        ++changes.at(x / change_block_side, y / change_block_side);
    }
  }
  expire_around(changes);
  follows_preview_ = true;
  retraced_ = {};
}

void Compositor::refine(const Rect& region, const scene::ColorImage& picture, int samples,
                        bool is_final) {
  settle();
  const scene::Image<float> window =
      region == view_ ? scene::Image<float>() : window_weights(region, view_);
  const int worth = worth_of(samples);
  for (int y = 0; y < region.height; ++y) {
    for (int x = 0; x < region.width; ++x) {
      glm::u8vec4& pixel = shown_.at(region.x + x, region.y + y);
      glm::i16vec4& history = history_.at(region.x + x, region.y + y);
      const float merit =
          is_final ? 1 : std::min(static_cast<float>(worth) / static_cast<float>(history.w), 1.0F);
      const int weight = to_fixed(merit * merit * (region == view_ ? 1 : window.at(x, y)));
      const ivec3 color = blend<ivec3>(pixel, picture.at(x, y), weight);
      history = {ivec3(history) + color - ivec3(pixel),
                 blend<int>(history.w, std::max<int>(history.w, worth), weight)};
      pixel = to_pixel(color);
    }
  }
}

}  // namespace burin::view
