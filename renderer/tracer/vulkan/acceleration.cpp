#include "renderer/tracer/vulkan/acceleration.hpp"

#include <glm/gtx/component_wise.hpp>

#include "base/limits.hpp"
#include "renderer/tracer/vulkan/tables.hpp"

namespace burin::tracer::vulkan {
namespace {

static_assert(sizeof(geometry::Box) == sizeof(VkAabbPositionsKHR));
static_assert(limits::scene_prisms < 1U << 24U, "an instance's custom index has 24 bits");

constexpr VkBufferUsageFlags input_usage =
    VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
    VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
/// The share of its size that an outgrown box gains on every side.
constexpr float spare_share = 0.1F;
/// Vulkan asks this of a structure's offset in its buffer.
constexpr VkDeviceSize structure_alignment = 256;

/// The loader exports no extension functions.
#define BURIN_DEVICE_FUNCTION(name) \
  reinterpret_cast<PFN_##name>(vkGetDeviceProcAddr(device_.get(), #name))

VkDeviceSize scratch_alignment(const Device& device) {
  VkPhysicalDeviceAccelerationStructurePropertiesKHR acceleration{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR};
  VkPhysicalDeviceProperties2 properties{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                         .pNext = &acceleration};
  vkGetPhysicalDeviceProperties2(device.physical(), &properties);
  return acceleration.minAccelerationStructureScratchOffsetAlignment;
}

VkDeviceSize aligned(VkDeviceSize value, VkDeviceSize alignment) {
  return (value + alignment - 1) / alignment * alignment;
}

/// A buffer cannot be empty.
template <typename Value>
Buffer make_input(Device& device, std::size_t count, std::string_view what) {
  return {device, std::max<std::size_t>(count, 1) * sizeof(Value), input_usage, Location::device,
          what};
}

VkAccelerationStructureBuildGeometryInfoKHR build_info(
    const VkAccelerationStructureGeometryKHR& geometry) {
  VkAccelerationStructureBuildGeometryInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
      .type = geometry.geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR
                  ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR
                  : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
      .flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR,
      .geometryCount = 1,
      .pGeometries = &geometry};
  if (geometry.geometryType == VK_GEOMETRY_TYPE_AABBS_KHR)
    info.flags |= VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR;
  return info;
}

VkAccelerationStructureGeometryKHR geometry_of(VkGeometryTypeKHR type,
                                               const VkAccelerationStructureGeometryDataKHR& data) {
  return {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
          .geometryType = type,
          .geometry = data};
}

}  // namespace

Acceleration::Order::Order(const geometry::PreparedScene& prepared)
    : places(prepared.prisms().size()) {
  // Leaves that follow each other in the hierarchy lie near each other.
  prepared.bvh().walk([](const geometry::Box&) { return true; },
                      [&](std::uint32_t prism) { prisms.push_back(prism); });
  const auto triangles =
      std::stable_partition(prisms.begin(), prisms.end(), [&](std::uint32_t prism) {
        return geometry::kind_of(prepared.prisms()[prism]) != layout::PRISM_FLAT;
      });
  box_count = static_cast<std::uint32_t>(triangles - prisms.begin());
  for (std::uint32_t place = 0; place < prisms.size(); ++place) places[prisms[place]] = place;
}

Acceleration::Acceleration(Device& device, Uploader& uploader,
                           const geometry::PreparedScene& prepared)
    : device_(device),
      uploader_(uploader),
      prepared_(prepared),
      order_(prepared),
      boxes_(order_.box_count),
      primitive_table_(
          make_table<glm::uvec4>(device, order_.prisms.size() / 4 + 1, "groups of primitives")),
      box_buffer_(make_input<geometry::Box>(device, order_.box_count, "the prism boxes")),
      triangle_buffer_(make_input<glm::mat3>(device, order_.prisms.size() - order_.box_count,
                                             "the plain triangles")),
      guard_(device.drain_guard()) {
  plan_levels();
  create_structures();
  upload_instances();
  for (std::size_t level = 0; level + 1 < levels_.size(); ++level) pending_.insert(level);
  if (pending_.empty()) start_build(levels_.back(), false);
}

void Acceleration::upload_primitives(const Level& level) {
  uploader_.write(primitive_table_, order_.prisms, level.first, level.count);
  const auto prisms = std::span(order_.prisms).subspan(level.first, level.count);
  if (level.first < order_.box_count) {
    std::ranges::transform(prisms, boxes_.begin() + level.first,
                           [&](std::uint32_t prism) { return prepared_.bvh().leaf_box(prism); });
    return uploader_.write(box_buffer_, boxes_, level.first, level.count);
  }
  std::vector<glm::mat3> triangles;
  for (const std::uint32_t prism : prisms) triangles.push_back(prepared_.prisms()[prism].corners);
  uploader_.write(triangle_buffer_, (level.first - order_.box_count) * sizeof(glm::mat3),
                  std::as_bytes(std::span(triangles)));
}

