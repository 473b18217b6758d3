// glTF 2.0, in its default pose. assimp misreads integer attributes and drops most extensions, and
// tinygltf decodes no compressed buffers.
#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <set>

#include "renderer/formats/gltf_materials.hpp"
#include "renderer/formats/model_readers.hpp"

namespace burin::formats {
namespace {

/// Those that are used, those whose images say for themselves if they cannot be, and those that
/// change no picture.
constexpr auto known_gltf_extensions =
    std::to_array<std::string_view>({"KHR_mesh_quantization",
                                     "EXT_meshopt_compression",
                                     "KHR_meshopt_compression",
                                     "KHR_draco_mesh_compression",
                                     "EXT_mesh_gpu_instancing",
                                     "KHR_texture_transform",
                                     "KHR_materials_emissive_strength",
                                     "KHR_materials_ior",
                                     "KHR_materials_volume",
                                     "KHR_materials_transmission",
                                     "KHR_materials_specular",
                                     "KHR_materials_unlit",
                                     "KHR_materials_pbrSpecularGlossiness",
                                     "EXT_texture_webp",
                                     "KHR_texture_basisu",
                                     "EXT_texture_avif",
                                     "MSFT_texture_dds",
                                     "KHR_materials_variants",
                                     "KHR_xmp_json_ld",
                                     "KHR_xmp",
                                     "KHR_animation_pointer"});

enum GltfMode { gltf_points, gltf_lines, gltf_triangles = 4, gltf_strip, gltf_fan };
constexpr int joint_sets = 2;

glm::dmat4 composed(glm::dvec3 translation, glm::dvec4 rotation, glm::dvec3 scale) {
  return glm::scale(glm::translate(glm::dmat4(1), translation) *
                        glm::mat4_cast(glm::normalize(
                            glm::dquat(rotation.w, rotation.x, rotation.y, rotation.z))),
                    scale);
}

glm::dmat4 local_matrix(const JsonReader& node) {
  if (node["matrix"])
    return glm::make_mat4(gltf_numbers(node["matrix"], std::vector<double>(16)).data());
  return composed(glm::make_vec3(gltf_numbers(node["translation"], {0, 0, 0}).data()),
                  glm::make_vec4(gltf_numbers(node["rotation"], {0, 0, 0, 1}).data()),
                  glm::make_vec3(gltf_numbers(node["scale"], {1, 1, 1}).data()));
}

std::vector<JsonReader> gltf_items(const JsonReader& list) {
  return list ? list.items(limits::placed_parts) : std::vector<JsonReader>();
}

class GltfReader {
 public:
  GltfReader(GltfDocument& gltf, ModelMaps& maps, SourceModel& source)
      : gltf_(gltf), maps_(maps), source_(source) {
    attribute_names_ = {"POSITION", "NORMAL", "COLOR_0"};
    for (int i = 0; i < limits::uv_sets; ++i)
      attribute_names_.push_back(fmt::format("TEXCOORD_{}", i));
    for (int i = 0; i < joint_sets; ++i)
      attribute_names_.insert(attribute_names_.end(),
                              {fmt::format("JOINTS_{}", i), fmt::format("WEIGHTS_{}", i)});
  }

  void read() {
    for (const char* list : {"extensionsUsed", "extensionsRequired"}) {
      for (const JsonReader& extension : gltf_items(gltf_.root()[list])) {
        if (std::ranges::count(known_gltf_extensions, extension.text()) == 0)
          source_.warn(fmt::format("its extension {} is not used", as_name(extension.text())));
      }
    }
    find_world_matrices();
    const std::vector<JsonReader>& scenes = gltf_.list("scenes");
    std::set<std::size_t> unplaced;
    for (std::size_t node = 0; node < gltf_.list("nodes").size(); ++node) {
      if (gltf_.list("nodes")[node]["mesh"]) unplaced.insert(node);
    }
    std::vector<std::size_t> pending = roots_;
    if (!scenes.empty())
      pending = indices_of((gltf_.root()["scene"] ? gltf_.entry("scenes", gltf_.root()["scene"])
                                                  : scenes[0])["nodes"]);
    std::ranges::reverse(pending);
    while (!pending.empty()) {
      const std::size_t node = pending.back();
      pending.pop_back();
      count_part();
      add_node(node);
      unplaced.erase(node);
      const std::vector<std::size_t> children = indices_of(gltf_.list("nodes")[node]["children"]);
      pending.insert(pending.end(), children.rbegin(), children.rend());
    }
    if (scenes.size() > 1 && !unplaced.empty())
      source_.warn(fmt::format("only one of its {} scenes is read", scenes.size()));
  }

