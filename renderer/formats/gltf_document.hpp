// The JSON and the buffers of a glTF 2.0 file, with the extensions that compress them.
#pragma once

#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "renderer/formats/model_maps.hpp"

namespace burin::formats {

/// The elements of an accessor, each of `width` numbers.
struct GltfArray {
  int width = 1;
  std::vector<double> numbers;

  std::size_t size() const { return numbers.size() / width; }
  /// Zero where it has no such number.
  glm::dvec4 at(std::size_t index, int first = 0) const {
    glm::dvec4 result(0);
    for (int i = 0; i < 4 && first + i < width && index < size(); ++i)
      result[i] = numbers[index * width + first + i];
    return result;
  }
};

/// Each function checks what it reads, and throws an Error with the path of a faulty value.
class GltfDocument {
 public:
  /// The bytes must outlive it. `files` finds buffers.
  GltfDocument(std::string_view bytes, ModelMaps& files);

  bool is_version_1() const { return is_version_1_; }
  JsonReader root() const { return JsonReader(json_); }
  /// One of the lists at the top, such as "nodes".
  const std::vector<JsonReader>& list(const char* name);
  /// The entry of such a list that `index` names.
  JsonReader entry(const char* name, const JsonReader& index);

  std::string_view view(const JsonReader& index);
  /// Normalised integers are from 0 or -1 to 1.
  GltfArray accessor(const JsonReader& index);
  /// The attributes that are among `names`, and under "indices" the indices if it has any.
  std::map<std::string, GltfArray> arrays_of(const JsonReader& primitive,
                                             const std::vector<std::string>& names);

  /// Nothing unless it is a data URI.
  static std::optional<std::string> data_of(const std::string& uri);

 private:
  std::string_view buffer_part(const JsonReader& view);
  std::string decompress(const JsonReader& compression);

  ModelMaps& files_;
  nlohmann::json json_;
  std::string_view binary_;
  bool is_version_1_ = false;
  std::map<std::string, std::vector<JsonReader>> lists_;
  std::map<std::string, std::string> loaded_;  ///< Buffers and decompressed views, by their paths.
};

/// The numbers of a list, each of which replaces one of `usual` if the list is there.
std::vector<double> gltf_numbers(const JsonReader& list, std::vector<double> usual);

}  // namespace burin::formats