void Acceleration::plan_levels() {
  for (std::uint32_t first = 0; first < order_.box_count; first += level_primitives) {
    const VkAccelerationStructureGeometryAabbsDataKHR boxes{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
        .data = {box_buffer_.address() + first * sizeof(geometry::Box)},
        .stride = sizeof(geometry::Box)};
    levels_.push_back({geometry_of(VK_GEOMETRY_TYPE_AABBS_KHR, {.aabbs = boxes}), first,
                       std::min(level_primitives, order_.box_count - first)});
  }
  const auto end = static_cast<std::uint32_t>(order_.prisms.size());
  for (std::uint32_t first = order_.box_count; first < end; first += level_primitives) {
    const std::uint32_t count = std::min(level_primitives, end - first);
    const VkAccelerationStructureGeometryTrianglesDataKHR triangles{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
        .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
        .vertexData = {triangle_buffer_.address() + (first - order_.box_count) * sizeof(glm::mat3)},
        .vertexStride = sizeof(glm::vec3),
        .maxVertex = 3 * count - 1,
        .indexType = VK_INDEX_TYPE_NONE_KHR};
    levels_.push_back(
        {geometry_of(VK_GEOMETRY_TYPE_TRIANGLES_KHR, {.triangles = triangles}), first, count});
  }
  const auto count = static_cast<std::uint32_t>(levels_.size());
  instance_buffer_.emplace(
      make_input<VkAccelerationStructureInstanceKHR>(device_, count, "the scene's instances"));
  const VkAccelerationStructureGeometryInstancesDataKHR instances{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
      .data = {instance_buffer_->address()}};
  levels_.push_back(
      {geometry_of(VK_GEOMETRY_TYPE_INSTANCES_KHR, {.instances = instances}), 0, count});
}

void Acceleration::create_structures() {
  std::vector<VkDeviceSize> offsets{0};
  VkDeviceSize scratch_bytes = 0;
  for (const Level& level : levels_) {
    const auto info = build_info(level.geometry);
    VkAccelerationStructureBuildSizesInfoKHR sizes{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
    BURIN_DEVICE_FUNCTION(vkGetAccelerationStructureBuildSizesKHR)
    (device_.get(), VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info, &level.count, &sizes);
    offsets.push_back(
        aligned(offsets.back() + sizes.accelerationStructureSize, structure_alignment));
    scratch_bytes = std::max({scratch_bytes, sizes.buildScratchSize, sizes.updateScratchSize});
  }
  const VkDeviceSize alignment = scratch_alignment(device_);
  const Buffer& storage = storage_.emplace(device_, offsets.back(),
                                           VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR |
                                               VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                                           Location::device, "the acceleration structure");
  const Buffer& scratch = scratch_.emplace(
      device_, scratch_bytes + alignment,
      VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
      Location::device, "building the acceleration structure");
  scratch_address_ = aligned(scratch.address(), alignment);
  for (std::size_t i = 0; i < levels_.size(); ++i) {
    levels_[i].structure =
        create(device_.get(), BURIN_DEVICE_FUNCTION(vkCreateAccelerationStructureKHR),
               BURIN_DEVICE_FUNCTION(vkDestroyAccelerationStructureKHR),
               {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                .buffer = storage.get(),
                .offset = offsets[i],
                .size = offsets[i + 1] - offsets[i],
                .type = build_info(levels_[i].geometry).type},
               "create an acceleration structure");
  }
}

void Acceleration::upload_instances() {
  std::vector<VkAccelerationStructureInstanceKHR> instances;
  for (const Level& level : std::span(levels_).first(levels_.size() - 1)) {
    const VkAccelerationStructureDeviceAddressInfoKHR address{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR,
        .accelerationStructure = level.structure.get()};
    instances.push_back({.transform = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
                         .instanceCustomIndex = level.first & 0xFFFFFFU,
                         .mask = 0xFF,
                         .accelerationStructureReference = BURIN_DEVICE_FUNCTION(
                             vkGetAccelerationStructureDeviceAddressKHR)(device_.get(), &address)});
  }
  if (instance_buffer_) uploader_.write(*instance_buffer_, instances);
}

/// One submission for each, so that none is long.
void Acceleration::start_build(const Level& level, bool is_refit) {
  auto info = build_info(level.geometry);
  info.dstAccelerationStructure = level.structure.get();
  if (is_refit) {
    info.mode = VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
    info.srcAccelerationStructure = info.dstAccelerationStructure;
  }
  info.scratchData.deviceAddress = scratch_address_;
  const VkAccelerationStructureBuildRangeInfoKHR range{.primitiveCount = level.count};
  const VkAccelerationStructureBuildRangeInfoKHR* ranges = &range;
  const auto build = BURIN_DEVICE_FUNCTION(vkCmdBuildAccelerationStructuresKHR);
  uploader_.flush();
  device_.submit([&](VkCommandBuffer commands) { build(commands, 1, &info, &ranges); },
                 Work::uploading);
}

void Acceleration::update(std::span<const std::uint32_t> prisms) {
  const auto has_box = [&](std::uint32_t place) {
    return place < order_.box_count && levels_[place / level_primitives].is_uploaded;
  };
  for (const std::uint32_t prism : prisms) {
    const std::uint32_t place = order_.places[prism];
    if (has_box(place) && !boxes_[place].contains(prepared_.bvh().leaf_box(prism)))
      pending_.insert(place / level_primitives);
  }
  for (const std::uint32_t prism : prisms) {
    const std::uint32_t place = order_.places[prism];
    if (!has_box(place) || !pending_.contains(place / level_primitives)) continue;
    const geometry::Box box = prepared_.bvh().leaf_box(prism);
    boxes_[place] = box.grown(spare_share * glm::compMax(box.size()));
    uploader_.write(box_buffer_, boxes_, place, 1);
  }
}

void Acceleration::update_all() {
  for (std::size_t level = 0; level * level_primitives < order_.box_count; ++level) {
    levels_[level].is_uploaded = false;
    pending_.insert(level);
  }
}

void Acceleration::build_next() {
  Level& level = levels_[pending_.extract(pending_.begin()).value()];
  if (!std::exchange(level.is_uploaded, true)) upload_primitives(level);
  start_build(level, std::exchange(level.is_built, true));
  // The top level holds the bottom levels' bounds, and is small enough to build anew.
  if (pending_.empty()) start_build(levels_.back(), false);
}

}  // namespace burin::tracer::vulkan
