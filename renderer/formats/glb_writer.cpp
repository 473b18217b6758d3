// Binary glTF 2.0. Its one buffer holds the images, and then each part's vertices and triangles.
#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "renderer/formats/buffered_writer.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/mesh_writers.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/geometry/bake.hpp"

namespace burin::formats {
namespace {

namespace gl {
constexpr int unsigned_int = 5125;
constexpr int single_float = 5126;
constexpr int array_buffer = 34962;
constexpr int element_array_buffer = 34963;
}  // namespace gl

/// Whether the part needs a map for what this map of a material and these overlays shape.
bool is_mapped(const MeshPart& part, MapSlot map, std::initializer_list<int> overlays) {
  const scene::Object& object = *part.object;
  if (part.occlusion) return true;
  if (!object.displacement) return object.material.*map != nullptr;
  return object.displacement->udims == glm::ivec2(1) &&
         (object.material.*map || object.slot_count() > 1 ||
          std::ranges::any_of(overlays,
                              [&](int each) { return object.overlays[each].has_value(); }));
}

class GlbWriter {
 public:
  explicit GlbWriter(std::span<const MeshPart> parts) : parts_(parts) {
    gltf_ = {{"asset", {{"version", "2.0"}, {"generator", "Burin"}}}, {"scene", 0}};
    for (const MeshPart& part : parts) add("materials", material_of(part));
    for (int index = 0; const MeshPart& part : parts) add_node(part, index++);
    add("buffers", {{"byteLength", bytes_}});
  }

  void write(std::ostream& out) const {
    std::string text = dump_json(gltf_);
    text.resize((text.size() + 3) / 4 * 4, ' ');
    const std::size_t total = 28 + text.size() + bytes_;
    if (total > UINT32_MAX)
      throw Error("a GLB may have 4 GiB; use fewer triangles or smaller maps");
    const auto word = [](std::size_t value) { return static_cast<std::uint32_t>(value); };
    BufferedWriter glb(out);
    glb.binary(std::array{'g', 'l', 'T', 'F'}, word(2), word(total), word(text.size()));
    glb.text("JSON{}", text);
    glb.binary(word(bytes_), std::array{'B', 'I', 'N', '\0'});
    glb.text("{}", images_);
    for (const MeshPart& part : parts_) {
      part.mesh.for_each_vertex([&](const scene::Vertex& vertex, bool /*is_new_position*/) {
        glb.binary(vertex.position, vertex.normal, vertex.uv.x, 1 - vertex.uv.y);
      });
      part.mesh.for_each_chunk([&](const tessellation::Chunk& chunk) {
        for (const glm::uvec3& triangle : chunk.triangles) glb.binary(triangle);
      });
    }
    glb.flush();
  }

 private:
  using Json = nlohmann::json;

  static Json list_of(glm::vec3 vector) { return {vector.x, vector.y, vector.z}; }

  /// Returns its index in the list.
  std::size_t add(const char* list, Json entry) {
    gltf_[list].push_back(std::move(entry));
    return gltf_[list].size() - 1;
  }

  std::size_t add_view(std::size_t bytes, Json view = Json::object()) {
    view.update({{"buffer", 0}, {"byteOffset", bytes_}, {"byteLength", bytes}});
    bytes_ += (bytes + 3) / 4 * 4;
    return add("bufferViews", std::move(view));
  }

  /// Returns what a material refers to it by.
  Json embed(const scene::ColorImage& image, bool with_alpha) {
    const std::string png = encode_picture(image, PictureFormat::png, with_alpha);
    const std::size_t source =
        add("images", {{"bufferView", add_view(png.size())}, {"mimeType", "image/png"}});
    images_.append(png).resize(bytes_);
    return {{"index", add("textures", {{"source", source}})}};
  }

  void add_node(const MeshPart& part, int material) {
    const tessellation::StreamedMesh& mesh = part.mesh;
    const std::size_t vertices =
        add_view(mesh.vertex_count * sizeof(scene::Vertex),
                 {{"byteStride", sizeof(scene::Vertex)}, {"target", gl::array_buffer}});
    const auto attribute = [&](std::size_t offset, const char* type) {
      return add("accessors", {{"bufferView", vertices},
                               {"byteOffset", offset},
                               {"componentType", gl::single_float},
                               {"count", mesh.vertex_count},
                               {"type", type}});
    };
    Json primitive{{"material", material}};
    primitive["attributes"]["POSITION"] = attribute(offsetof(scene::Vertex, position), "VEC3");
    gltf_["accessors"].back().update(
        {{"min", list_of(mesh.bounds.low)}, {"max", list_of(mesh.bounds.high)}});
    primitive["attributes"]["NORMAL"] = attribute(offsetof(scene::Vertex, normal), "VEC3");
    primitive["attributes"]["TEXCOORD_0"] = attribute(offsetof(scene::Vertex, uv), "VEC2");
    const std::size_t indices =
        add_view(mesh.triangle_count * sizeof(glm::uvec3), {{"target", gl::element_array_buffer}});
    primitive["indices"] = add("accessors", {{"bufferView", indices},
                                             {"componentType", gl::unsigned_int},
                                             {"count", 3 * mesh.triangle_count},
                                             {"type", "SCALAR"}});
    const std::string& name = part.object->name;
    Json node{{"name", name},
              {"mesh", add("meshes", {{"name", name}, {"primitives", Json::array({primitive})}})}};
    if (mesh.origin != glm::dvec3(0))
      node["translation"] = {mesh.origin.x, mesh.origin.y, mesh.origin.z};
    const std::size_t index = add("nodes", std::move(node));
    gltf_["scenes"][0]["nodes"].push_back(index);
  }

