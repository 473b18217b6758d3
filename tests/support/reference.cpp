#include "tests/support/reference.hpp"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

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

/// Calls one of Embree's queries, whose last two arguments differ between its versions 3 and 4.
#if RTC_VERSION_MAJOR >= 4
class Query {
 public:
  explicit Query(bool is_coherent) {
    rtcInitIntersectArguments(&nearest_);
    rtcInitOccludedArguments(&any_);
    if (is_coherent) nearest_.flags = any_.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  }

  template <typename RayHit, typename... First>
  void run(auto intersect, auto occluded, RayHit& ray, bool any_hit, First... first) {
    any_hit ? occluded(first..., &ray.ray, &any_) : intersect(first..., &ray, &nearest_);
  }

 private:
  RTCIntersectArguments nearest_{};
  RTCOccludedArguments any_{};
};
#else
class Query {
 public:
  explicit Query(bool is_coherent) {
    rtcInitIntersectContext(&context_);
    if (is_coherent) context_.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  }

  template <typename RayHit, typename... First>
  void run(auto intersect, auto occluded, RayHit& ray, bool any_hit, First... first) {
    any_hit ? occluded(first..., &context_, &ray.ray) : intersect(first..., &context_, &ray);
  }

 private:
  RTCIntersectContext context_{};
};
#endif

/// `ray_at(i)` gives each of `count` rays, and `keep(i, distance)` takes its result.
template <typename RayAt, typename Keep>
void trace_singly(RTCScene scene, int count, bool any_hit, const RayAt& ray_at, const Keep& keep) {
  Query embree(false);
  for (int i = 0; i < count; ++i) {
    const auto [origin, direction] = ray_at(i);
    RTCRayHit query{.ray = {.org_x = origin.x,
                            .org_y = origin.y,
                            .org_z = origin.z,
                            .dir_x = direction.x,
                            .dir_y = direction.y,
                            .dir_z = direction.z,
                            .tfar = far_away,
                            .mask = ~0U},
                    .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
    embree.run(rtcIntersect1, rtcOccluded1, query, any_hit, scene);
    if (query.ray.tfar < far_away) keep(i, any_hit ? 1 : query.ray.tfar);
  }
}

template <typename Packet, typename RayAt, typename Keep>
void trace_packets(RTCScene scene, int count, bool any_hit, bool is_coherent, const RayAt& ray_at,
                   const Keep& keep) {
  constexpr int width = sizeof(Packet::ray.tfar) / sizeof(float);
  Query embree(is_coherent);
  for (int first = 0; first < count; first += width) {
    alignas(64) std::array<int, width> valid{};
    Packet query{};
    for (int i = 0; i < std::min(width, count - first); ++i) {
      const auto [origin, direction] = ray_at(first + i);
      valid[i] = -1;
      query.ray.org_x[i] = origin.x;
      query.ray.org_y[i] = origin.y;
      query.ray.org_z[i] = origin.z;
      query.ray.dir_x[i] = direction.x;
      query.ray.dir_y[i] = direction.y;
      query.ray.dir_z[i] = direction.z;
      query.ray.tfar[i] = far_away;
      query.ray.mask[i] = ~0U;
      query.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
    }
    if constexpr (width == 8) {
      embree.run(rtcIntersect8, rtcOccluded8, query, any_hit, valid.data(), scene);
    } else {
      embree.run(rtcIntersect16, rtcOccluded16, query, any_hit, valid.data(), scene);
    }
    for (int i = 0; i < width; ++i) {
      if (valid[i] != 0 && query.ray.tfar[i] < far_away)
        keep(first + i, any_hit ? 1 : query.ray.tfar[i]);
    }
  }
}

/// A `width` of 1 is one ray at a time.
template <typename RayAt, typename Keep>
void trace_rays(RTCScene scene, int width, int count, bool any_hit, bool is_coherent,
                const RayAt& ray_at, const Keep& keep) {
  if (width == 1) {
    trace_singly(scene, count, any_hit, ray_at, keep);
  } else if (width == 8) {
    trace_packets<RTCRayHit8>(scene, count, any_hit, is_coherent, ray_at, keep);
  } else {
    trace_packets<RTCRayHit16>(scene, count, any_hit, is_coherent, ray_at, keep);
  }
}

int width_for(RTCScene scene, bool packets) {
  if (!packets) return 1;
  const std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device(rtcGetSceneDevice(scene),
                                                                 rtcReleaseDevice);
  return rtcGetDeviceProperty(device.get(), RTC_DEVICE_PROPERTY_NATIVE_RAY16_SUPPORTED) ? 16 : 8;
}

DepthImage trace_camera(RTCScene scene, const scene::Camera& camera, glm::ivec2 size,
                        bool packets) {
  DepthImage depth(size.x, size.y);
  const Rays rays(scene::Projection(camera, size.x, size.y));
  const int width = width_for(scene, packets);
  const int columns = divide_up(size.x, block_side);
  parallel_for(columns * divide_up(size.y, block_side), 4, [&](std::size_t block) {
    // A block is traced in strips four pixels wide, so that a packet is nearly square.
    const glm::ivec2 corner = block_side * glm::ivec2(block % columns, block / columns);
    const auto pixel_at = [&](unsigned i) {
      return glm::min(corner + glm::ivec2(i / (4 * block_side) * 4 + i % 4, i / 4 % block_side),
                      size - 1);
    };
    trace_rays(
        scene, width, block_side * block_side, false, true,
        [&](int i) {
          return WorldRay{rays.origin, rays.direction(pixel_at(i).x, pixel_at(i).y)};
        },
        [&](int i, float distance) { depth.at(pixel_at(i).x, pixel_at(i).y) = distance; });
  });
  return depth;
}

/// `fill(device, scene)` attaches the geometry.
std::shared_ptr<RTCSceneTy> build_scene(const std::function<void(RTCDevice, RTCScene)>& fill) {
#ifdef __SANITIZE_THREAD__
  const char* options = "threads=1";  // The sanitizer cannot see how Embree's threads meet.
#else
  const char* options = nullptr;
#endif
  const std::shared_ptr<RTCDeviceTy> device(rtcNewDevice(options), rtcReleaseDevice);
  std::shared_ptr<RTCSceneTy> scene(rtcNewScene(device.get()), rtcReleaseScene);
  fill(device.get(), scene.get());
  rtcCommitScene(scene.get());
  if (const RTCError error = rtcGetDeviceError(device.get()))
    throw Error("Embree failed with error {}", static_cast<int>(error));
  return scene;
}

void attach(RTCScene scene, RTCGeometry geometry, std::vector<glm::vec3>& positions) {
  positions.emplace_back(0);  // Embree reads 16 bytes at the last vertex.
  rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                             positions.data(), 0, sizeof(glm::vec3), positions.size() - 1);
  rtcCommitGeometry(geometry);
  rtcAttachGeometry(scene, geometry);
  rtcReleaseGeometry(geometry);
}

}  // namespace

