#include "renderer/tracer/features.hpp"

namespace burin::tracer {

Features features_of(const scene::Scene& scene) {
  Features features;
  for (const scene::Object& object : scene.objects) {
    for (const auto& overlay : object.overlays) features.overlays |= overlay.has_value();
    for (int slot = 0; slot < object.slot_count(); ++slot) {
      const scene::Material& material = object.material_at(slot);
      features.cutouts |= object.has_holes(slot);
      features.glass |= material.transmission > 0;
      features.more_maps |= material.roughness_map || material.metallic_map ||
                            material.normal_map || material.emission_map;
      features.emitters |= material.emission != glm::vec3(0);
    }
  }
  for (const scene::Light& light : scene.lights) {
    features.local_lights |= light.type != scene::LightType::sun;
    features.emitters |= light.type == scene::LightType::area;
  }
  return features;
}

}  // namespace burin::tracer
