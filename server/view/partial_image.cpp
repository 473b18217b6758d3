#include "server/view/partial_image.hpp"

#include <glm/glm.hpp>

#include "server/view/fixed_blend.hpp"

namespace burin::view {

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
  std::vector<glm::ivec4> line(picture.width);
  for (int y = 0; y < region.height; ++y) {
    const Taps row = taps(region.y + y, 1, picture.height);
    for (int x = columns.front().first; x <= columns.back().second; ++x) {
      line[x] = blend<glm::ivec4>(picture.at(x, row.first), picture.at(x, row.second), row.weight);
    }
    for (int x = 0; x < region.width; ++x) {
      result.at(x, y) = blend(line[columns[x].first], line[columns[x].second], columns[x].weight);
    }
  }
  return result;
}

}  // namespace burin::view
