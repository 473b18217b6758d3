#include "renderer/formats/gltf_document.hpp"

#include <draco/compression/decode.h>
#include <meshoptimizer.h>
#include <openssl/evp.h>

#include <cstring>

#include "renderer/formats/file.hpp"

namespace burin::formats {
namespace {

constexpr std::int64_t most_gltf_elements = 3 * limits::mesh_triangles;
constexpr auto most_gltf_bytes = static_cast<std::int64_t>(limits::asset_file_bytes);

std::size_t size_or_zero(const JsonReader& json) {
  return json ? json.integer(0, most_gltf_bytes) : 0;
}

std::uint32_t glb_word(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  if (offset + sizeof word > bytes.size()) throw Error("the GLB is cut off");
  std::memcpy(&word, &bytes[offset], sizeof word);
  return word;
}

/// One of OpenGL's types of number.
struct ComponentType {
  explicit ComponentType(const JsonReader& json)
      : code(static_cast<int>(json.integer(5120, 5126))) {}

  std::size_t bytes() const { return code < 5122 ? 1 : code < 5124 ? 2 : 4; }

  double read(const char* at, bool is_normalised) const {
    const auto as = [&]<typename Number>(Number number) {
      std::memcpy(&number, at, sizeof number);
      return is_normalised && std::is_integral_v<Number>
                 ? std::max(static_cast<double>(number) / std::numeric_limits<Number>::max(), -1.0)
                 : static_cast<double>(number);
    };
    switch (code) {
      case 5120:
        return as(std::int8_t{});
      case 5121:
        return as(std::uint8_t{});
      case 5122:
        return as(std::int16_t{});
      case 5123:
        return as(std::uint16_t{});
      case 5126:
        return as(float{});
      default:
        return as(std::uint32_t{});
    }
  }

  int code;
};

/// `place` has the elements' offset in `bytes`.
GltfArray read_elements(std::string_view bytes, const JsonReader& place, std::size_t stride,
                        ComponentType type, bool is_normalised, int width, std::size_t count) {
  const std::size_t offset = size_or_zero(place["byteOffset"]);
  const std::size_t element = type.bytes() * width;
  if (stride == 0) stride = element;
  if (count > 0 && offset + (count - 1) * stride + element > bytes.size())
    throw Error("{} reaches beyond its data, so the file is damaged or cut off", place.path());
  GltfArray array{width, std::vector<double>(count * width)};
  for (std::size_t i = 0; i < array.numbers.size(); ++i)
    array.numbers[i] =
        type.read(&bytes[offset + i / width * stride + i % width * type.bytes()], is_normalised);
  return array;
}

std::unique_ptr<draco::Mesh> decode_draco(std::string_view bytes) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok())
    throw Error("its Draco data is damaged: {}", decoded.status().error_msg_string());
  return std::move(decoded).value();
}

}  // namespace

std::vector<double> gltf_numbers(const JsonReader& list, std::vector<double> usual) {
  if (!list) return usual;
  const std::vector<JsonReader> items = list.items(usual.size());
  for (std::size_t i = 0; i < items.size(); ++i) usual[i] = items[i].number(-1e37, 1e37);
  return usual;
}

GltfDocument::GltfDocument(std::string_view bytes, ModelMaps& files) : files_(files) {
  std::string text;
  if (bytes.starts_with("glTF")) {
    is_version_1_ = glb_word(bytes, 4) == 1;
    if (is_version_1_) return;
    const std::size_t end = 20 + std::size_t{glb_word(bytes, 12)};
    if (glb_word(bytes, 8) > bytes.size() || end > bytes.size()) throw Error("the GLB is cut off");
    text = bytes.substr(20, end - 20);
    if (end + 8 <= bytes.size()) binary_ = bytes.substr(end + 8, glb_word(bytes, end));
  } else {
    text = decode_text(std::string(bytes));
  }
  json_ = parse_json(text.substr(0, text.find('\0')), limits::gltf_json_depth);
  const JsonReader version = root()["asset"]["version"];
  // Version 1 has objects where version 2 has lists.
  is_version_1_ = version ? version.dump().find("2.") == std::string::npos
                          : !json_.contains("accessors") || !json_["accessors"].is_array();
  if (is_version_1_) return;
  for (const JsonReader& json : list("accessors")) {
    if (json["count"].number(0, 1e300) > most_gltf_elements)
      throw Error("the header promises {} vertices or corners, and a mesh may have {} triangles",
                  json["count"].dump(), limits::mesh_triangles);
  }
}

