#include "tests/support/files.hpp"

#include <cstdlib>

#include "renderer/formats/file.hpp"

namespace burin::support {

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "burin-XXXXXX";
  if (!mkdtemp(name.data())) throw Error("cannot make the folder {}", name);
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(const std::string& name, std::string_view content) const {
  formats::write_file(path_ / name, content);
  return path_ / name;
}

std::filesystem::path sample_folder() {
  const char* named = std::getenv("BURIN_TEST_DATA");
  return named ? named : std::filesystem::path(BURIN_SOURCE).parent_path() / "shared";
}

std::string to_obj(const scene::Mesh& mesh) {
  std::string text;
  for (const scene::Vertex& vertex : mesh.vertices) {
    text += fmt::format("v {} {} {}\nvt {} {}\n", vertex.position.x, vertex.position.y,
                        vertex.position.z, vertex.uv.x, vertex.uv.y);
  }
  for (const glm::uvec3& triangle : mesh.triangles) {
    text +=
        fmt::format("f {0}/{0} {1}/{1} {2}/{2}\n", triangle.x + 1, triangle.y + 1, triangle.z + 1);
  }
  return text;
}

}  // namespace burin::support
