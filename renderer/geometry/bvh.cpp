#include "renderer/geometry/bvh.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <span>

namespace burin::geometry {

struct Bvh::Item {
  Box box;
  std::uint32_t leaf;
};

struct Bvh::Range {
  Range() = default;
  explicit Range(std::span<Item> members) : items(members) {
    for (const Item& item : items) box.add(item.box);
  }

  std::span<Item> items;
  Box box;
};

Bvh::Bvh(const std::vector<Box>& boxes) : leaf_slots_(boxes.size()) {
  std::vector<Item> items;
  items.reserve(boxes.size());
  for (const Box& box : boxes) items.push_back({box, static_cast<std::uint32_t>(items.size())});
  build(Range(items), 0, 1);
}

std::array<Bvh::Range, 2> Bvh::split(const Range& range, bool evenly) {
  constexpr int bins = 16;
  const std::span<Item> items = range.items;
  Box centres;
  for (const Item& item : items) centres.add(item.box.centre());
  const glm::vec3 to_bin = (bins - 0.01F) / glm::max(centres.size(), 1e-20F);
  const auto bin_of = [&](const Item& item, int axis) {
    return static_cast<int>((item.box.centre()[axis] - centres.low[axis]) * to_bin[axis]);
  };

  // Find the plane between two bins, on any axis, with the least area times count on its sides.
  float best_cost = std::numeric_limits<float>::max();
  int best_axis = -1;
  int best_bin = 0;
  for (int axis = 0; axis < 3 && items.size() > 2; ++axis) {
    std::array<Box, bins> boxes;
    std::array<std::size_t, bins> counts{};
    for (const Item& item : items) {
      boxes[bin_of(item, axis)].add(item.box);
      ++counts[bin_of(item, axis)];
    }
    std::array<Box, bins> above = boxes;
    for (int bin = bins - 2; bin > 0; --bin) above[bin].add(above[bin + 1]);
    Box below;
    std::size_t count = 0;
    for (int bin = 1; bin < bins; ++bin) {
      below.add(boxes[bin - 1]);
      count += counts[bin - 1];
      const float cost = below.half_area() * static_cast<float>(count) +
                         above[bin].half_area() * static_cast<float>(items.size() - count);
      if (count > 0 && count < items.size() && cost < best_cost) {
        best_cost = cost;
        best_axis = axis;
        best_bin = bin;
      }
    }
  }

  auto middle = items.begin() + std::ssize(items) / 2;
  if (best_axis >= 0 && evenly) {
    std::nth_element(items.begin(), middle, items.end(), [&](const Item& a, const Item& b) {
      return a.box.centre()[best_axis] < b.box.centre()[best_axis];
    });
  } else if (best_axis >= 0) {
    middle = std::partition(items.begin(), items.end(),
                            [&](const Item& item) { return bin_of(item, best_axis) < best_bin; });
  }
  return {Range({items.begin(), middle}), Range({middle, items.end()})};
}

std::uint32_t Bvh::build(const Range& range, std::uint32_t parent_slot, int depth) {
  // The shader's stack is fixed, so when depth runs short the children are made equal in count.
  const int levels_needed = static_cast<int>(std::bit_width(range.items.size()) + 1) / 2;
  const bool evenly = depth + levels_needed >= layout::BVH_MAX_DEPTH;
  const auto urgency = [&](const Range& child) {
    if (child.items.size() < 2) return -1.0F;
    return evenly ? static_cast<float>(child.items.size()) : child.box.half_area();
  };
  std::array<Range, 4> children{range};
  std::size_t count = 1;
  for (; count < std::min<std::size_t>(4, range.items.size()); ++count) {
    Range& widest = *std::ranges::max_element(children, {}, urgency);
    const auto [first, second] = split(widest, evenly);
    widest = first;
    children[count] = second;
  }

  const auto node = static_cast<std::uint32_t>(nodes_.size());
  nodes_.push_back({});
  node_slots_.push_back(parent_slot);
  for (int i = 0; i < 4; ++i) {
    const std::span<Item> items = children[i].items;
    const std::uint32_t slot = 4 * node + i;
    set_slot_box(slot, children[i].box);
    std::uint32_t reference = 0;
    if (items.size() == 1) {
      leaf_slots_[items[0].leaf] = slot;
      reference = 2 * items[0].leaf + 1;
    } else if (!items.empty()) {
      reference = 2 * build(children[i], slot, depth + 1);
    }
    nodes_[node].children[i] = reference;
  }
  return node;
}

void Bvh::refit(std::uint32_t leaf, Box box, std::vector<std::uint32_t>& changed_nodes) {
  for (std::uint32_t slot = leaf_slots_[leaf]; slot_box(slot) != box;) {
    const std::uint32_t node = slot / 4;
    set_slot_box(slot, box);
    changed_nodes.push_back(node);
    if (node == 0) break;
    box = node_box(node);
    slot = node_slots_[node];
  }
}

Box Bvh::node_box(std::uint32_t node) const {
  Box box;
  for (std::uint32_t child = 0; child < 4; ++child) box.add(slot_box(4 * node + child));
  return box;
}

Box Bvh::slot_box(std::uint32_t slot) const {
  const auto& planes = nodes_[slot / 4].planes;
  const int i = static_cast<int>(slot % 4);
  return {{planes[0][i], planes[2][i], planes[4][i]}, {planes[1][i], planes[3][i], planes[5][i]}};
}

void Bvh::set_slot_box(std::uint32_t slot, const Box& box) {
  auto& planes = nodes_[slot / 4].planes;
  const int i = static_cast<int>(slot % 4);
  for (int plane = 0; plane < 6; ++plane) {
    planes[plane][i] = (plane % 2 == 0 ? box.low : box.high)[plane / 2];
  }
}

}  // namespace burin::geometry
