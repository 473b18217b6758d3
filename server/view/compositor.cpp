#include "server/view/compositor.hpp"

#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <utility>

namespace burin::view {
namespace {

using glm::ivec3;
using glm::ivec4;

/// A preview has no noise, so it counts for a few samples.
constexpr int preview_worth = 3;
constexpr int highest_worth = 32767;
/// What old pixels count for when there is no preview to tell which of them an edit has changed.
constexpr int doubtful_worth = 8;
/// A preview that changes by more than this, of 255, shows that the pixel's light has changed.
constexpr int changed_levels = 6;
constexpr int soften_pixels = 4;

/// Blends in fixed point, with weights from 0 to `whole`.
constexpr int whole = 256;

template <typename Vector>
Vector blend(Vector from, Vector to, int weight) {
  return from + (((to - from) * weight + whole / 2) >> 8);
}

int to_fixed(float weight) {
  return static_cast<int>(weight * whole);
}

int worth_of(int samples) {
  return samples == 0 ? preview_worth : std::min(samples, highest_worth);
}

glm::u8vec4 to_pixel(ivec3 color) {
  return {glm::clamp(color, 0, 255), 255};
}

}  // namespace

scene::ColorImage PartialImage::enlarged(const Rect& region) const {
  if (scale == glm::vec2(1)) {
    return picture.cropped({region.x + static_cast<int>(origin.x),
                            region.y + static_cast<int>(origin.y), region.width, region.height});
  }
  struct Taps {
    int first;
    int second;
    int weight;
  };
  const auto taps = [&](int pixel, int axis, int size) {
    const float at =
        std::clamp(origin[axis] + scale[axis] * (static_cast<float>(pixel) + 0.5F) - 0.5F, 0.0F,
                   static_cast<float>(size - 1));
    const int first = static_cast<int>(at);
    return Taps{first, std::min(first + 1, size - 1), to_fixed(at - static_cast<float>(first))};
  };
  std::vector<Taps> columns(region.width);
  for (int x = 0; x < region.width; ++x) columns[x] = taps(region.x + x, 0, picture.width);

  scene::ColorImage result(region.width, region.height);
  std::vector<ivec4> line(picture.width);
  for (int y = 0; y < region.height; ++y) {
    const Taps row = taps(region.y + y, 1, picture.height);
    for (int x = columns.front().first; x <= columns.back().second; ++x) {
      line[x] = blend<ivec4>(picture.at(x, row.first), picture.at(x, row.second), row.weight);
    }
    for (int x = 0; x < region.width; ++x) {
      result.at(x, y) = blend(line[columns[x].first], line[columns[x].second], columns[x].weight);
    }
  }
  return result;
}

void Compositor::replace(const Rect& view, PartialImage partial) {
  view_ = view;
  follows_preview_ = partial.samples == 0;
  small_ = std::move(partial);
}

void Compositor::enlarge() {
  if (!small_) return;
  shown_ = small_->enlarged(view_);
  history_ = {view_.width, view_.height, glm::i16vec4(0, 0, 0, worth_of(small_->samples))};
  small_.reset();
}

scene::ColorImage Compositor::copy(const Rect& region) const {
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
  enlarge();
  const Rect& region = dirty.region;
  const bool is_preview = partial.samples == 0;
  const scene::ColorImage fresh = partial.enlarged(region);
  const scene::Image<float> core = disc_weights(dirty);
  const scene::Image<float> window = dirty.is_window ? window_weights(region, view_) : core;
  if (is_preview) soften_differences(region, core);
  follows_preview_ = follows_preview_ && is_preview;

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
    }
  }
}

void Compositor::take_preview(const scene::ColorImage& preview) {
  enlarge();
  for (std::size_t i = 0; i < preview.pixels.size(); ++i) {
    glm::i16vec4& history = history_.pixels[i];
    const ivec3 before = shown_.pixels[i];
    if (follows_preview_) {
      shown_.pixels[i] = to_pixel(ivec3(preview.pixels[i]) + ivec3(history));
      if (glm::compMax(glm::abs(ivec3(shown_.pixels[i]) - before)) > changed_levels)
        history.w = preview_worth;
    } else {
      history = {before - ivec3(preview.pixels[i]), std::min<int>(history.w, doubtful_worth)};
    }
  }
  follows_preview_ = true;
}

void Compositor::refine(const Rect& region, const scene::ColorImage& picture, int samples,
                        bool is_final) {
  enlarge();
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
