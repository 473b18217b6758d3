#include "tests/harness.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <spdlog/spdlog.h>

#include <bit>
#include <cstdlib>
#include <glm/gtx/component_wise.hpp>

namespace burin::test {
namespace {

bool is_set_to(const char* name, std::string_view value) {
  const char* found = std::getenv(name);
  return found && found == value;
}

}  // namespace

bool is_ci() {
  return is_set_to("CI", "true");
}

tracer::DeviceOptions vulkan_options() {
  return {.traversal = is_set_to("BURIN_TEST_TRAVERSAL", "hardware") ? tracer::Traversal::hardware
                                                                     : tracer::Traversal::compute};
}

tracer::DeviceOptions device_options() {
  return std::getenv("BURIN_TEST_TRAVERSAL") ? vulkan_options() : cpu_options();
}

tracer::StillRequest request_for(const scene::Scene& scene, tracer::Pass pass, int side,
                                 int samples) {
  return {.view = {.camera = scene.camera,
                   .width = side,
                   .height = side,
                   .pass = pass,
                   .bounces = scene.render.bounces},
          .region = {0, 0, side, side},
          .samples = samples};
}

scene::FloatImage render(const scene::Scene& scene, tracer::Pass pass, int side, int samples,
                         geometry::Method method) {
  return tracer::render_still(device_options(), {scene, method},
                              request_for(scene, pass, side, samples))
      .linear;
}

glm::dvec4 mean_of(const scene::FloatImage& image) {
  glm::dvec4 sum(0);
  for (const glm::vec4& pixel : image.pixels) sum += pixel;
  return sum / static_cast<double>(image.pixels.size());
}

float largest_difference(const scene::FloatImage& a, const scene::FloatImage& b) {
  float largest = a.bounds() == b.bounds() ? 0 : INFINITY;
  for (std::size_t i = 0; i < a.pixels.size() && largest < INFINITY; ++i) {
    const glm::vec4 difference = glm::abs(a.pixels[i] - b.pixels[i]);
    largest = std::isnan(glm::compAdd(difference)) ? INFINITY
                                                   : std::max(largest, glm::compMax(difference));
  }
  return largest;
}

int texels_differing(const scene::HeightMap& a, const scene::HeightMap& b) {
  int count = 0;
  for (int y = 0; y < a.height(); ++y) {
    for (int x = 0; x < a.width(); ++x)
      count += std::bit_cast<int>(a.at(x, y)) != std::bit_cast<int>(b.at(x, y)) ? 1 : 0;
  }
  return count;
}

std::string zip_of(const std::map<std::string, std::string>& files) {
  std::string bytes(1U << 16U, '\0');
  std::size_t used = 0;
  const std::unique_ptr<archive, decltype(&archive_write_free)> zip(archive_write_new(),
                                                                    archive_write_free);
  archive_write_set_format_zip(zip.get());
  archive_write_open_memory(zip.get(), bytes.data(), bytes.size(), &used);
  for (const auto& [name, content] : files) {
    const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(archive_entry_new(),
                                                                              archive_entry_free);
    archive_entry_set_pathname(entry.get(), name.c_str());
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    archive_entry_set_size(entry.get(), std::ssize(content));
    archive_write_header(zip.get(), entry.get());
    archive_write_data(zip.get(), content.data(), content.size());
  }
  archive_write_close(zip.get());
  return bytes.substr(0, used);
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error was thrown";
}

}  // namespace burin::test

int main(int argc, char** argv) {
  // Child processes inherit these. Any message of the validation layers fails the run.
  setenv("BURIN_VALIDATE", "1", 0);
  setenv("RC_PARAMS", "seed=1 max_success=30", 0);
  const burin::support::TemporaryFolder data;
  setenv("XDG_DATA_HOME", (data / "share").c_str(), 1);
  spdlog::set_level(spdlog::level::warn);
  testing::InitGoogleMock(&argc, argv);
  const int status = RUN_ALL_TESTS();
  return burin::tracer::validation_message_count() > 0 ? 1 : status;
}
