#include "server/view/motion.hpp"

#include <glm/glm.hpp>

#include "base/parallel.hpp"
#include "server/view/outline.hpp"

namespace burin::view {
namespace {

/// Each resampling blurs a little.
constexpr float resampling_doubt = 0.004F;
/// Times the square of gloss and angle, and of the parallax across an edge in pixels.
constexpr float gloss_doubt = 35.0F;
constexpr float edge_doubt = 0.6F;
constexpr float widest_edge_pixels = 3.5F;
/// A surface that has moved this far against one in front of it was hidden.
constexpr float hidden_pixels = 2.5F;
/// A mean difference from the history counts if its square is this share of the samples' variance,
/// plus this many square levels.
constexpr float chance_difference = 2.0F;
constexpr float least_difference = 6.0F;
constexpr float difference_doubt = 0.0005F;
constexpr float shift_share = 0.45F;
constexpr int difference_reach = 2;
/// An outline crosses a square whose corners lie this many sides apart in depth.
constexpr float outline_step = 8;
constexpr int rows_per_task = 8;
/// A miss counts as a hit this many times as far as the camera's target.
constexpr float sky_distance = 1e5F;

/// From the view of one camera to that of another. Its functions are scalars without branches, so
/// that loops over them become vector instructions.
struct CameraChange {
  CameraChange(const scene::Camera& from, const scene::Camera& to, glm::ivec2 view_size)
      : perspective(from.is_orthographic ? 0 : 1), size(view_size) {
    const scene::Projection a(from, view_size.x, view_size.y);
    const scene::Projection b(to, view_size.x, view_size.y);
    const double unit = glm::distance(from.position, from.target);
    const glm::dmat3 to_view = glm::transpose(glm::dmat3(b.right, -b.up, b.forward));
    per_unit = static_cast<float>(1 / unit);
    turn = to_view * glm::dmat3(a.right, -a.up, a.forward);
    move = to_view * (a.origin - b.origin) / unit;
    from_pixel = static_cast<float>(a.pixel_size_at(unit) / unit);
    to_pixel = static_cast<float>(b.pixel_size_at(unit) / unit);
    baseline = from.is_orthographic ? static_cast<float>(glm::distance(a.forward, b.forward))
                                    : glm::length(move);
  }

  /// In distances of the target, which keeps lengths within floats.
  float distance_of(const glm::vec4& guide) const {
    return choose(guide.x > 0, guide.x * per_unit, sky_distance);
  }
  /// How much larger than at the target a pixel is at this distance.
  float spread_at(float distance) const { return 1 - perspective + perspective * distance; }
  /// How far a surface at the first distance moves against one at the second, in pixels.
  float parallax(float near, float far) const {
    return baseline * (far - near) / (from_pixel * spread_at(near) * spread_at(far));
  }

  float perspective;  ///< 1 or 0.
  glm::vec2 size;
  float per_unit;
  glm::mat3 turn;
  glm::vec3 move;
  float from_pixel;
  float to_pixel;
  float baseline;  ///< The angle by which the line of sight to the target turns.
};

float lesser(float a, float b) {
  return choose(a < b, a, b);
}

float greater(float a, float b) {
  return choose(a > b, a, b);
}

/// The nearest of the hits at each square's corners and around them, as an outline may stand out
/// between samples.
BURIN_VECTORISED void find_nearest(const CameraChange change, const scene::FloatImage& guides,
                                   int y, scene::Image<float>& nearest) {
  const int width = guides.width;
  std::vector<float> columns(width + 2, std::numeric_limits<float>::max());
  for (int row = std::max(y - 1, 0); row < std::min(y + 3, guides.height); ++row) {
    const glm::vec4* from = &guides.at(0, row);
#pragma omp simd
    for (int x = 0; x < width; ++x)
      columns[x + 1] = lesser(columns[x + 1], change.distance_of(from[x]));
  }
  float* result = &nearest.at(0, y);
#pragma omp simd
  for (int x = 0; x < width - 1; ++x)
    result[x] = lesser(lesser(columns[x], columns[x + 1]), lesser(columns[x + 2], columns[x + 3]));
}

/// Where a row of squares was in the last view.
struct CarriedRow {
  explicit CarriedRow(int width) : x(width), y(width), distance(width), doubt(width), step(width) {}