  void describe_color(const MeshPart& part, Json& out) {
    const scene::Object& object = *part.object;
    Json& pbr = out["pbrMetallicRoughness"];
    if (!is_mapped(part, &scene::Material::color_map,
                   {scene::overlay::cover, scene::overlay::cut})) {
      pbr["baseColorFactor"] = list_of(glm::clamp(object.material.color, 0.0F, 1.0F));
      pbr["baseColorFactor"].push_back(1);
      return;
    }
    pbr["baseColorTexture"] = embed(geometry::bake_colors(object), object.has_holes(0));
    if (object.has_holes(0)) out["alphaMode"] = "MASK";
  }

  /// glTF packs occlusion, roughness and metallic in one map.
  void describe_finish(const MeshPart& part, Json& out) {
    const scene::Material& material = part.object->material;
    const bool has_map =
        is_mapped(part, &scene::Material::roughness_map, {scene::overlay::roughness_cover}) ||
        is_mapped(part, &scene::Material::metallic_map, {scene::overlay::metallic_cover});
    Json& pbr = out["pbrMetallicRoughness"];
    pbr["roughnessFactor"] = has_map ? 1 : material.roughness;
    pbr["metallicFactor"] = has_map ? 1 : material.metallic_map ? 0 : material.metallic;
    if (!has_map) return;
    scene::ColorImage image = geometry::bake_look(*part.object, [](const geometry::Look& look) {
      return glm::u8vec4(255, scene::to_byte(look.roughness), scene::to_byte(look.metallic), 255);
    });
    for (int y = 0; part.occlusion && y < image.height; ++y) {
      for (int x = 0; x < image.width; ++x) {
        const glm::vec2 uv =
            (glm::vec2(x, image.height - 1 - y) + 0.5F) / glm::vec2(image.width, image.height);
        image.at(x, y).r = scene::to_byte(1 - part.occlusion->sample_uv(uv));
      }
    }
    pbr["metallicRoughnessTexture"] = embed(image, false);
    if (part.occlusion) out["occlusionTexture"] = pbr["metallicRoughnessTexture"];
  }

  void describe_emission(const MeshPart& part, Json& out) {
    // glTF's own factor ends at 1.
    const float peak = geometry::peak_emission(*part.object);
    if (peak == 0) return;
    const bool has_map = is_mapped(part, &scene::Material::emission_map, {});
    out["emissiveFactor"] = list_of(
        std::min(peak, 1.0F) * (has_map ? glm::vec3(1) : part.object->material.emission / peak));
    if (has_map) out["emissiveTexture"] = embed(geometry::bake_emission(*part.object), false);
  }

  Json material_of(const MeshPart& part) {
    const scene::Object& object = *part.object;
    Json out{{"name", object.name}};
    if (object.material.transmission > 0) {
      constexpr const char* extension = "KHR_materials_transmission";
      out["extensions"][extension]["transmissionFactor"] = object.material.transmission;
      gltf_["extensionsUsed"] = Json::array({extension});
    }
    describe_color(part, out);
    describe_finish(part, out);
    describe_emission(part, out);
    if (!part.occlusion) return out;
    const scene::Image<glm::vec3> normals = geometry::bake_normals(object);
    scene::ColorImage image(normals.width, normals.height);
    std::ranges::transform(normals.pixels, image.pixels.begin(), [](glm::vec3 normal) {
      return glm::u8vec4(glm::round(127.5F + 127.5F * glm::clamp(normal, -1.0F, 1.0F)), 255);
    });
    out["normalTexture"] = embed(image, false);
    return out;
  }

  std::span<const MeshPart> parts_;
  Json gltf_;
  std::string images_;
  std::size_t bytes_ = 0;
};

}  // namespace

void write_glb(std::span<const MeshPart> parts, std::ostream& out) {
  GlbWriter(parts).write(out);
}

}  // namespace burin::formats