const std::vector<JsonReader>& GltfDocument::list(const char* name) {
  const auto [found, is_new] = lists_.try_emplace(name);
  if (is_new && root()[name]) found->second = root()[name].items(most_gltf_elements);
  return found->second;
}

JsonReader GltfDocument::entry(const char* name, const JsonReader& index) {
  if (list(name).empty())
    throw Error("{} names one of the {}, and there are none", index.path(), name);
  return list(name)[index.integer(0, std::ssize(list(name)) - 1)];
}

std::optional<std::string> GltfDocument::data_of(const std::string& uri) {
  if (!uri.starts_with("data:")) return std::nullopt;
  std::string digits = uri.substr(uri.find(',') + 1);
  digits.erase(digits.find_last_not_of('=') + 1);
  const std::size_t size = digits.size() * 3 / 4;
  digits.resize((digits.size() + 3) / 4 * 4, '=');
  std::string bytes(digits.size(), '\0');
  if (EVP_DecodeBlock(reinterpret_cast<unsigned char*>(bytes.data()),
                      reinterpret_cast<const unsigned char*>(digits.data()),
                      static_cast<int>(digits.size())) < 0)
    throw Error("a data URI in it is not Base64");
  bytes.resize(size);
  return bytes;
}

std::string_view GltfDocument::buffer_part(const JsonReader& view) {
  const JsonReader buffer = entry("buffers", view["buffer"]);
  if (buffer["uri"] && !loaded_.contains(buffer.path())) {
    const std::string uri = buffer["uri"].text();
    try {
      std::optional<std::string> data = data_of(uri);
      loaded_[buffer.path()] =
          data ? std::move(*data) : read_file(files_.find(uri), limits::asset_file_bytes);
    } catch (const Error& error) {
      throw Error("could not open its buffer {}: {}", as_name(uri), error.what());
    }
  }
  const std::string_view whole = buffer["uri"] ? loaded_.at(buffer.path()) : binary_;
  const std::size_t offset = size_or_zero(view["byteOffset"]);
  const std::size_t length = size_or_zero(view["byteLength"]);
  if (offset + length > whole.size())
    throw Error("{} reaches beyond its buffer, so the file is damaged or cut off", view.path());
  return whole.substr(offset, length);
}

std::string GltfDocument::decompress(const JsonReader& compression) {
  const std::string_view packed = buffer_part(compression);
  const std::size_t mode = compression["mode"].choice({"ATTRIBUTES", "TRIANGLES", "INDICES"});
  const std::size_t filter =
      compression["filter"]
          ? compression["filter"].choice({"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"})
          : 0;
  const std::size_t count = compression["count"].integer(0, most_gltf_elements);
  const std::size_t stride = compression["byteStride"].integer(2, 256);
  // The library asserts these.
  if ((mode == 0 ? stride % 4 != 0 : stride != 2 && stride != 4) || (mode == 1 && count % 3 != 0) ||
      (mode > 0 && filter > 0) || (filter == 1 && stride > 8) || (filter == 2 && stride != 8) ||
      count * stride > limits::asset_file_bytes)
    throw Error("{} has a count or a stride that does not fit its mode", compression.path());
  std::string bytes(count * stride, '\0');
  using Decode = int (*)(void*, std::size_t, std::size_t, const unsigned char*, std::size_t);
  const std::array<Decode, 3> decoders{meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer,
                                       meshopt_decodeIndexSequence};
  if (decoders.at(mode)(bytes.data(), count, stride,
                        reinterpret_cast<const unsigned char*>(packed.data()), packed.size()) != 0)
    throw Error(
        "{} is damaged, or of a newer meshoptimizer; export the model without that compression",
        compression.path());
  if (filter > 0)
    std::array{meshopt_decodeFilterOct, meshopt_decodeFilterQuat, meshopt_decodeFilterExp}.at(
        filter - 1)(bytes.data(), count, stride);
  return bytes;
}

