#include "tests/support/reference.hpp"

#include <embree3/rtcore.h>

#include <array>
#include <glm/glm.hpp>

#include "base/parallel.hpp"

namespace burin::support {
namespace {

constexpr int block_side = 16;
constexpr float far_away = 1e30F;

/// A camera in floats, so that making rays costs Embree no more than it costs the shaders.
struct Rays {
  explicit Rays(const scene::Projection& projection)
      : origin(projection.origin),
        right(projection.right * projection.pixel_size),
        down(-projection.up * projection.pixel_size),
        corner(projection.forward - (projection.centre.x - 0.5) * glm::dvec3(right) -
               (projection.centre.y - 0.5) * glm::dvec3(down)) {}

  glm::vec3 direction(int x, int y) const {
    return glm::normalize(corner + static_cast<float>(x) * right + static_cast<float>(y) * down);
  }

  glm::vec3 origin;
  glm::vec3 right;
  glm::vec3 down;
  glm::vec3 corner;
};

void trace_singly(RTCScene scene, const Rays& rays, const Rect& block, DepthImage& depth) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  for (int y = block.y; y < block.bottom(); ++y) {
    for (int x = block.x; x < block.right(); ++x) {
      const glm::vec3 direction = rays.direction(x, y);
      RTCRayHit query{.ray = {.org_x = rays.origin.x,
                              .org_y = rays.origin.y,
                              .org_z = rays.origin.z,
                              .dir_x = direction.x,
                              .dir_y = direction.y,
                              .dir_z = direction.z,
                              .tfar = far_away,
                              .mask = ~0U},
                      .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
      rtcIntersect1(scene, &context, &query);
      depth.at(x, y) = query.ray.tfar < far_away ? query.ray.tfar : 0;
    }
  }
}

void trace_packets(RTCScene scene, const Rays& rays, const Rect& block, DepthImage& depth) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  for (int top = block.y; top < block.bottom(); top += 2) {
    for (int left = block.x; left < block.right(); left += 4) {
      alignas(32) std::array<int, 8> valid{};
      RTCRayHit8 query{};
      for (int i = 0; i < 8; ++i) {
        const glm::vec3 direction = rays.direction(left + i % 4, top + i / 4);
        valid[i] = left + i % 4 < block.right() && top + i / 4 < block.bottom() ? -1 : 0;
        query.ray.org_x[i] = rays.origin.x;
        query.ray.org_y[i] = rays.origin.y;
        query.ray.org_z[i] = rays.origin.z;
        query.ray.dir_x[i] = direction.x;
        query.ray.dir_y[i] = direction.y;
        query.ray.dir_z[i] = direction.z;
        query.ray.tfar[i] = far_away;
        query.ray.mask[i] = ~0U;
        query.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
      }
      rtcIntersect8(valid.data(), scene, &context, &query);
      for (int i = 0; i < 8; ++i) {
        if (valid[i] != 0 && query.ray.tfar[i] < far_away)
          depth.at(left + i % 4, top + i / 4) = query.ray.tfar[i];
      }
    }
  }
}

}  // namespace

Reference::Reference(const scene::Scene& scene, double triangles)
    : Reference(scene,
                [triangles](const scene::Object& object) { return cuts_for(object, triangles); }) {}

Reference::Reference(const scene::Scene& scene,
                     const std::function<int(const scene::Object&)>& cuts) {
  const std::shared_ptr<RTCDeviceTy> device(rtcNewDevice(nullptr), rtcReleaseDevice);
  scene_ = {rtcNewScene(device.get()), rtcReleaseScene};
  for (const scene::Object& object : scene.objects) {
    Tessellation& part = parts_.emplace_back(tessellate(object, cuts(object)));
    part.uvs = std::vector<glm::vec2>();
    part.positions.emplace_back(0);  // Embree reads 16 bytes at the last vertex.
    RTCGeometry geometry = rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                               part.positions.data(), 0, sizeof(glm::vec3),
                               part.positions.size() - 1);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                               part.triangles.data(), 0, sizeof(glm::uvec3), part.triangles.size());
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene_.get(), geometry);
    rtcReleaseGeometry(geometry);
  }
  rtcCommitScene(scene_.get());
  if (const RTCError error = rtcGetDeviceError(device.get()))
    throw Error("Embree failed with error {}", static_cast<int>(error));
}

std::size_t Reference::triangle_count() const {
  std::size_t count = 0;
  for (const Tessellation& part : parts_) count += part.triangles.size();
  return count;
}

DepthImage Reference::depth(const scene::Camera& camera, int width, int height,
                            bool packets) const {
  DepthImage depth(width, height);
  const Rays rays(scene::Projection(camera, width, height));
  const int columns = divide_up(width, block_side);
  parallel_for(static_cast<std::size_t>(columns) * divide_up(height, block_side), 4,
               [&](std::size_t index) {
                 const int block = static_cast<int>(index);
                 const Rect pixels{block % columns * block_side, block / columns * block_side,
                                   block_side, block_side};
                 (packets ? trace_packets : trace_singly)(scene_.get(), rays,
                                                          pixels.clipped(depth.bounds()), depth);
               });
  return depth;
}

double share_differing(const scene::FloatImage& traced, const DepthImage& reference,
                       double tolerance) {
  double hit = 0;
  double differing = 0;
  for (std::size_t i = 0; i < reference.pixels.size(); ++i) {
    if (traced.pixels[i].r == 0 && reference.pixels[i] == 0) continue;
    ++hit;
    if (!(std::abs(traced.pixels[i].r - reference.pixels[i]) <= tolerance)) ++differing;
  }
  return differing / hit;
}

}  // namespace burin::support
