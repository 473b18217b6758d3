#pragma once

#include <map>
#include <optional>

#include "server/sculpt/fill/projection.hpp"

namespace burin::sculpt {

/// What was evaluated on one tile, and depends on no height.
struct CachedTile {
  std::optional<TexelPoints> points;
  /// By the layer's id. The opacity includes the layer's plain masks.
  std::map<int, FillTile> layers;
  std::int64_t last_use = 0;

  std::size_t bytes() const;
};

/// Keeps that for the tiles that were worked on last, within limits::fill_cache_bytes.
class TileCache {
 public:
  /// It stays in its place until the next `trim`, and one thread at a time may fill it.
  CachedTile& use(int tile);
  void forget_layer(int id);
  void trim();

 private:
  std::map<int, CachedTile> tiles_;
  std::int64_t uses_ = 0;
};

}  // namespace burin::sculpt
