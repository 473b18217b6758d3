#pragma once

#include <map>
#include <optional>

#include "renderer/geometry/stage.hpp"
#include "renderer/gpu/descriptor_set.hpp"
#include "renderer/tracer/acceleration.hpp"
#include "renderer/tracer/lighting.hpp"
#include "renderer/tracer/tile_pool.hpp"

namespace burin::tracer {

/// A device's copy of a stage.
class DeviceScene {
 public:
  DeviceScene(gpu::Device& device, const geometry::Stage& stage);

  /// Uploads the changed tiles, prisms and nodes, and nothing else.
  void update(const geometry::Changes& changes);

  std::vector<gpu::Binding> bindings() const;
  /// Values for the specialisation constants, which leave out code that this scene never runs.
  std::vector<std::uint32_t> specialisation() const;
  float light_level() const { return lighting_.constants.light_level; }
  bool has_glass() const;
  /// Whether a ray can find light anywhere but at infinity.
  bool has_emitters() const;
  std::uint64_t uploaded_bytes() const { return uploader_.total_bytes(); }

 private:
  /// The first tile of each distinct colour image, and the tiles of all.
  struct ColorTiles {
    std::map<const scene::ColorImage*, std::uint32_t> first;
    std::uint32_t count = 0;
  };

  static ColorTiles assign_color_tiles(const scene::Scene& scene);
  void upload_constants();
  void upload_materials();
  void upload_heights(geometry::TileId id);
  void upload_colors(const scene::ColorImage& image, std::uint32_t first_tile);
  void upload_image(const gpu::Image& to, const scene::FloatImage& image);

  const geometry::Stage& stage_;
  Lighting lighting_;
  ColorTiles color_tiles_;
  gpu::Uploader uploader_;
  TilePool heights_;
  TilePool colors_;
  gpu::Buffer constants_;
  gpu::Buffer prisms_;
  gpu::Buffer shading_;
  gpu::Buffer materials_;
  gpu::Buffer environment_cells_;
  gpu::Image environment_;
  gpu::Image albedo_table_;
  gpu::Handle<VkSampler> nearest_;
  gpu::Handle<VkSampler> linear_;
  gpu::Handle<VkSampler> around_;
  std::optional<gpu::Buffer> nodes_;          ///< For the compute traversal.
  std::optional<Acceleration> acceleration_;  ///< For the hardware traversal.
};

}  // namespace burin::tracer
