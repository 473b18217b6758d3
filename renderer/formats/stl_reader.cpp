// assimp refuses many spellings that slicers take: upper case, NaN normals, bytes after the last
// facet, and a count of zero.
#include <boost/algorithm/string/predicate.hpp>
#include <charconv>
#include <cstring>

#include "renderer/formats/file.hpp"
#include "renderer/formats/model_readers.hpp"

namespace burin::formats {
namespace {

constexpr std::size_t stl_header_bytes = 84;
constexpr std::size_t facet_bytes = 50;

void add_facet(SourcePart& part, glm::vec3 normal) {
  if (part.triangles.size() == limits::mesh_triangles)
    throw Error("more than {} triangles; use a coarser base mesh", limits::mesh_triangles);
  part.triangles.push_back(glm::uvec3(0, 1, 2) + static_cast<unsigned>(part.positions.size() - 3));
  part.normals.resize(part.positions.size(), normal);
}

SourcePart read_binary_stl(std::string_view bytes, std::size_t promised, SourceModel& source) {
  const std::size_t present = (bytes.size() - stl_header_bytes) / facet_bytes;
  if (promised > limits::mesh_triangles)
    throw Error("the header promises {} triangles, and a mesh may have {}", promised,
                limits::mesh_triangles);
  if (promised > present)
    throw Error("the file is cut off after {} of its {} triangles", present, promised);
  if (promised > 0 && promised < present)
    source.warn(fmt::format("the {} bytes after its last triangle are not read",
                            bytes.size() - stl_header_bytes - promised * facet_bytes));

  // Materialise's colours: one in the header, and five bits a channel for a facet that has its own.
  const std::size_t color_at = bytes.substr(0, 71).find("COLOR=");
  SourcePart part;
  for (std::size_t i = 0; i < (promised > 0 ? promised : present); ++i) {
    std::array<glm::vec3, 4> facet{};
    std::uint16_t color = 0;
    std::memcpy(facet.data(), &bytes[stl_header_bytes + i * facet_bytes], sizeof facet);
    std::memcpy(&color, &bytes[stl_header_bytes + i * facet_bytes + sizeof facet], sizeof color);
    part.positions.insert(part.positions.end(), facet.begin() + 1, facet.end());
    add_facet(part, facet[0]);
    if (color_at == std::string_view::npos) continue;
    glm::vec3 linear;
    for (int channel = 0; channel < 3; ++channel)
      linear[channel] =
          scene::linear_of_srgb[color >= 0x8000
                                    ? static_cast<unsigned char>(bytes[color_at + 6 + channel])
                                    : (color >> (5 * channel) & 31) * 255 / 31];
    part.colors.resize(part.positions.size(), linear);
  }
  return part;
}

SourcePart read_text_stl(std::string_view text, SourceModel& source) {
  const auto take_word = [&] {
    const auto is_blank = [](char letter) { return static_cast<unsigned char>(letter) <= ' '; };
    const auto* start = std::find_if_not(text.begin(), text.end(), is_blank);
    text = {std::find_if(start, text.end(), is_blank), text.end()};
    return std::string_view(start, text.begin());
  };
  // NaN for what is no number, however it is spelled.
  const auto take_number = [&] {
    std::string word(take_word());
    std::ranges::replace(word, ',', '.');
    double value = NAN;
    const char* end = word.data() + word.size();
    return std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value).ptr == end
               ? value
               : NAN;
  };
  SourcePart part;
  glm::vec3 normal(0);
  bool has_ended = false;
  for (std::string_view word = take_word(); !word.empty(); word = take_word()) {
    const auto is = [&](std::string_view keyword) {
      return std::ranges::equal(word, keyword, {}, [](char letter) { return letter | ' '; });
    };
    if (is("solid") || is("endsolid")) {
      has_ended = is("endsolid");
      const std::size_t line_end = text.find_first_of("\r\n");
      text.remove_prefix(line_end == std::string_view::npos ? 0 : line_end);
    } else if (is("normal")) {
      normal = glm::dvec3{take_number(), take_number(), take_number()};
    } else if (is("vertex")) {
      part.positions.push_back({take_number(), take_number(), take_number()});
    } else if (is("endfacet")) {
      if (part.positions.size() != 3 * part.triangles.size() + 3)
        throw Error("facet {} has other than three vertices", part.triangles.size() + 1);
      add_facet(part, normal);
    }
  }
  if (part.positions.size() > 3 * part.triangles.size())
    throw Error("the file is cut off in the middle of a facet");
  if (!has_ended) source.warn("it has no \"endsolid\", so it may be cut off");
  return part;
}

}  // namespace

void read_stl(std::string_view bytes, SourceModel& source) {
  // A binary file may start with "solid" too, but its count and its numbers have zero bytes.
  std::uint32_t promised = 0;
  if (bytes.size() >= stl_header_bytes) std::memcpy(&promised, &bytes[80], sizeof promised);
  const std::string start = decode_text(std::string(bytes.substr(0, 1024)));
  const bool is_text =
      boost::icontains(start.substr(0, 80), "solid") && start.find('\0') == std::string::npos;
  if (!is_text && bytes.size() < stl_header_bytes)
    throw Error("the file is cut off in its STL header");
  source.add(is_text ? read_text_stl(decode_text(std::string(bytes)), source)
                     : read_binary_stl(bytes, promised, source),
             glm::dmat4(1), 0, [] { return SourceMaterial{}; });
}

}  // namespace burin::formats
