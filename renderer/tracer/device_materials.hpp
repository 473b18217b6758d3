#pragma once

#include <map>

#include "renderer/geometry/stage.hpp"
#include "renderer/gpu/descriptor_set.hpp"
#include "renderer/tracer/tile_pool.hpp"

namespace burin::tracer {

/// A device's copy of a stage's materials, with their maps and the objects' overlays.
class DeviceMaterials {
 public:
  DeviceMaterials(gpu::Device& device, gpu::Uploader& uploader, const geometry::Stage& stage);

  /// Whether the stage still has the maps and the number of materials that this has room for.
  bool fits() const { return plan_ == make_plan(stage_.scene()); }
  /// It must fit.
  void update(const geometry::Changes& changes);
  std::vector<gpu::Binding> bindings() const;

 private:
  /// The first tile in the pool of each image, and of each object's paint and marks.
  struct Plan {
    std::map<std::shared_ptr<const scene::ColorImage>, std::uint32_t> images;
    std::map<int, std::uint32_t> paints;
    std::map<int, std::uint32_t> marks;
    std::uint32_t tiles = 0;
    std::size_t materials = 0;

    bool operator==(const Plan&) const = default;
  };

  static Plan make_plan(const scene::Scene& scene);
  void upload_table();
  void upload_image(const scene::ColorImage& image, std::uint32_t first_tile);
  void upload_overlays(geometry::TileId id, bool is_paint);
  void upload_all_overlays();

  const geometry::Stage& stage_;
  gpu::Uploader& uploader_;
  Plan plan_;
  gpu::Handle<VkSampler> linear_;
  TilePool colors_;
  gpu::Buffer table_;
};

}  // namespace burin::tracer