 private:
  void count_part() {
    if (++placed_ > 10 * limits::placed_parts)
      throw Error("it places more than {} nodes and parts", 10 * limits::placed_parts);
  }

  std::vector<std::size_t> indices_of(const JsonReader& nodes) {
    std::vector<std::size_t> indices;
    for (const JsonReader& index : gltf_items(nodes))
      indices.push_back(index.integer(0, std::ssize(gltf_.list("nodes")) - 1));
    return indices;
  }

  void find_world_matrices() {
    const std::vector<JsonReader>& nodes = gltf_.list("nodes");
    std::vector<bool> has_parent(nodes.size());
    for (const JsonReader& node : nodes) {
      for (const std::size_t child : indices_of(node["children"])) {
        if (has_parent[child]) throw Error("nodes[{}] has two parents", child);
        has_parent[child] = true;
      }
      worlds_.push_back(local_matrix(node));
    }
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      if (!has_parent[node]) roots_.push_back(node);
    }
    std::vector<std::size_t> order = roots_;
    for (std::size_t i = 0; i < order.size(); ++i) {
      for (const std::size_t child : indices_of(nodes[order[i]]["children"])) {
        worlds_[child] = worlds_[order[i]] * worlds_[child];
        order.push_back(child);
      }
    }
    if (order.size() < nodes.size()) throw Error("some of its nodes are their own ancestors");
  }

  /// Where the node's mesh stands. A skin's joints place it by themselves.
  std::vector<glm::dmat4> placements_of(const JsonReader& node, const glm::dmat4& world) {
    const JsonReader copies = node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
    if (!copies) return {node["skin"] ? glm::dmat4(1) : world};
    const auto array = [&](const char* name) {
      return copies[name] ? gltf_.accessor(copies[name]) : GltfArray{};
    };
    const GltfArray moves = array("TRANSLATION");
    const GltfArray turns = array("ROTATION");
    const GltfArray scales = array("SCALE");
    std::vector<glm::dmat4> placements;
    for (std::size_t i = 0; i < std::max({moves.size(), turns.size(), scales.size()}); ++i) {
      count_part();
      placements.push_back(world * composed(moves.at(i), turns.at(i),
                                            i < scales.size() ? scales.at(i) : glm::dvec4(1)));
    }
    return placements;
  }

  std::vector<glm::dmat4> joints_of(const JsonReader& node) {
    if (!node["skin"]) return {};
    const JsonReader skin = gltf_.entry("skins", node["skin"]);
    const GltfArray binds =
        skin["inverseBindMatrices"] ? gltf_.accessor(skin["inverseBindMatrices"]) : GltfArray{};
    std::vector<glm::dmat4> joints;
    for (const std::size_t joint : indices_of(skin["joints"])) {
      const std::size_t i = joints.size();
      joints.push_back(worlds_[joint] * (i < binds.size()
                                             ? glm::dmat4(binds.at(i), binds.at(i, 4),
                                                          binds.at(i, 8), binds.at(i, 12))
                                             : glm::dmat4(1)));
    }
    return joints;
  }

  void add_node(std::size_t index) {
    const JsonReader& node = gltf_.list("nodes")[index];
    if (!node["mesh"]) return;
    const JsonReader mesh = gltf_.entry("meshes", node["mesh"]);
    const std::vector<glm::dmat4> placements = placements_of(node, worlds_[index]);
    const std::vector<glm::dmat4> joints = joints_of(node);
    for (const JsonReader& primitive : gltf_items(mesh["primitives"])) {
      std::map<std::string, GltfArray> arrays = gltf_.arrays_of(primitive, attribute_names_);
      morph(arrays, gltf_items(primitive["targets"]),
            gltf_items(node["weights"] ? node["weights"] : mesh["weights"]));
      SourcePart part = vertices_of(arrays, joints);
      add_triangles(primitive, arrays, part);
      const JsonReader material = primitive["material"];
      for (const glm::dmat4& matrix : placements) {
        count_part();
        source_.add(part, matrix, material ? material.integer(0, INT32_MAX) : -1, [&] {
          return material
                     ? read_gltf_material(gltf_, gltf_.entry("materials", material), maps_, source_)
                     : SourceMaterial{};
        });
      }
    }
  }