  std::vector<float> x;
  std::vector<float> y;
  std::vector<float> distance;  ///< 0 for one that was out of view.
  std::vector<float> doubt;
  std::vector<float> step;  ///< From its nearest corner to its furthest, in sides of the square.
};

BURIN_VECTORISED void carry_row(const CameraChange change, const SparseFrame& fresh, int y,
                                CarriedRow& row) {
  const glm::vec4* above = &fresh.guides.at(0, y);
  const glm::vec4* below = &fresh.guides.at(0, y + 1);
  const float spacing = 1 / fresh.colors.scale.x;
  const float left = (1 - fresh.colors.origin.x) * spacing - change.size.x / 2;
  const float down =
      change.from_pixel *
      ((static_cast<float>(y) + 1 - fresh.colors.origin.y) * spacing - change.size.y / 2);
  // The filter that reads the history reaches two pixels beyond a square.
  const float half_width = change.size.x / 2 - spacing - 2;
  const float half_height = change.size.y / 2 - spacing - 2;
  const int width = fresh.guides.width - 1;
#pragma omp simd
  for (int x = 0; x < width; ++x) {
    const float a = change.distance_of(above[x]);
    const float b = change.distance_of(above[x + 1]);
    const float c = change.distance_of(below[x]);
    const float d = change.distance_of(below[x + 1]);
    const float near = lesser(lesser(a, b), lesser(c, d));
    const float far = greater(greater(a, b), greater(c, d));
    const float edge = lesser(change.parallax(near, far), widest_edge_pixels);
    // At an edge the square goes with the nearer side.
    const float distance = choose(far < 1.1F * near, 0.25F * (a + b + c + d), near);

    const float across = change.from_pixel * (left + spacing * static_cast<float>(x));
    const float depth =
        distance / std::sqrt(1 + change.perspective * (across * across + down * down));
    const float spread = change.spread_at(depth);
    const auto moved = [&](int axis) {
      return change.move[axis] +
             spread * (across * change.turn[0][axis] + down * change.turn[1][axis]) +
             depth * change.turn[2][axis];
    };
    const float old_x = moved(0);
    const float old_y = moved(1);
    const float old_depth = moved(2);
    const float per_pixel = 1 / (change.to_pixel * change.spread_at(old_depth));
    const int is_seen = static_cast<int>(old_depth > 0) &
                        static_cast<int>(std::abs(old_x * per_pixel) < half_width) &
                        static_cast<int>(std::abs(old_y * per_pixel) < half_height);
    row.x[x] = change.size.x / 2 + old_x * per_pixel;
    row.y[x] = change.size.y / 2 + old_y * per_pixel;
    row.distance[x] = choose(
        is_seen != 0,
        std::sqrt(old_depth * old_depth + change.perspective * (old_x * old_x + old_y * old_y)), 0);
    const float glint = 0.25F * (above[x].y + above[x + 1].y + below[x].y + below[x + 1].y) *
                        change.baseline / change.spread_at(near);
    row.step[x] = (far - near) / (spacing * change.from_pixel * change.spread_at(near));
    row.doubt[x] = resampling_doubt + gloss_doubt * glint * glint + edge_doubt * edge * edge;
  }
}

/// A difference is the sample's colour less the history's, with its square in w.
BURIN_VECTORISED void look_up_row(const CameraChange change, const CarriedRow& row,
                                  const History& history, const PartialImage& last,
                                  const scene::Image<float>& last_nearest,
                                  const PartialImage& fresh, int y, Motion* motions,
                                  FourFloats* differences) {
  const float spacing = 1 / fresh.scale.x;
  const float middle_y = (static_cast<float>(y) + 1 - fresh.origin.y) * spacing;
  for (int x = 0; x < std::ssize(row.x); ++x) {
    motions[x] = {.change = {0, 0, 0, no_history}};
    differences[x] = FourFloats{};
    if (!(row.distance[x] > 0)) continue;
    const auto square = [&](float at, int axis, int count) {
      return std::clamp(static_cast<int>(last.origin[axis] + last.scale[axis] * at - 0.5F), 0,
                        count - 1);
    };
    const float in_front = last_nearest.at(square(row.x[x], 0, last_nearest.width),
                                           square(row.y[x], 1, last_nearest.height));
    if (change.parallax(in_front, row.distance[x]) > hidden_pixels) continue;

    const float middle_x = (static_cast<float>(x) + 1 - fresh.origin.x) * spacing;
    const auto to_phases = [](float pixels) {
      return static_cast<int>(std::floor(pixels * phases + 0.5F));
    };
    const int offset_x = to_phases(row.x[x] - middle_x);
    const int offset_y = to_phases(row.y[x] - middle_y);
    motions[x] = {{0, 0, 0, row.doubt[x]},
                  (offset_y >> phase_bits) * history.width + (offset_x >> phase_bits),
                  {offset_x & (phases - 1), offset_y & (phases - 1)}};
    const FourFloats difference = to_floats(fresh.picture.at(x, y)) -
                                  to_floats(history.at(static_cast<int>(row.x[x] - spacing / 2),
                                                       static_cast<int>(row.y[x] - spacing / 2)));
    const FourFloats squares = difference * difference;
    differences[x] = FourFloats{difference[0], difference[1], difference[2],
                                squares[0] + squares[1] + squares[2]};
  }
}

/// A highlight that moves, or light that has changed, shows as a difference that noise cannot
/// explain.
BURIN_VECTORISED void compare_row(const scene::Image<FourFloats>& differences, int y,
                                  Motion* motions) {
  constexpr int side = 2 * difference_reach + 1;
  std::vector<FourFloats> columns(differences.width + side - 1);
  for (int row = std::max(y - difference_reach, 0);
       row <= std::min(y + difference_reach, differences.height - 1); ++row) {
    const FourFloats* from = &differences.at(0, row);
    for (int x = 0; x < differences.width; ++x) columns[x + difference_reach] += from[x];
  }
  for (int x = 0; x < differences.width; ++x) {
    FourFloats mean{};
    for (int column = x; column < x + side; ++column) mean += columns[column];
    mean *= 1.0F / (side * side);
    const float square = mean[0] * mean[0] + mean[1] * mean[1] + mean[2] * mean[2];
    const float share =
        square / (square + chance_difference * (mean[3] - square) + least_difference);
    const FourFloats change = share * share *
                              FourFloats{shift_share * mean[0], shift_share * mean[1],
                                         shift_share * mean[2], difference_doubt * square};
    motions[x].change += glm::vec4(change[0], change[1], change[2], change[3]);
  }
}

}  // namespace

scene::Image<Motion> find_motion(const History& history, const SparseFrame& last,
                                 const SparseFrame& fresh) {
  const CameraChange change(fresh.camera, last.camera, {history.width, history.height});
  scene::Image<Motion> motions(fresh.guides.width - 1, fresh.guides.height - 1);
  scene::Image<float> last_nearest(last.guides.width - 1, last.guides.height - 1);
  scene::Image<FourFloats> differences(motions.width, motions.height, FourFloats{});
  const auto for_each_row = [](int rows, const std::function<void(int)>& body) {
    parallel_for(rows, rows_per_task, [&](std::size_t y) { body(static_cast<int>(y)); });
  };
  for_each_row(last_nearest.height,
               [&](int y) { find_nearest(change, last.guides, y, last_nearest); });
  for_each_row(motions.height, [&](int y) {
    CarriedRow row(motions.width);
    carry_row(change, fresh, y, row);
    look_up_row(change, row, history, last.colors, last_nearest, fresh.colors, y, &motions.at(0, y),
                &differences.at(0, y));
    for (int x = 0; x < motions.width; ++x) {
      if (row.step[x] > outline_step) motions.at(x, y).outline = find_outline(fresh.guides, x, y);
    }
  });
  for_each_row(motions.height, [&](int y) { compare_row(differences, y, &motions.at(0, y)); });
  return motions;
}

}  // namespace burin::view
