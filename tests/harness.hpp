// What every test file uses.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "renderer/tracer/still.hpp"
#include "tests/support/files.hpp"
#include "tests/support/shapes.hpp"

namespace burin::test {

using namespace support;
using testing::HasSubstr;

bool is_ci();

/// The CPU back end, with the instruction set in $BURIN_ISA.
inline tracer::DeviceOptions cpu_options() {
  return {.selector = tracer::cpu_name};
}
/// The best Vulkan device, with the traversal in $BURIN_TEST_TRAVERSAL, or else compute.
tracer::DeviceOptions vulkan_options();
/// Vulkan if $BURIN_TEST_TRAVERSAL is set, and otherwise the CPU.
tracer::DeviceOptions device_options();

/// Through the scene's camera.
tracer::StillRequest request_for(const scene::Scene& scene, tracer::Pass pass, int side,
                                 int samples = 1);
scene::FloatImage render(const scene::Scene& scene, tracer::Pass pass, int side, int samples = 1,
                         geometry::Method method = geometry::Method::exact);

glm::dvec4 mean_of(const scene::FloatImage& image);
/// The largest difference in any channel of any pixel.
float largest_difference(const scene::FloatImage& a, const scene::FloatImage& b);
/// The texels that differ in any bit.
int texels_differing(const scene::HeightMap& a, const scene::HeightMap& b);

/// Of small files, by their paths.
std::string zip_of(const std::map<std::string, std::string>& files);

/// The message of the Error that `action` throws.
std::string error_of(const std::function<void()>& action);

}  // namespace burin::test

/// A test that cannot run here skips and says why. In CI it fails.
#define SKIP_UNLESS(condition, reason)            \
  do {                                            \
    if (condition) break;                         \
    if (burin::test::is_ci()) FAIL() << (reason); \
    GTEST_SKIP() << (reason);                     \
  } while (false)

/// The samples are no part of the project, so CI too may be without them.
#define SKIP_WITHOUT_SAMPLES()                                              \
  if (!std::filesystem::exists(burin::support::sample_folder() / "scenes")) \
  GTEST_SKIP()                                                              \
      << "the sample scenes are missing; set BURIN_TEST_DATA to the folder that holds scenes/"