  void morph(std::map<std::string, GltfArray>& arrays, const std::vector<JsonReader>& targets,
             const std::vector<JsonReader>& weights) {
    for (std::size_t i = 0; i < std::min(targets.size(), weights.size()); ++i) {
      const double weight = weights[i].number(-1e6, 1e6);
      for (auto& [name, array] : arrays) {
        if (weight == 0 || !targets[i][name]) continue;
        const GltfArray change = gltf_.accessor(targets[i][name]);
        for (std::size_t at = 0; at < array.numbers.size(); ++at)
          array.numbers[at] +=
              weight * change.at(at / array.width, static_cast<int>(at % array.width)).x;
      }
    }
  }

  static SourcePart vertices_of(std::map<std::string, GltfArray>& arrays,
                                const std::vector<glm::dmat4>& joints) {
    SourcePart part;
    const GltfArray& positions = arrays["POSITION"];
    const GltfArray& normals = arrays["NORMAL"];
    const GltfArray& colors = arrays["COLOR_0"];
    std::vector<glm::dmat4> skins(joints.empty() ? 0 : positions.size(), glm::dmat4(0));
    for (int set = 0; set < joint_sets; ++set) {
      const GltfArray& which = arrays[fmt::format("JOINTS_{}", set)];
      const GltfArray& weights = arrays[fmt::format("WEIGHTS_{}", set)];
      for (std::size_t at = 0; at < 4 * skins.size(); ++at) {
        const double joint = which.at(at / 4)[static_cast<int>(at % 4)];
        if (joint >= 0 && joint < static_cast<double>(joints.size()))
          skins[at / 4] += weights.at(at / 4)[static_cast<int>(at % 4)] *
                           joints[static_cast<std::size_t>(joint)];
      }
    }
    for (std::size_t i = 0; i < positions.size(); ++i) {
      // The last entry is the sum of the weights.
      const glm::dmat4 skin =
          !skins.empty() && skins[i][3].w > 0 ? skins[i] / skins[i][3].w : glm::dmat4(1);
      part.positions.emplace_back(skin * glm::dvec4(glm::dvec3(positions.at(i)), 1));
      if (normals.size() > 0)
        part.normals.emplace_back(glm::dmat3(skin) * glm::dvec3(normals.at(i)));
      if (colors.size() > 0) part.colors.emplace_back(colors.at(i));
    }
    for (int set = 0; set < limits::uv_sets; ++set) {
      const GltfArray& uvs = arrays[fmt::format("TEXCOORD_{}", set)];
      if (uvs.size() > 0) part.uv_sets.resize(set + 1);
      for (std::size_t i = 0; i < uvs.size(); ++i)
        part.uv_sets[set].emplace_back(uvs.at(i).x, 1 - uvs.at(i).y);
    }
    return part;
  }

  void add_triangles(const JsonReader& primitive, const std::map<std::string, GltfArray>& arrays,
                     SourcePart& part) {
    const auto indices = arrays.find("indices");
    const std::size_t count =
        indices == arrays.end() ? part.positions.size() : indices->second.numbers.size();
    const auto corner = [&](std::size_t i) {
      const double index =
          indices == arrays.end() ? static_cast<double>(i) : indices->second.numbers[i];
      return index >= 0 && index < UINT32_MAX ? static_cast<unsigned>(index) : UINT32_MAX;
    };
    const std::int64_t mode = primitive["mode"] ? primitive["mode"].integer(gltf_points, gltf_fan)
                                                : std::int64_t{gltf_triangles};
    if (mode < gltf_triangles) source_.left_out += mode == gltf_lines ? count / 2 : count;
    for (std::size_t i = 0; mode >= gltf_triangles && i + 2 < count;
         i += mode == gltf_triangles ? 3 : 1) {
      const std::size_t turned = mode == gltf_strip ? i % 2 : 0;
      part.triangles.emplace_back(corner(mode == gltf_fan ? 0 : i), corner(i + 1 + turned),
                                  corner(i + 2 - turned));
    }
  }

  GltfDocument& gltf_;
  ModelMaps& maps_;
  SourceModel& source_;
  std::vector<std::string> attribute_names_;
  std::vector<glm::dmat4> worlds_;
  std::vector<std::size_t> roots_;
  std::size_t placed_ = 0;
};

}  // namespace

bool read_gltf(std::string_view bytes, const Folder& folder, SourceModel& source) {
  ModelMaps maps(source, folder);
  GltfDocument gltf(bytes, maps);
  if (gltf.is_version_1()) return false;
  source.colors_tint_maps = true;
  GltfReader(gltf, maps, source).read();
  return true;
}

}  // namespace burin::formats
