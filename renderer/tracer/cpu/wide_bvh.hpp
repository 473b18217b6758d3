#pragma once

#include <span>

#include "renderer/geometry/prepared_scene.hpp"
#include "renderer/tracer/cpu/aligned.hpp"

namespace burin::tracer::cpu {

/// A prepared scene's hierarchy, collapsed to nodes as wide as the vectors, so that a ray tests all
/// children of a node at once.
///
/// A node is seven rows of `width` words: the six planes of its children, as in layout::BvhNode,
/// and their references. An inner node's reference is the index of its first word.
class WideBvh {
 public:
  static constexpr int node_rows = 7;
  /// A leaf's reference has this bit, its prism's kind, and its prism's index.
  static constexpr std::uint32_t leaf_bit = 1U << 31U;
  static constexpr int kind_shift = 24;
  static constexpr std::uint32_t index_mask = (1U << kind_shift) - 1;

  static std::uint32_t leaf_of(const geometry::PreparedScene& prepared, std::uint32_t prism) {
    return leaf_bit | (prepared.prisms()[prism].tag & layout::PRISM_KIND_MASK) << kind_shift |
           prism;
  }

  WideBvh() = default;
  /// `width` is 4 or more.
  WideBvh(const geometry::PreparedScene& prepared, int width);

  const float* words() const { return words_.data(); }
  std::size_t bytes() const { return sizeof(float) * (words_.size() + places_.size()); }

  /// Takes over the boxes of these nodes of the prepared scene's hierarchy.
  void refit(const geometry::Bvh& source, std::span<const std::uint32_t> nodes);

 private:
  std::uint32_t collapse(const geometry::PreparedScene& prepared, std::uint32_t node);
  void set_box(std::uint32_t place, const geometry::Box& box);

  int width_ = 0;
  AlignedVector<float> words_;
  /// For each slot of the source, the word that has its first plane, unless it was collapsed.
  std::vector<std::uint32_t> places_;
};

}  // namespace burin::tracer::cpu
