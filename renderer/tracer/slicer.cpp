#include "renderer/tracer/slicer.hpp"

#include <algorithm>
#include <cmath>

namespace burin::tracer {

Slicer::Slice Slicer::next(double pixels, int most_samples) {
  constexpr int column_step = 16;
  const double sweeps = pixels / static_cast<double>(region_.area());
  // A fast device takes many samples of the whole region in one slice.
  if (is_between_sweeps() && sweeps >= 1)
    return {region_, static_cast<int>(std::min<double>(sweeps, most_samples))};

  // Columns beyond the region's width go on into further bands.
  const int all_columns = region_.width * divide_up(region_.height, band_rows_);
  const int columns = static_cast<int>(std::min<double>(pixels / band_rows_, all_columns));
  const int bands = cursor_.x == 0 ? std::max(columns / region_.width, 1) : 1;
  const int width =
      columns >= region_.width ? region_.width : std::max(columns / column_step, 1) * column_step;
  const Rect rect =
      Rect{region_.x + cursor_.x, region_.y + cursor_.y, width, bands * band_rows_}.clipped(
          region_);
  cursor_.x += rect.width;
  if (cursor_.x == region_.width) cursor_ = {0, (cursor_.y + rect.height) % region_.height};
  return {rect, 1};
}

void Slicer::record(const Slice& slice, double milliseconds) {
  // The sky is far quicker than the model, so the estimate falls slowly and rises at once.
  const double measured =
      std::max(milliseconds, 1e-6) / (static_cast<double>(slice.rect.area()) * slice.samples);
  pixel_ms_ = std::max(measured, std::pow(measured, 0.2) * std::pow(pixel_ms_, 0.8));
}

double Slicer::share_swept() const {
  const int rows = std::min(band_rows_, region_.height - cursor_.y);
  return (cursor_.y + static_cast<double>(rows) * cursor_.x / region_.width) / region_.height;
}

}  // namespace burin::tracer
