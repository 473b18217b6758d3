#include "renderer/formats/ply_check.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>
#include <map>
#include <sstream>
#include <vector>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace burin::formats {
namespace {

struct Property {
  std::size_t count_bytes;  ///< 0 unless it is a list.
  std::size_t value_bytes;
  std::string name;
};

struct Element {
  std::string name;
  std::uint64_t count = 0;
  std::vector<Property> properties;
};

std::size_t size_of(const std::string& type) {
  static const std::map<std::string, std::size_t> sizes{
      {"char", 1},  {"uchar", 1},   {"int8", 1},   {"uint8", 1},  {"short", 2}, {"ushort", 2},
      {"int16", 2}, {"uint16", 2},  {"int", 4},    {"uint", 4},   {"int32", 4}, {"uint32", 4},
      {"float", 4}, {"float32", 4}, {"double", 8}, {"float64", 8}};
  if (!sizes.contains(type))
    throw Error("the PLY header has the unknown type \"{}\"", type.substr(0, 40));
  return sizes.at(type);
}

std::vector<Element> read_elements(const std::string& header) {
  std::vector<Element> elements;
  std::istringstream lines(header);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string keyword;
    std::string first;
    words >> keyword >> first;
    if (keyword == "element") words >> elements.emplace_back(Element{.name = first}).count;
    if (keyword != "property" || elements.empty()) continue;
    std::string count_type;
    std::string value_type;
    std::string name;
    words >> count_type >> value_type >> name;
    elements.back().properties.push_back(
        first == "list" ? Property{size_of(count_type), size_of(value_type), name}
                        : Property{0, size_of(first), count_type});
  }
  return elements;
}

struct Body {
  std::string_view rest;
  bool is_text;
  bool is_big_endian;
  bool has_run_out = false;

  /// The next value: as a whole number, or the bits of a double if `is_real`.
  std::uint64_t take(std::size_t bytes, bool is_real = false) {
    constexpr std::string_view blanks = " \t\r\n";
    if (is_text) rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
    has_run_out = has_run_out || rest.size() < (is_text ? 1 : bytes);
    const std::string_view word = rest.substr(0, is_text ? rest.find_first_of(blanks) : bytes);
    rest.remove_prefix(word.size());
    std::uint64_t value = 0;
    if (double real = 0; is_text && is_real) {
      std::from_chars(word.begin(), word.end(), real);
      return std::bit_cast<std::uint64_t>(real);
    }
    if (is_text) std::from_chars(word.begin(), word.end(), value);
    for (std::size_t i = 0; !is_text && i < word.size(); ++i) {
      value =
          value << 8U | static_cast<unsigned char>(word[is_big_endian ? i : word.size() - 1 - i]);
    }
    if (!is_real || bytes == sizeof(double)) return value;
    return std::bit_cast<std::uint64_t>(
        double{std::bit_cast<float>(static_cast<std::uint32_t>(value))});
  }

  void take_uvs(const Property& property, std::vector<glm::vec2>& uvs) {
    for (std::uint64_t left = take(property.count_bytes); left > 1 && !has_run_out; left -= 2) {
      const auto u = std::bit_cast<double>(take(property.value_bytes, true));
      uvs.emplace_back(u, std::bit_cast<double>(take(property.value_bytes, true)));
    }
  }

  void skip(const Property& property) {
    std::uint64_t values = property.count_bytes > 0 ? take(property.count_bytes) : 1;
    for (; values > 0 && !has_run_out; --values) take(property.value_bytes);
  }
};

}  // namespace

std::vector<glm::vec2> check_ply(std::string_view bytes, SourceModel& source) {
  const std::size_t header_end = bytes.find('\n', bytes.find("end_header"));
  if (header_end == std::string_view::npos)
    throw Error("the file is cut off in its PLY header, or is no PLY");
  const std::string header(bytes.substr(0, header_end));
  Body body{.rest = bytes.substr(header_end + 1),
            .is_text = header.find("format ascii") != std::string::npos,
            .is_big_endian = header.find("format binary_big_endian") != std::string::npos};
  if (header.find("TextureFile") != header.rfind("TextureFile"))
    source.warn("of its several texture files only one is used; export it as OBJ for all");
  std::vector<glm::vec2> corner_uvs;
  for (const Element& element : read_elements(header)) {
    if (element.count > (element.name == "face" ? 1 : 3) * limits::mesh_triangles) {
      throw Error("the header promises {} of \"{}\", and a mesh may have {} triangles",
                  element.count, element.name.substr(0, 40), limits::mesh_triangles);
    }
    for (std::uint64_t i = 0; i < element.count && !element.properties.empty(); ++i) {
      for (const Property& property : element.properties) {
        if (element.name == "face" && property.name == "texcoord" && property.count_bytes > 0) {
          body.take_uvs(property, corner_uvs);
        } else {
          body.skip(property);
        }
      }
      if (body.has_run_out) {
        throw Error("the file is cut off after {} of its {} of \"{}\"", i, element.count,
                    element.name.substr(0, 40));
      }
    }
  }
  return corner_uvs;
}

void pad_binary_ply(std::string& bytes) {
  const std::size_t start = bytes.find('\n', bytes.find("end_header")) + 1;
  std::string padded = bytes.substr(0, start);
  const std::size_t first_property = padded.find("\nproperty");
  if (padded.find("format binary") == std::string::npos || first_property == std::string::npos ||
      (bytes[start] != '\n' && bytes[start] != '\r'))
    return;
  Body body{.rest = std::string_view(bytes).substr(start),
            .is_big_endian = padded.find("format binary_big_endian") != std::string::npos};
  const std::vector<Element> elements = read_elements(padded);
  const auto first =
      std::ranges::find_if(elements, [](const Element& each) { return !each.properties.empty(); });
  if (first == elements.end()) return;
  padded.insert(first_property, "\nproperty uchar unused");
  for (std::uint64_t i = 0; i < first->count; ++i) {
    const std::string_view before = body.rest;
    for (const Property& property : first->properties) body.skip(property);
    padded.append("x").append(before.substr(0, before.size() - body.rest.size()));
  }
  bytes = std::move(padded.append(body.rest));
}

}  // namespace burin::formats
