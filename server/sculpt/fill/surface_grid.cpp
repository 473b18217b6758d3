#include "server/sculpt/fill/surface_grid.hpp"

#include <glm/glm.hpp>
#include <utility>

#include "server/sculpt/fill/smooth_field.hpp"

namespace burin::sculpt {
namespace {

using glm::ivec3;
using glm::vec3;

/// Cells between the grid's corner and the mesh, and the most that an axis has.
constexpr float margin_cells = 16;
constexpr float most_cells = 1 << 20;
/// The blur changes little within this many cells.
constexpr float smooth_cells = 1.4F;

std::uint64_t key_of(ivec3 place) {
  return static_cast<std::uint64_t>(place.x) | static_cast<std::uint64_t>(place.y) << 21U |
         static_cast<std::uint64_t>(place.z) << 42U;
}

FourFloats to_four(vec3 first, float last) {
  return FourFloats{first.x, first.y, first.z, last};
}

int index_in_brick(ivec3 cell) {
  return (cell.x & 3) | (cell.y & 3) << 2 | (cell.z & 3) << 4;
}

/// For a cell and its two neighbours along each axis.
std::array<vec3, 3> spline_weights(vec3 f) {
  return {0.5F * (1.0F - f) * (1.0F - f), 0.5F + f * (1.0F - f), 0.5F * f * f};
}

/// Calls `visit(brick, low, high)` for the parts of a box of cells, whose bounds are inclusive.
template <typename Visit>
void for_each_brick(ivec3 low, ivec3 high, const Visit& visit) {
  for (int z = low.z >> 2; z <= high.z >> 2; ++z) {
    for (int y = low.y >> 2; y <= high.y >> 2; ++y) {
      for (int x = low.x >> 2; x <= high.x >> 2; ++x) {
        const ivec3 first = 4 * ivec3(x, y, z);
        visit(key_of({x, y, z}), glm::max(low, first), glm::min(high, first + 3));
      }
    }
  }
}

template <typename Visit>
void for_each_cell(ivec3 low, ivec3 high, const Visit& visit) {
  for (int z = low.z; z <= high.z; ++z) {
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) visit(ivec3(x, y, z));
    }
  }
}

/// The bits of a box of cells within one brick.
std::uint64_t bits_of(ivec3 low, ivec3 high) {
  const auto along = [&](int axis, int stride) {
    std::uint64_t bits = 0;
    for (int i = low[axis]; i <= high[axis]; ++i) bits |= std::uint64_t{1} << (stride * (i & 3));
    return bits;
  };
  return along(0, 1) * along(1, 4) * along(2, 16);
}

}  // namespace

/// Keeps the nodes around the last cell that it read.
class SurfaceGrid::Reader {
 public:
  explicit Reader(const SurfaceGrid& grid) : grid_(grid) {}

  [[gnu::flatten]] vec3 at(vec3 position) {
    const vec3 place = grid_.in_cells(position);
    if (ivec3(place) != cell_) load(place);
    const std::array<vec3, 3> weights = spline_weights(place - vec3(cell_));
    FourFloats sum{};
    for (int row = 0; row < 9; ++row) {
      const FourFloats* nodes = &nodes_[3 * static_cast<std::size_t>(row)];
      sum += weights[row % 3].y * weights[row / 3].z *
             (weights[0].x * nodes[0] + weights[1].x * nodes[1] + weights[2].x * nodes[2]);
    }
    if (!(sum[3] > 1e-6F)) return grid_.holds_points_ ? position : vec3(0);
    const vec3 mean = vec3(sum[0], sum[1], sum[2]) / sum[3];
    return grid_.holds_points_ ? grid_.corner_ + grid_.cell_size_ * (vec3(cell_) + mean) : mean;
  }

 private:
  void load(ivec3 cell) {
    static const Brick empty;
    cell_ = cell;
    // The nodes lie in no more than two bricks along each axis.
    const ivec3 low = (cell - 1) >> 2;
    const ivec3 high = (cell + 1) >> 2;
    std::array<const Brick*, 8> bricks{};
    for (int i = 0; i < 8; ++i) {
      const ivec3 place((i & 1) != 0 ? high.x : low.x, (i & 2) != 0 ? high.y : low.y,
                        (i & 4) != 0 ? high.z : low.z);
      auto& [known, brick] = recent_[(place.x & 3) | (place.y & 3) << 2 | (place.z & 3) << 4];
      if (std::exchange(known, key_of(place)) != key_of(place)) {
        const auto found = grid_.bricks_.find(known);
        brick = found == grid_.bricks_.end() ? &empty : &found->second;
      }
      bricks[i] = brick;
    }
    const float moves = grid_.holds_points_ ? 1 : 0;
#pragma GCC unroll 27
    for (int i = 0; i < 27; ++i) {
      const ivec3 step(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1);
      const ivec3 node = cell + step;
      const ivec3 which = (node >> 2) - low;
      const FourFloats sum =
          bricks[which.x + 2 * which.y + 4 * which.z]->sums[index_in_brick(node)];
      nodes_[i] = sum + moves * sum[3] * to_four(step, 0);
    }
  }

  const SurfaceGrid& grid_;
  ivec3 cell_{-1};
  std::array<FourFloats, 27> nodes_{};
  std::array<std::pair<std::uint64_t, const Brick*>, 64> recent_{};
};

