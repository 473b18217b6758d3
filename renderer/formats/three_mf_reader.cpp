// By the 3MF core specification, and its materials and production extensions.
#include <archive.h>
#include <archive_entry.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <charconv>
#include <glm/glm.hpp>
#include <pugixml.hpp>
#include <sstream>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/model_maps.hpp"
#include "renderer/formats/model_readers.hpp"

namespace burin::formats {
namespace {

/// Names in a package are the same in either case, and may start with a slash.
std::string part_key(std::string_view path) {
  return boost::to_lower_copy(std::string(path.substr(path.starts_with('/') ? 1 : 0)));
}

std::map<std::string, std::string> unpack_package(std::string_view bytes) {
  const std::unique_ptr<archive, decltype(&archive_read_free)> zip(archive_read_new(),
                                                                   archive_read_free);
  const auto check = [&](la_ssize_t status) {
    if (status >= ARCHIVE_WARN && status != ARCHIVE_RETRY) return status;
    const char* cause = archive_error_string(zip.get());
    throw Error("the 3MF cannot be unpacked: {}", cause ? cause : "it is cut off");
  };
  check(archive_read_support_format_zip(zip.get()));
  check(archive_read_open_memory(zip.get(), bytes.data(), bytes.size()));
  std::map<std::string, std::string> parts;
  std::vector<char> buffer(64 * limits::kibibyte);
  std::size_t total = 0;
  for (archive_entry* entry = nullptr;
       check(archive_read_next_header(zip.get(), &entry)) != ARCHIVE_EOF;) {
    const char* path = archive_entry_pathname(entry);
    if (parts.size() == limits::placed_parts)
      throw Error("the 3MF has more than {} files", limits::placed_parts);
    std::string& content = parts[part_key(path ? path : "")];
    while (const la_ssize_t count =
               check(archive_read_data(zip.get(), buffer.data(), buffer.size()))) {
      if (count < 0) check(ARCHIVE_FATAL);
      if ((total += count) > limits::asset_file_bytes)
        throw Error("the 3MF unpacks to more than {} MiB",
                    limits::asset_file_bytes / limits::mebibyte);
      content.append(buffer.data(), count);
    }
  }
  return parts;
}

/// A file may give any prefix to a namespace.
std::string_view local_name(std::string_view name) {
  return name.substr(name.rfind(':') + 1);
}

pugi::xml_node child_named(pugi::xml_node node, std::string_view name) {
  return node.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

pugi::xml_attribute attribute_named(pugi::xml_node node, std::string_view name) {
  return node.find_attribute(
      [&](pugi::xml_attribute each) { return local_name(each.name()) == name; });
}

glm::dmat4 transform_of(pugi::xml_node node) {
  glm::dmat4 matrix(1);
  if (node.attribute("transform").empty()) return matrix;
  std::istringstream numbers(node.attribute("transform").value());
  for (int i = 0; i < 12; ++i) numbers >> matrix[i / 3][i % 3];
  if (!numbers) throw Error("a transform in the 3MF is not twelve numbers");
  return matrix;
}

/// From #RRGGBB, which an alpha may follow.
glm::vec3 color_of(std::string_view text) {
  glm::vec3 color(0.8F);
  for (int i = 0; i < 3 && text.size() >= 7; ++i) {
    std::uint8_t level = 0;
    std::from_chars(&text[1 + 2 * i], &text[1 + 2 * i] + 2, level, 16);
    color[i] = scene::linear_of_srgb[level];
  }
  return color;
}

/// One .model file.
struct ModelPart {
  struct Resource {
    pugi::xml_node node;
    std::vector<pugi::xml_node> items;
  };

  pugi::xml_document xml;
  std::map<unsigned, Resource> resources;
};

class PackageReader {
 public:
  PackageReader(std::string_view bytes, SourceModel& source)
      : files_(unpack_package(bytes)), source_(source), maps_(source, {"", Folder::inside}) {}

  void read() {
    std::string root = "3d/3dmodel.model";
    pugi::xml_document links;
    links.load_string(files_["_rels/.rels"].c_str());
    for (const pugi::xml_node link : links.document_element()) {
      if (std::string_view(link.attribute("Type").value()).ends_with("/3dmodel"))
        root = part_key(link.attribute("Target").value());
    }
    const pugi::xml_node top = part(root).xml.document_element();
    const auto unit =
        std::ranges::find(scene::unit_names, top.attribute("unit").as_string("millimeter"));
    if (unit == scene::unit_names.end())
      throw Error("the 3MF has the unknown unit {}",
                  in_quotes(as_name(top.attribute("unit").value())));
    source_.model.unit = static_cast<scene::Unit>(unit - scene::unit_names.begin());
    for (const pugi::xml_node item : child_named(top, "build")) place(item, root, glm::dmat4(1), 0);
  }

 private:
  const std::string& file(const std::string& key) {
    if (!files_.contains(key)) throw Error("the 3MF lacks its part {}", as_name(key));
    return files_.at(key);
  }

  ModelPart& part(const std::string& key) {
    if (parts_.contains(key)) return parts_.at(key);
    const std::size_t size = file(key).size();
    ModelPart& made = parts_[key];
    if (const pugi::xml_parse_result parsed =
            made.xml.load_buffer_inplace(files_.at(key).data(), size);
        !parsed)
      throw Error("{} in the 3MF is damaged: {}", as_name(key), parsed.description());
    for (const pugi::xml_node node : child_named(made.xml.document_element(), "resources"))
      made.resources[node.attribute("id").as_uint()] = {node, {node.begin(), node.end()}};
    return made;
  }

  /// An item of the build, or a component.
  void place(pugi::xml_node reference, std::string key, const glm::dmat4& parent, int depth) {
    if (depth > limits::component_depth || ++placed_ > limits::placed_parts)
      throw Error("the 3MF's components nest deeper than {} or number more than {}",
                  limits::component_depth, limits::placed_parts);
    if (const pugi::xml_attribute path = attribute_named(reference, "path"))
      key = part_key(path.value());
    const ModelPart& home = part(key);
    const unsigned id = reference.attribute("objectid").as_uint();
    if (!home.resources.contains(id))
      throw Error("the 3MF places an object {} that it does not have", id);
    const pugi::xml_node object = home.resources.at(id).node;
    const glm::dmat4 matrix = parent * transform_of(reference);
    if (const pugi::xml_node mesh = child_named(object, "mesh"))
      add_mesh(home, object, mesh, matrix);
    for (const pugi::xml_node component : child_named(object, "components"))
      place(component, key, matrix, depth + 1);
  }

  void add_mesh(const ModelPart& home, pugi::xml_node object, pugi::xml_node mesh,
                const glm::dmat4& matrix) {
    if (!child_named(mesh, "beamlattice").empty()) source_.warn("its beam lattices are not read");
    std::vector<glm::dvec3> points;
    for (const pugi::xml_node vertex : child_named(mesh, "vertices")) {
      const auto number = [&](const char* axis) { return vertex.attribute(axis).as_double(NAN); };
      points.emplace_back(number("x"), number("y"), number("z"));
    }
    if ((points_ += points.size()) > 3 * limits::mesh_triangles)
      throw Error("more than {} vertices; use a coarser base mesh", 3 * limits::mesh_triangles);

    // By the element that gives their material, in the order of the file.
    std::map<std::ptrdiff_t, std::pair<pugi::xml_node, SourcePart>> parts;
    for (const pugi::xml_node triangle : child_named(mesh, "triangles")) {
      if (!attribute_named(triangle, "mmu_segmentation").empty() ||
          !triangle.attribute("paint_color").empty())
        source_.warn("colours that were painted in a slicer are not used");
      const auto index = [&](const char* key, unsigned usual) {
        return triangle.attribute(key).as_uint(usual);
      };
      const auto group = home.resources.find(index("pid", object.attribute("pid").as_uint(~0U)));
      const unsigned first = index("p1", object.attribute("pindex").as_uint());
      std::array<pugi::xml_node, 3> properties;
      for (int i = 0; const unsigned at : {first, index("p2", first), index("p3", first)})
        properties[i++] = group != home.resources.end() && at < group->second.items.size()
                              ? group->second.items[at]
                              : pugi::xml_node();

      // A few plain colours are materials, and more or blended ones belong to the vertices.
      const std::string_view kind = local_name(properties[0].name());
      const bool is_blended =
          kind == "color" && (group->second.items.size() >= limits::object_materials / 2 ||
                              properties[0] != properties[1] || properties[0] != properties[2]);
      const pugi::xml_node material =
          is_blended || kind == "tex2coord" ? properties[0].parent() : properties[0];
      auto& [node, part] = parts[material.offset_debug()];
      node = material;
      part.triangles.push_back(glm::uvec3(0, 1, 2) + static_cast<unsigned>(part.positions.size()));
      part.uv_sets.resize(1);
      for (int i = 0;
           const unsigned corner : {index("v1", ~0U), index("v2", ~0U), index("v3", ~0U)}) {
        const pugi::xml_node property = properties[i++];
        part.positions.push_back(corner < points.size() ? points[corner] : glm::dvec3(NAN));
        part.uv_sets[0].emplace_back(property.attribute("u").as_float(),
                                     property.attribute("v").as_float());
        if (is_blended) part.colors.push_back(color_of(property.attribute("color").value()));
      }
    }
    for (const auto& entry : parts) {
      const pugi::xml_node node = entry.second.first;
      source_.add(entry.second.second, matrix, static_cast<std::int64_t>(node.hash_value()),
                  [&] { return material_of(home, node); });
    }
  }

  SourceMaterial material_of(const ModelPart& home, pugi::xml_node node) {
    const std::string_view kind = local_name(node.name());
    SourceMaterial result{.factors = {.color = glm::vec3(1), .is_models_own = true}};
    if (kind == "base" || kind == "color") {
      result.factors.color =
          color_of(node.attribute(kind == "base" ? "displaycolor" : "color").value());
      if (kind == "base") result.factors.name = as_name(node.attribute("name").value());
    } else if (kind == "texture2dgroup") {
      const auto texture = home.resources.find(node.attribute("texid").as_uint());
      if (texture == home.resources.end()) throw Error("the 3MF lacks a texture that it names");
      const std::string path = texture->second.node.attribute("path").value();
      SourceMap& map = result.map(&scene::Material::color_map);
      map.image = maps_.get(path, {}, [&] { return decode_image(file(part_key(path))); });
      for (int i = 0; const char* key : {"tilestyleu", "tilestylev"}) {
        const std::string_view style = texture->second.node.attribute(key).as_string("wrap");
        map.placement.wraps[i++] = style == "wrap"     ? Wrap::repeat
                                   : style == "mirror" ? Wrap::mirror
                                                       : Wrap::clamp;
      }
      result.alpha_mode = AlphaMode::opaque;
    } else if (kind != "colorgroup") {
      if (!node.empty()) source_.warn("its mixed or layered materials are not used");
      return {};
    }
    return result;
  }

  std::map<std::string, std::string> files_;
  std::map<std::string, ModelPart> parts_;
  SourceModel& source_;
  ModelMaps maps_;
  std::size_t placed_ = 0;
  std::size_t points_ = 0;
};

}  // namespace

void read_3mf(std::string_view bytes, SourceModel& source) {
  source.colors_tint_maps = true;
  PackageReader(bytes, source).read();
}

}  // namespace burin::formats
