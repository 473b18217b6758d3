#pragma once

#include "renderer/tracer/cpu/aligned.hpp"
#include "renderer/tracer/cpu/tile_table.hpp"
#include "renderer/tracer/cpu/wide_bvh.hpp"
#include "renderer/tracer/features.hpp"
#include "renderer/tracer/lighting.hpp"
#include "renderer/tracer/materials.hpp"

namespace burin::tracer::cpu {

/// The tables that kernels need beside the prepared scene. No texel and no prism is copied.
struct HostScene {
  struct Object {
    std::optional<TileTable> heights;
    float scale = 0;  ///< A height is a texel's value times this,
    float bias = 0;   ///< plus this.
    std::array<std::optional<TileTable>, scene::overlay::count> overlays;
    bool has_holes = false;
    std::uint32_t end_prism = 0;  ///< One past its last prism.
  };

  /// What MapAddress.first_tile stands for in a material: an image, or four overlays.
  struct Map {
    const scene::ColorImage* image = nullptr;
    std::array<const TileTable*, 4> channels{};  ///< Null for one that is 0 all over.
  };

  /// The prepared scene must outlive this. `node_width` is that of the kernels.
  HostScene(const geometry::PreparedScene& traced, int node_width);
  HostScene(const HostScene&) = delete;
  HostScene& operator=(const HostScene&) = delete;

  /// Must follow every change of the prepared scene, before a kernel runs.
  void update(const geometry::Changes& changes);
  std::uint64_t bytes() const;

  const geometry::PreparedScene& prepared;
  int width;
  WideBvh bvh;
  AlignedVector<layout::PrismPlanes> planes;
  std::vector<Object> objects;

  Features features;
  MapPlaces places;
  std::vector<Map> maps;
  std::vector<layout::Material> materials;

  Lighting lighting;
  std::shared_ptr<const scene::FloatImage> environment;  ///< Null for a plain colour.
  const scene::FloatImage& albedo_table;

 private:
  void build_geometry();
  void update_objects();
  void update_materials();
};

}  // namespace burin::tracer::cpu