Reference::Reference(const scene::Scene& scene, double triangles)
    : Reference(scene,
                [triangles](const scene::Object& object) { return cuts_for(object, triangles); }) {}

Reference::Reference(const scene::Scene& scene,
                     const std::function<int(const scene::Object&)>& cuts) {
  scene_ = build_scene([&](RTCDevice device, RTCScene built) {
    for (const scene::Object& object : scene.objects) {
      Tessellation& part = parts_.emplace_back(tessellate(object, cuts(object)));
      part.uvs = std::vector<glm::vec2>();
      RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
      rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                 part.triangles.data(), 0, sizeof(glm::uvec3),
                                 part.triangles.size());
      attach(built, geometry, part.positions);
    }
  });
}

std::size_t Reference::triangle_count() const {
  std::size_t count = 0;
  for (const Tessellation& part : parts_) count += part.triangles.size();
  return count;
}

DepthImage Reference::depth(const scene::Camera& camera, int width, int height,
                            bool packets) const {
  return trace_camera(scene_.get(), camera, {width, height}, packets);
}

std::vector<float> Reference::cast(std::span<const WorldRay> rays, bool any_hit,
                                   bool packets) const {
  constexpr std::size_t batch = 1024;
  const int width = width_for(scene_.get(), packets);
  std::vector<float> distances(rays.size());
  parallel_for((rays.size() + batch - 1) / batch, 1, [&](std::size_t index) {
    const std::size_t first = index * batch;
    trace_rays(
        scene_.get(), width, static_cast<int>(std::min(batch, rays.size() - first)), any_hit,
        any_hit, [&](int i) { return rays[first + i]; },
        [&](int i, float distance) { distances[first + i] = distance; });
  });
  return distances;
}

std::size_t trace_as_grids(const scene::Scene& scene, int side,
                           const std::function<int(const scene::Object&)>& cuts) {
  std::vector<std::vector<glm::vec3>> positions;
  std::size_t triangles = 0;
  const auto grids = build_scene([&](RTCDevice device, RTCScene built) {
    rtcSetSceneFlags(built, RTC_SCENE_FLAG_COMPACT);
    for (const scene::Object& object : scene.objects) {
      // A face is three grids, each with about a third of its triangles. Embree's leaves are two
      // quads wide, so the count along a side is even.
      const auto quads = static_cast<std::uint16_t>(
          2 * std::max(std::lround(cuts(object) / std::sqrt(6.0) / 2), 1L));
      const auto points = static_cast<std::uint16_t>(quads + 1);
      const std::size_t count = 3 * object.mesh->triangles.size();
      RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_GRID);
      auto* grid = static_cast<RTCGrid*>(rtcSetNewGeometryBuffer(
          geometry, RTC_BUFFER_TYPE_GRID, 0, RTC_FORMAT_GRID, sizeof(RTCGrid), count));
      for (unsigned i = 0; i < count; ++i) grid[i] = {i * points * points, points, points, points};
      attach(built, geometry, positions.emplace_back(grid_points(object, quads)));
      triangles += 2 * count * quads * quads;
    }
  });
  trace_camera(grids.get(), scene.camera, {side, side}, false);
  return triangles;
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