std::string_view GltfDocument::view(const JsonReader& index) {
  const JsonReader json = entry("bufferViews", index);
  for (const char* extension : {"EXT_meshopt_compression", "KHR_meshopt_compression"}) {
    const JsonReader compression = json["extensions"][extension];
    if (!compression) continue;
    if (!loaded_.contains(json.path())) loaded_[json.path()] = decompress(compression);
    return loaded_.at(json.path());
  }
  return buffer_part(json);
}

GltfArray GltfDocument::accessor(const JsonReader& index) {
  const JsonReader json = entry("accessors", index);
  const std::int64_t count = json["count"].integer(0, most_gltf_elements);
  const int width = std::array{1, 2, 3, 4, 16}.at(
      json["type"].choice({"SCALAR", "VEC2", "VEC3", "VEC4", "MAT4"}));
  const ComponentType type(json["componentType"]);
  const bool is_normalised = json["normalized"] && json["normalized"].boolean();
  GltfArray array{width};
  if (const JsonReader home = json["bufferView"])
    array = read_elements(view(home), json, size_or_zero(entry("bufferViews", home)["byteStride"]),
                          type, is_normalised, width, count);
  array.numbers.resize(count * width);

  const JsonReader sparse = json["sparse"];
  if (!sparse) return array;
  const std::size_t changes = sparse["count"].integer(0, count);
  const GltfArray places =
      read_elements(view(sparse["indices"]["bufferView"]), sparse["indices"], 0,
                    ComponentType(sparse["indices"]["componentType"]), false, 1, changes);
  const GltfArray values = read_elements(view(sparse["values"]["bufferView"]), sparse["values"], 0,
                                         type, is_normalised, width, changes);
  for (std::size_t i = 0; i < changes; ++i) {
    if (!(places.numbers[i] >= 0 && places.numbers[i] < static_cast<double>(count)))
      throw Error("{} names an element that is not there", sparse.path());
    std::copy_n(&values.numbers[i * width], width,
                &array.numbers[static_cast<std::size_t>(places.numbers[i]) * width]);
  }
  return array;
}

std::map<std::string, GltfArray> GltfDocument::arrays_of(const JsonReader& primitive,
                                                         const std::vector<std::string>& names) {
  std::map<std::string, GltfArray> arrays;
  const JsonReader packed = primitive["extensions"]["KHR_draco_mesh_compression"];
  const std::unique_ptr<draco::Mesh> mesh =
      packed ? decode_draco(view(packed["bufferView"])) : nullptr;
  for (const std::string& name : names) {
    if (const JsonReader id = packed["attributes"][name]) {
      const draco::PointAttribute* attribute =
          mesh->GetAttributeByUniqueId(id.integer(0, INT32_MAX));
      if (!attribute || attribute->num_components() < 1 || attribute->num_components() > 4 ||
          mesh->num_points() > most_gltf_elements)
        throw Error("{} is not in its Draco data", id.path());
      GltfArray& array = arrays[name] = {attribute->num_components()};
      array.numbers.resize(std::size_t{mesh->num_points()} * array.width);
      for (std::uint32_t i = 0; i < mesh->num_points(); ++i)
        attribute->ConvertValue(attribute->mapped_index(draco::PointIndex(i)),
                                &array.numbers[std::size_t{i} * array.width]);
    } else if (primitive["attributes"][name]) {
      arrays[name] = accessor(primitive["attributes"][name]);
    }
  }
  if (!mesh && primitive["indices"]) arrays["indices"] = accessor(primitive["indices"]);
  for (std::uint32_t i = 0; mesh && i < mesh->num_faces(); ++i) {
    for (const draco::PointIndex& corner : mesh->face(draco::FaceIndex(i)))
      arrays["indices"].numbers.push_back(corner.value());
  }
  return arrays;
}

}  // namespace burin::formats
