#include "renderer/tracer/vulkan/acceleration.hpp"

#include <glm/gtx/component_wise.hpp>

namespace burin::tracer::vulkan {
namespace {

static_assert(sizeof(geometry::Box) == sizeof(VkAabbPositionsKHR));

constexpr VkBufferUsageFlags input_usage =
    VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
    VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
/// The share of its size that an outgrown box gains on every side.
constexpr float spare_room = 0.1F;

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

VkAccelerationStructureBuildGeometryInfoKHR build_info(
    VkAccelerationStructureTypeKHR type, const VkAccelerationStructureGeometryKHR& geometry) {
  return {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
          .type = type,
          .flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR |
                   VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR,
          .geometryCount = 1,
          .pGeometries = &geometry};
}

}  // namespace

Acceleration::Acceleration(Device& device, Uploader& uploader,
                           const geometry::PreparedScene& prepared)
    : device_(device),
      uploader_(uploader),
      scratch_alignment_(scratch_alignment(device)),
      boxes_(prepared.prisms().size()),
      box_buffer_(device, boxes_.size() * sizeof(geometry::Box), input_usage, Location::device,
                  "the prism boxes"),
      instance_buffer_(device, sizeof(VkAccelerationStructureInstanceKHR), input_usage,
                       Location::device, "the scene's instance") {
  for (std::uint32_t i = 0; i < boxes_.size(); ++i) boxes_[i] = prepared.bvh().leaf_box(i);
  uploader.write(box_buffer_, boxes_);
  bottom_.type = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
  bottom_.count = static_cast<std::uint32_t>(boxes_.size());
  bottom_.geometry = {
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
      .geometryType = VK_GEOMETRY_TYPE_AABBS_KHR,
      .geometry = {.aabbs = {.sType =
                                 VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
                             .data = {.deviceAddress = box_buffer_.address()},
                             .stride = sizeof(geometry::Box)}},
      .flags = VK_GEOMETRY_OPAQUE_BIT_KHR};
  allocate(bottom_);

  const VkAccelerationStructureDeviceAddressInfoKHR bottom_address{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR,
      .accelerationStructure = bottom_.structure.get()};
  const VkAccelerationStructureInstanceKHR instance{
      .transform = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
      .mask = 0xFF,
      .accelerationStructureReference = BURIN_DEVICE_FUNCTION(
          vkGetAccelerationStructureDeviceAddressKHR)(device.get(), &bottom_address)};
  uploader.write(instance_buffer_, std::vector{instance});
  top_.type = VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR;
  top_.count = 1;
  top_.geometry = {
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
      .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR,
      .geometry = {
          .instances = {
              .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
              .data = {.deviceAddress = instance_buffer_.address()}}}};
  allocate(top_);
  build(VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR);
}

void Acceleration::allocate(Level& level) {
  const auto info = build_info(level.type, level.geometry);
  VkAccelerationStructureBuildSizesInfoKHR sizes{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
  BURIN_DEVICE_FUNCTION(vkGetAccelerationStructureBuildSizesKHR)
  (device_.get(), VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info, &level.count, &sizes);
  level.storage.emplace(device_, sizes.accelerationStructureSize,
                        VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR |
                            VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                        Location::device, "the acceleration structure");
  level.scratch.emplace(
      device_, std::max(sizes.buildScratchSize, sizes.updateScratchSize) + scratch_alignment_,
      VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
      Location::device, "building the acceleration structure");
  level.structure = create(device_.get(), BURIN_DEVICE_FUNCTION(vkCreateAccelerationStructureKHR),
                           BURIN_DEVICE_FUNCTION(vkDestroyAccelerationStructureKHR),
                           {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                            .buffer = level.storage->get(),
                            .size = sizes.accelerationStructureSize,
                            .type = level.type},
                           "create an acceleration structure");
}

void Acceleration::build(VkBuildAccelerationStructureModeKHR mode) {
  uploader_.flush();
  device_.run([&](VkCommandBuffer commands) {
    // The top level holds the bottom level's bounds, so it follows.
    for (const Level* level : {&bottom_, &top_}) {
      auto info = build_info(level->type, level->geometry);
      info.mode = mode;
      info.dstAccelerationStructure = level->structure.get();
      if (mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR) {
        info.srcAccelerationStructure = info.dstAccelerationStructure;
      }
      info.scratchData.deviceAddress = (level->scratch->address() + scratch_alignment_ - 1) /
                                       scratch_alignment_ * scratch_alignment_;
      const VkAccelerationStructureBuildRangeInfoKHR range{.primitiveCount = level->count};
      const VkAccelerationStructureBuildRangeInfoKHR* ranges = &range;
      BURIN_DEVICE_FUNCTION(vkCmdBuildAccelerationStructuresKHR)(commands, 1, &info, &ranges);
      device_.barrier(commands);
    }
  });
}

void Acceleration::update(const geometry::PreparedScene& prepared,
                          std::span<const std::uint32_t> prisms) {
  const auto fits = [&](std::uint32_t prism) {
    return boxes_[prism].contains(prepared.bvh().leaf_box(prism));
  };
  if (std::ranges::all_of(prisms, fits)) return;
  for (const std::uint32_t prism : prisms) {
    const geometry::Box box = prepared.bvh().leaf_box(prism);
    boxes_[prism] = box.grown(spare_room * glm::compMax(box.size()));
    uploader_.write(box_buffer_, boxes_, prism, 1);
  }
  build(VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR);
}

}  // namespace burin::tracer::vulkan
