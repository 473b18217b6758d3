#pragma once

#include "renderer/tracer/tracer.hpp"
#include "server/view/ladder.hpp"
#include "server/view/reprojection.hpp"

namespace burin::view {

/// A region of a view on its way through the device, at a rung's quality.
class FramePart {
 public:
  /// Starts to trace it. The rays of a sparse frame lie elsewhere for each `number`.
  FramePart(tracer::Tracer& tracer, tracer::Film& film, const tracer::View& settings,
            const Rung& rung, const Rect& region, std::uint32_t number = 0);

  std::size_t traced_pixels() const { return traced_.area(); }

  /// Each waits for the device. The second is for a rung that reprojects.
  PartialImage collect(tracer::Tracer& tracer) const;
  SparseFrame collect_sparse(tracer::Tracer& tracer) const;

 private:
  scene::Camera camera_;
  Rect region_;
  Rect traced_;
  PartialImage partial_;  ///< Without its picture.
  std::shared_ptr<tracer::Readback> picture_;
  std::shared_ptr<tracer::Readback> guides_;
};

}  // namespace burin::view
