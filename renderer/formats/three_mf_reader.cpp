// By the 3MF core specification, and its materials and production extensions.
#include "renderer/formats/three_mf_reader.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <charconv>
#include <glm/glm.hpp>
#include <pugixml.hpp>
#include <set>
#include <sstream>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"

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
  PackageReader(std::string_view bytes, Model& model)
      : files_(unpack_package(bytes)), model_(model) {}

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
    model_.unit = static_cast<scene::Unit>(unit - scene::unit_names.begin());
    for (const pugi::xml_node item : child_named(top, "build")) place(item, root, glm::dmat4(1), 0);

    glm::dvec3 low(1e300);
    glm::dvec3 high(-1e300);
    for (const glm::dvec3 position : positions_)
      std::tie(low, high) = std::pair(glm::min(low, position), glm::max(high, position));
    model_.mesh.origin = scene::far_origin({(low + high) / 2.0, glm::distance(low, high) / 2});
    for (std::size_t i = 0; i < positions_.size(); ++i)
      model_.mesh.vertices[i].position = positions_[i] - model_.mesh.origin;
    if (!has_vertex_colors_) model_.colors.clear();
  }

  std::size_t left_out = 0;
  std::set<std::string> unused;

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
    if (!child_named(mesh, "beamlattice").empty()) unused.insert("beam lattices");
    std::vector<glm::dvec3> points;
    for (const pugi::xml_node vertex : child_named(mesh, "vertices")) {
      const auto number = [&](const char* axis) { return vertex.attribute(axis).as_double(NAN); };
      points.emplace_back(matrix * glm::dvec4(number("x"), number("y"), number("z"), 1));
    }
    if ((points_ += points.size()) > 3 * limits::mesh_triangles)
      throw Error("more than {} vertices; use a coarser base mesh", 3 * limits::mesh_triangles);
    const bool is_mirrored = glm::determinant(glm::dmat3(matrix)) < 0;
    for (const pugi::xml_node triangle : child_named(mesh, "triangles")) {
      if (model_.mesh.triangles.size() + left_out == limits::mesh_triangles)
        throw Error("more than {} triangles; use a coarser base mesh", limits::mesh_triangles);
      const auto index = [&](const char* key, unsigned usual) {
        return triangle.attribute(key).as_uint(usual);
      };
      const std::array corners{index("v1", ~0U), index("v2", ~0U), index("v3", ~0U)};
      if (!std::ranges::all_of(corners, [&](unsigned at) {
            return at < points.size() && glm::length(points[at]) < 1e30;
          })) {
        ++left_out;
        continue;
      }
      if (!attribute_named(triangle, "mmu_segmentation").empty() ||
          !triangle.attribute("paint_color").empty())
        unused.insert("colours that were painted in a slicer");
      const auto first = static_cast<unsigned>(positions_.size());
      model_.mesh.triangles.push_back(first +
                                      (is_mirrored ? glm::uvec3(0, 2, 1) : glm::uvec3(0, 1, 2)));
      for (const unsigned corner : corners) positions_.push_back(points[corner]);
      model_.mesh.vertices.resize(positions_.size());
      model_.colors.resize(positions_.size(), glm::vec3(1));
      const unsigned property = index("p1", object.attribute("pindex").as_uint());
      const auto group = home.resources.find(index("pid", object.attribute("pid").as_uint(~0U)));
      model_.mesh.slots.push_back(
          group == home.resources.end()
              ? slot_for({}, [] { return scene::Material{}; })
              : apply(home, group->second,
                      {property, index("p2", property), index("p3", property)}));
    }
  }

  /// Gives the newest triangle its properties, and returns its slot.
  std::uint8_t apply(const ModelPart& home, const ModelPart::Resource& group,
                     std::array<unsigned, 3> indices) {
    const auto item = [&](int i) {
      return indices[i] < group.items.size() ? group.items[indices[i]] : pugi::xml_node();
    };
    const std::size_t first = positions_.size() - 3;
    const std::string_view kind = local_name(group.node.name());
    if (kind == "basematerials") {
      return slot_for(item(0), [&] {
        return scene::Material{.color = color_of(item(0).attribute("displaycolor").value()),
                               .is_models_own = true,
                               .name = as_name(item(0).attribute("name").value())};
      });
    }
    if (kind == "texture2dgroup") {
      for (int i = 0; i < 3; ++i) {
        const glm::vec2 uv(item(i).attribute("u").as_float(), item(i).attribute("v").as_float());
        if (std::isfinite(uv.x + uv.y)) model_.mesh.vertices[first + i].uv = uv;
      }
      const auto texture = home.resources.find(group.node.attribute("texid").as_uint());
      if (texture == home.resources.end()) throw Error("the 3MF lacks a texture that it names");
      return slot_for(texture->second.node, [&] {
        const Raster raster =
            decode_image(file(part_key(texture->second.node.attribute("path").value())));
        return scene::Material{
            .color = glm::vec3(1),
            .color_map = std::make_shared<scene::ColorImage>(to_color_map(raster)),
            .is_models_own = true};
      });
    }
    if (kind != "colorgroup") {
      unused.insert("mixed or layered materials");
      return slot_for({}, [] { return scene::Material{}; });
    }
    // A few plain colours are materials, and more or blended ones belong to the vertices.
    const bool is_plain = group.items.size() < limits::object_materials / 2 &&
                          indices[0] == indices[1] && indices[0] == indices[2];
    for (int i = 0; i < 3 && !is_plain; ++i)
      model_.colors[first + i] = color_of(item(i).attribute("color").value());
    has_vertex_colors_ |= !is_plain;
    return slot_for(is_plain ? item(0) : group.node, [&] {
      return scene::Material{
          .color = is_plain ? color_of(item(0).attribute("color").value()) : glm::vec3(1),
          .is_models_own = true};
    });
  }

  template <typename Make>
  std::uint8_t slot_for(pugi::xml_node source, const Make& make) {
    if (slots_.contains(source)) return slots_.at(source);
    if (slots_.size() == limits::object_materials) {
      unused.insert(fmt::format("materials beyond the first {}", limits::object_materials));
      return 0;
    }
    model_.materials.push_back(make());
    return slots_[source] = model_.materials.size() - 1;
  }

  std::map<std::string, std::string> files_;
  std::map<std::string, ModelPart> parts_;
  Model& model_;
  std::vector<glm::dvec3> positions_;
  std::map<pugi::xml_node, std::uint8_t> slots_;
  std::size_t placed_ = 0;
  std::size_t points_ = 0;
  bool has_vertex_colors_ = false;
};

}  // namespace

std::size_t read_3mf(std::string_view bytes, const std::string& name, Model& model,
                     Warnings& warnings) {
  PackageReader reader(bytes, model);
  reader.read();
  for (const std::string& feature : reader.unused)
    warnings.push_back(fmt::format("{}: its {} are not used", name, feature));
  return reader.left_out;
}

}  // namespace burin::formats
