#pragma once

#include <optional>
#include <unordered_map>

#include "base/vectorised.hpp"
#include "server/sculpt/fill/texel_layout.hpp"

namespace burin::sculpt {

/// Blurs values over the base surface. They are spread to the nodes of a sparse grid in space, and
/// read back from those, both by a quadratic B-spline; so the blur knows no UV seams.
class SurfaceGrid {
 public:
  /// The texels of one tile that lie in one cell.
  struct Bin {
    glm::vec3 position;  ///< Their mean on the base mesh.
    float area;          ///< In cells.
    glm::vec3 value;
    int texel;  ///< One of them.
  };
  /// The mean of `value` over the texels in each bin. The same points give the same bins.
  using Bins = std::vector<Bin>;

  /// With `holds_points`, values are points near the surface, and keep their precision far from the
  /// origin.
  SurfaceGrid(const TexelLayout& layout, float cell_size, bool holds_points);

  float cell_size() const { return cell_size_; }
  const Bins& bins(int tile) const { return tiles_[tile].bins; }

  /// Sorts a tile's texels into bins. `surface` gives each one's height along its ruling. Threads
  /// may call it for different tiles at the same time.
  Bins make_bins(int tile, const TexelPoints& points, const Tile& surface);
  /// Takes these as the tile's bins. They count from the next `finish` on.
  void replace(int tile, Bins bins) { tiles_[tile].next = std::move(bins); }
  /// Returns the tiles that read a node that has changed.
  std::vector<int> finish();

  /// Evaluates what `at` makes of a texel and the blurred value there, as evaluate_smooth does.
  void read(const TexelPoints& points, const Tile& wanted,
            const std::function<glm::vec2(const TexelPoint&, glm::vec3)>& at, Tile& first,
            Tile& second) const;

 private:
  /// Nodes come in cubes of this side, so that one word has a bit for each.
  static constexpr int brick_side = 4;
  using Bits = std::uint64_t;
  using BrickBits = std::unordered_map<std::uint64_t, Bits>;

  struct Brick {
    std::array<FourFloats, 64> sums{};          ///< Of values, and in w of weights.
    std::vector<std::pair<int, Bits>> readers;  ///< Tiles, and the cells in which they have texels.
    Bits changed = 0;
  };
  struct TileEntry {
    Bins bins;
    std::optional<Bins> next;
    BrickBits new_cells;
    bool is_known = false;
  };
  class Reader;

  glm::vec3 in_cells(glm::vec3 position) const;
  void spread(const Bin& bin, glm::vec3 change, float new_area, std::vector<Brick*>& changed);

  float cell_size_;
  glm::vec3 corner_;
  int stride_;  ///< Between the texels that go into bins.
  bool holds_points_;
  std::unordered_map<std::uint64_t, Brick> bricks_;
  std::vector<TileEntry> tiles_;
};

}  // namespace burin::sculpt