SurfaceGrid::SurfaceGrid(const TexelLayout& layout, float cell_size, bool holds_points)
    : cell_size_(std::max(std::min(cell_size, layout.radius()), layout.finest_cell())),
      corner_(layout.box().low - margin_cells * cell_size_),
      stride_(cell_size_ < 3 * layout.finest_cell() ? 2 : 4),
      holds_points_(holds_points),
      tiles_(layout.grid().tile_count()) {}

vec3 SurfaceGrid::in_cells(vec3 position) const {
  // In this order a NaN ends at the lower bound.
  return glm::min(glm::max(vec3(2 * brick_side), (position - corner_) * (1 / cell_size_)),
                  most_cells);
}

[[gnu::flatten]] SurfaceGrid::Bins SurfaceGrid::make_bins(int tile, const TexelPoints& points,
                                                          const Tile& surface) {
  TileEntry& entry = tiles_[tile];
  ivec3 last(-1);
  for (int i = 0; i < tile_texels && !entry.is_known; ++i) {
    const ivec3 cell = in_cells(points[i].position);
    if (points[i].size > 0 && std::exchange(last, cell) != cell)
      entry.new_cells[key_of(cell >> 2)] |= Bits{1} << index_in_brick(cell);
  }
  entry.is_known = true;

  // Some of the rows and columns will do, as cells are several texels wide. A cell that the small
  // table forgets only gets a second bin.
  Bins bins;
  std::array<std::pair<std::uint64_t, std::size_t>, 512> recent{};
  constexpr int side = scene::HeightMap::tile_side;
  for (int i = 0; i < tile_texels;
       i += (i + stride_) % side == 0 ? stride_ + (stride_ - 1) * side : stride_) {
    const TexelPoint& point = points[i];
    if (!(point.area > 0)) continue;
    const ivec3 cell = in_cells(point.position);
    auto& [key, index] = recent[(cell.x & 7) | (cell.y & 7) << 3 | (cell.z & 7) << 6];
    if (std::exchange(key, key_of(cell)) != key_of(cell)) {
      index = bins.size();
      bins.push_back({vec3(0), 0, vec3(0), i});
    }
    Bin& bin = bins[index];
    const float area = point.area / cell_size_ / cell_size_;
    const vec3 offset = point.position - points[bin.texel].position;
    bin.position += area * offset;
    bin.value += area * (offset + point.lift * point.normal + surface[i] * point.ruling);
    bin.area += area;
  }
  for (Bin& bin : bins) {
    const float per_area = 1 / std::max(bin.area, 1e-30F);
    bin.position = points[bin.texel].position + per_area * bin.position;
    bin.value = points[bin.texel].position + per_area * bin.value;
  }
  return bins;
}

[[gnu::flatten]] void SurfaceGrid::spread(const Bin& bin, vec3 change, float new_area,
                                          std::vector<Brick*>& changed) {
  const vec3 place = in_cells(bin.position);
  const ivec3 cell = place;
  const std::array<vec3, 3> weights = spline_weights(place - vec3(cell));
  // A point counts in cells from each node.
  if (holds_points_)
    change = new_area > 0 ? (change - corner_) / cell_size_ - vec3(cell) : change / cell_size_;
  for_each_brick(cell - 1, cell + 1, [&](std::uint64_t key, ivec3 low, ivec3 high) {
    Brick& brick = bricks_[key];
    for_each_cell(low, high, [&](ivec3 node) {
      const ivec3 step = node - cell;
      brick.sums[index_in_brick(node)] +=
          weights[step.x + 1].x * weights[step.y + 1].y * weights[step.z + 1].z *
          to_four(bin.area * change - (holds_points_ ? new_area : 0) * vec3(step), new_area);
    });
  });
  if (new_area > 0) return;
  for_each_brick(cell - 2, cell + 2, [&](std::uint64_t key, ivec3 low, ivec3 high) {
    const auto found = bricks_.find(key);
    if (found == bricks_.end()) return;
    if (found->second.changed == 0) changed.push_back(&found->second);
    found->second.changed |= bits_of(low, high);
  });
}

std::vector<int> SurfaceGrid::finish() {
  std::vector<Brick*> changed;
  std::vector<int> readers;
  for (int tile = 0; tile < std::ssize(tiles_); ++tile) {
    TileEntry& entry = tiles_[tile];
    if (!entry.next) continue;
    for (const auto& [key, cells] : std::exchange(entry.new_cells, {}))
      bricks_[key].readers.emplace_back(tile, cells);
    const Bins old = std::exchange(entry.bins, std::move(*entry.next));
    entry.next.reset();
    for (std::size_t i = 0; i < entry.bins.size(); ++i) {
      const Bin& bin = entry.bins[i];
      if (old.empty()) {
        spread(bin, bin.value, bin.area, changed);
      } else if (bin.value != old[i].value) {
        spread(bin, bin.value - old[i].value, 0, changed);
      }
    }
  }
  for (Brick* brick : changed) {
    for (const auto& [tile, cells] : brick->readers) {
      if ((cells & brick->changed) != 0) readers.push_back(tile);
    }
    brick->changed = 0;
  }
  return readers;
}

void SurfaceGrid::read(const TexelPoints& points, const Tile& wanted,
                       const std::function<glm::vec2(const TexelPoint&, vec3)>& at, Tile& first,
                       Tile& second) const {
  Reader reader(*this);
  evaluate_smooth(
      points, wanted, smooth_cells * cell_size_,
      [&](const TexelPoint& point) { return at(point, reader.at(point.position)); }, first, second);
}

}  // namespace burin::sculpt
