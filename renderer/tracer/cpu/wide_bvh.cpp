#include "renderer/tracer/cpu/wide_bvh.hpp"

#include <bit>

#include "base/limits.hpp"

namespace burin::tracer::cpu {
namespace {

static_assert(limits::scene_prisms <= WideBvh::index_mask);

constexpr std::uint32_t collapsed = ~0U;

std::uint32_t reference_at(const geometry::Bvh& source, std::uint32_t slot) {
  return source.nodes()[slot / 4].children[static_cast<int>(slot % 4)];
}

void add_slots(const geometry::Bvh& source, std::uint32_t node, std::vector<std::uint32_t>& slots) {
  for (std::uint32_t slot = 4 * node; slot < 4 * node + 4; ++slot) {
    if (reference_at(source, slot) != 0) slots.push_back(slot);
  }
}

}  // namespace

WideBvh::WideBvh(const geometry::PreparedScene& prepared, int width)
    : width_(width), places_(4 * prepared.bvh().nodes().size(), collapsed) {
  collapse(prepared, 0);
  words_.shrink_to_fit();
}

std::uint32_t WideBvh::collapse(const geometry::PreparedScene& prepared, std::uint32_t node) {
  // Replace the largest inner child by its own children, for as long as they fit.
  const geometry::Bvh& source = prepared.bvh();
  std::vector<std::uint32_t> slots;
  add_slots(source, node, slots);
  const auto gain = [&](std::uint32_t slot) {
    const std::uint32_t reference = reference_at(source, slot);
    if (reference % 2 == 1) return -1.0F;
    int more = -1;
    for (int i = 0; i < 4; ++i) more += source.nodes()[reference / 2].children[i] != 0 ? 1 : 0;
    return std::ssize(slots) + more > width_ ? -1.0F : source.slot_box(slot).half_area();
  };
  for (auto best = std::ranges::max_element(slots, {}, gain); gain(*best) >= 0;
       best = std::ranges::max_element(slots, {}, gain)) {
    const std::uint32_t inner = reference_at(source, *best) / 2;
    slots.erase(best);
    add_slots(source, inner, slots);
  }

  const auto first = static_cast<std::uint32_t>(words_.size());
  words_.resize(first + node_rows * width_);
  for (int i = 0; i < width_; ++i) {
    set_box(first + i, i < std::ssize(slots) ? source.slot_box(slots[i]) : geometry::Box{});
    if (i >= std::ssize(slots)) continue;
    places_[slots[i]] = first + i;
    const std::uint32_t reference = reference_at(source, slots[i]);
    const std::uint32_t index = reference / 2;
    const std::uint32_t child =
        reference % 2 == 1 ? leaf_of(prepared, index) : collapse(prepared, index);
    words_[first + 6 * width_ + i] = std::bit_cast<float>(child);
  }
  return first;
}

void WideBvh::refit(const geometry::Bvh& source, std::span<const std::uint32_t> nodes) {
  for (const std::uint32_t node : nodes) {
    for (std::uint32_t slot = 4 * node; slot < 4 * node + 4; ++slot) {
      if (places_[slot] != collapsed) set_box(places_[slot], source.slot_box(slot));
    }
  }
}

void WideBvh::set_box(std::uint32_t place, const geometry::Box& box) {
  for (int plane = 0; plane < 6; ++plane)
    words_[place + plane * width_] = (plane % 2 == 0 ? box.low : box.high)[plane / 2];
}

}  // namespace burin::tracer::cpu
