#include "renderer/tracer/vulkan/device_scene.hpp"

#include <bit>
#include <cstring>

#include "renderer/tracer/features.hpp"
#include "renderer/tracer/ggx_albedo.hpp"
#include "renderer/tracer/vulkan/tables.hpp"

namespace burin::tracer::vulkan {
namespace {

/// About 6 MB, which the host converts and copies in some ten milliseconds.
constexpr std::size_t tiles_per_part = 384;

Image uploaded(Device& device, Uploader& uploader, const scene::FloatImage& image,
               std::string_view noun) {
  Image copy(device, {VK_FORMAT_R32G32B32A32_SFLOAT, image.width, image.height},
             VK_IMAGE_USAGE_SAMPLED_BIT,
             fmt::format("the {}x{} {}", image.width, image.height, noun));
  for (int y = 0; y < image.height; ++y)
    std::memcpy(uploader.stage(copy, {0, y, image.width, 1}), &image.at(0, y),
                image.width * sizeof(glm::vec4));
  return copy;
}

}  // namespace

DeviceScene::DeviceScene(Device& device, Uploader& uploader,
                         const geometry::PreparedScene& prepared, bool in_parts)
    : device_(device),
      uploader_(uploader),
      prepared_(prepared),
      tiles_per_update_(in_parts ? tiles_per_part : SIZE_MAX),
      linear_(create_sampler(device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)),
      around_(create_sampler(device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT)),
      constants_(device, sizeof(layout::SceneConstants), VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT,
                 Location::device, "the lights"),
      albedo_table_(uploaded(device, uploader, ggx_albedo_table(), "albedo table")) {
  update({.geometry = true, .materials = true, .lighting = true});
}

bool DeviceScene::update(const geometry::Changes& changes) {
  // The old part goes first, as there may be no room for both.
  const auto remake = [&]<typename Part>(std::unique_ptr<Part>& part) {
    part.reset();
    part = std::make_unique<Part>(device_, uploader_, prepared_);
  };
  try {
    if (changes.geometry) {
      remake(geometry_);
    } else {
      geometry_->update(changes);
    }
    if (changes.materials && !(materials_ && materials_->fits())) {
      remake(materials_);
    } else {
      materials_->update(changes);
    }
    std::size_t tiles_left = tiles_per_update_;
    geometry_->upload_pending(tiles_left);
    materials_->upload_pending(tiles_left);
    if (changes.lighting || changes.materials) upload_lighting();
    if (changes.lighting || changes.materials || !changes.prisms.empty()) upload_constants();
    uploader_.flush();
  } catch (...) {
    uploader_.discard();
    throw;
  }
  return changes.geometry || changes.materials || changes.lighting;
}

void DeviceScene::upload_lighting() {
  lighting_ = prepare_lighting(prepared_, table_capacity<layout::EnvironmentCell>(device_));
  environment_cells_ = std::make_unique<Buffer>(make_table<layout::EnvironmentCell>(
      device_, lighting_.cells.size(), "cells of the environment"));
  uploader_.write(*environment_cells_, lighting_.cells);
  const auto image = prepared_.scene().environment.image();
  if (environment_ && image == environment_image_) return;
  environment_.reset();
  const scene::FloatImage white(1, 1, glm::vec4(1));
  environment_ = std::make_unique<Image>(
      uploaded(device_, uploader_, image ? *image : white, "environment map"));
  environment_image_ = image;
}

void DeviceScene::upload_constants() {
  layout::SceneConstants& constants = lighting_.constants;
  constants.bounds_low = prepared_.bvh().bounds().low;
  constants.bounds_high = prepared_.bvh().bounds().high;
  constants.reference_bits =
      static_cast<std::uint32_t>(std::bit_width(2 * prepared_.prisms().size()));
  constants.render_to_world = static_cast<float>(prepared_.world_per_render());
  uploader_.write(constants_, 0, std::as_bytes(std::span(&constants, 1)));
}

std::vector<Binding> DeviceScene::bindings() const {
  return joined({{Binding::uniform(layout::BIND_SCENE, constants_),
                  Binding::texels(layout::BIND_ENVIRONMENT_CELLS, *environment_cells_),
                  Binding::sampled(layout::BIND_ENVIRONMENT, *environment_, around_),
                  Binding::sampled(layout::BIND_ALBEDO_TABLE, albedo_table_, linear_)},
                 geometry_->bindings(),
                 materials_->bindings()});
}

std::vector<std::uint32_t> DeviceScene::specialisation() const {
  std::vector<std::uint32_t> values(layout::SPECIALISE_COUNT);
  const Features features = features_of(prepared_.scene());
  values[layout::SPECIALISE_OVERLAYS] = features.overlays;
  values[layout::SPECIALISE_CUTOUTS] = features.cutouts;
  values[layout::SPECIALISE_GLASS] = features.glass;
  values[layout::SPECIALISE_MORE_MAPS] = features.more_maps;
  values[layout::SPECIALISE_LOCAL_LIGHTS] = features.local_lights;
  return values;
}

}  // namespace burin::tracer::vulkan
