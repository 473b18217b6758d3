#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "renderer/geometry/box.hpp"
#include "shaders/layout.h"

namespace burin::geometry {

/// A four-wide hierarchy with one box in each leaf, split by binned SAH (Wald 2007). It is built
/// once; after that boxes only move.
class Bvh {
 public:
  Bvh() = default;
  explicit Bvh(const std::vector<Box>& boxes);

  const std::vector<layout::BvhNode>& nodes() const { return nodes_; }
  Box bounds() const { return node_box(0); }
  Box leaf_box(std::uint32_t leaf) const { return slot_box(leaf_slots_[leaf]); }
  /// A slot is four times a node, plus one of its children.
  Box slot_box(std::uint32_t slot) const;

  /// Gives a leaf a new box, and appends the nodes that changed to `changed_nodes`.
  void refit(std::uint32_t leaf, Box box, std::vector<std::uint32_t>& changed_nodes);

  /// Calls `visit(leaf)` for each leaf for which `enter(box)` holds, of it and all above it.
  template <typename Enter, typename Visit>
  void walk(const Enter& enter, const Visit& visit) const {
    std::array<std::uint32_t, 3 * layout::BVH_MAX_DEPTH + 1> stack{0};
    for (std::size_t top = 1; top > 0;) {
      const std::uint32_t node = stack[--top];
      for (int child = 0; child < 4; ++child) {
        const std::uint32_t reference = nodes_[node].children[child];
        if (reference == 0 || !enter(slot_box(4 * node + child))) continue;
        if (reference % 2 == 1) {
          visit(reference / 2);
        } else {
          stack[top++] = reference / 2;
        }
      }
    }
  }

  /// Calls `visit(leaf)` for the leaves that are nearer than `reach`, roughly from near to far, by
  /// the measure `distance_to(box)`. A visit may shorten the reach.
  template <typename DistanceTo, typename Visit>
  void walk_nearest(const float& reach, const DistanceTo& distance_to, const Visit& visit) const {
    struct Pending {
      float distance;
      std::uint32_t reference;
    };
    std::array<Pending, 3 * layout::BVH_MAX_DEPTH + 4> stack;
    stack[0] = {0, 0};
    for (std::size_t top = 1; top > 0;) {
      const auto [distance, reference] = stack[--top];
      if (distance > reach) continue;
      if (reference % 2 == 1) {
        visit(reference / 2);
        continue;
      }
      const std::size_t first = top;
      for (int child = 0; child < 4; ++child) {
        const Pending next{distance_to(slot_box(2 * reference + child)),
                           nodes_[reference / 2].children[child]};
        if (next.reference == 0 || !(next.distance <= reach)) continue;
        std::size_t place = top++;
        for (; place > first && stack[place - 1].distance < next.distance; --place)
          stack[place] = stack[place - 1];
        stack[place] = next;
      }
    }
  }

 private:
  struct Item;
  struct Range;

  std::uint32_t build(const Range& range, std::uint32_t parent_slot, int depth);
  static std::array<Range, 2> split(const Range& range, bool evenly);
  Box node_box(std::uint32_t node) const;
  void set_slot_box(std::uint32_t slot, const Box& box);

  std::vector<layout::BvhNode> nodes_;
  std::vector<std::uint32_t> node_slots_;
  std::vector<std::uint32_t> leaf_slots_;
};

}  // namespace burin::geometry
