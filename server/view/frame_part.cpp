#include "server/view/frame_part.hpp"

#include <glm/glm.hpp>

namespace burin::view {

FramePart::FramePart(tracer::Tracer& tracer, tracer::Film& film, const tracer::View& settings,
                     const Rung& rung, const Rect& region, std::uint32_t number)
    : camera_(settings.camera), region_(region) {
  tracer::View view = settings;
  view.preview = rung.is_preview();
  view.height = std::max(static_cast<int>(std::lround(settings.height / rung.shrink)), 1);
  const float scale = static_cast<float>(view.height) / static_cast<float>(settings.height);
  view.width =
      std::max(static_cast<int>(std::lround(scale * static_cast<float>(settings.width))), 1);

  // The two views share their centre. The filter that enlarges the partial image reads half a pixel
  // more, and reprojection needs a sample beyond each side wherever the rays lie.
  const glm::vec2 origin = 0.5F * (glm::vec2(view.width, view.height) -
                                   scale * glm::vec2(settings.width, settings.height));
  const float margin = rung.reprojects ? 1.5F : scale < 1 ? 0.5F : 0;
  const glm::ivec2 low = glm::floor(origin + scale * glm::vec2(region.x, region.y) - margin);
  const glm::ivec2 high =
      glm::ceil(origin + scale * glm::vec2(region.right(), region.bottom()) + margin);
  const glm::ivec2 last(view.width - 1, view.height - 1);
  const glm::ivec2 first = glm::clamp(low, glm::ivec2(0), last);
  const glm::ivec2 end = glm::clamp(high, first + 1, last + 1);
  traced_ = Rect::between(first.x, first.y, end.x, end.y);

  partial_ = {
      .samples = rung.samples, .origin = origin - glm::vec2(first), .scale = glm::vec2(scale)};
  if (rung.reprojects) {
    // Roberts' R2 sequence spreads any run of frames evenly over a pixel.
    view.sample_offset =
        glm::fract(glm::dvec2(0.7548776662, 0.5698402910) * static_cast<double>(number)) - 0.5;
    view.seed = number;
    partial_.origin -= *view.sample_offset;
  }
  picture_ = tracer.start_readback(
      film, view,
      {.region = traced_, .samples = std::max(rung.samples, 1), .denoise = !view.preview});
  if (rung.reprojects) guides_ = tracer.start_guides(film, view, traced_);
}

PartialImage FramePart::collect(tracer::Tracer& tracer) const {
  PartialImage partial = partial_;
  partial.picture = tracer.collect(*picture_);
  return partial;
}

SparseFrame FramePart::collect_sparse(tracer::Tracer& tracer) const {
  return {collect(tracer), tracer.collect_guides(*guides_), camera_, region_};
}

}  // namespace burin::view
