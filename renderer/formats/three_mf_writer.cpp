// 3MF, by its core specification, with textures by its materials extension. Each part is an object
// of the build, and the unit is always the millimetre.
#include <algorithm>

#include "renderer/formats/buffered_writer.hpp"
#include "renderer/formats/mesh_writers.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/formats/zip_writer.hpp"
#include "renderer/geometry/bake.hpp"

namespace burin::formats {
namespace {

constexpr std::string_view xml_head = R"(<?xml version="1.0" encoding="UTF-8"?>)";
constexpr std::string_view package_schemas = "http://schemas.openxmlformats.org/package/2006";
constexpr std::string_view model_schemas = "http://schemas.microsoft.com/3dmanufacturing";
constexpr const char* model_path = "3D/3dmodel.model";

/// For an attribute's value.
std::string xml_escaped(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("<>&\"'").find(letter) != std::string_view::npos) {
      result += fmt::format("&#{};", int{letter});
    } else {
      result += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return result;
}

std::string relationships(const std::vector<std::string>& targets, std::string_view type) {
  std::string xml =
      fmt::format(R"({}<Relationships xmlns="{}/relationships">)", xml_head, package_schemas);
  for (int id = 0; const std::string& target : targets)
    xml += fmt::format(R"(<Relationship Id="rel{}" Target="/{}" Type="{}/2013/01/{}"/>)", id++,
                       target, model_schemas, type);
  return xml + "</Relationships>";
}

bool is_textured(const scene::Object& object) {
  return object.overlays[scene::overlay::cover] || object.material.color_map ||
         std::ranges::any_of(object.more_materials,
                             [](const scene::Material& each) { return each.color_map != nullptr; });
}

std::string texture_path(std::size_t part) {
  return fmt::format("3D/Textures/color{}.png", part + 1);
}

/// The ids of a part's resources.
struct ResourceIds {
  explicit ResourceIds(std::size_t part)
      : object(3 * part + 1), properties(object + 1), texture(object + 2) {}
  std::size_t object;
  std::size_t properties;
  std::size_t texture;
};

void write_properties(const MeshPart& part, std::size_t index, BufferedWriter& xml) {
  const scene::Object& object = *part.object;
  const ResourceIds ids(index);
  if (is_textured(object)) {
    const glm::vec2 udims = object.displacement ? object.displacement->udims : glm::ivec2(1);
    xml.text(R"(<m:texture2d id="{}" path="/{}" contenttype="image/png"/>)", ids.texture,
             texture_path(index));
    xml.text("<m:texture2dgroup id=\"{}\" texid=\"{}\">\n", ids.properties, ids.texture);
    part.mesh.for_each_vertex([&](const scene::Vertex& vertex, bool /*is_new_position*/) {
      xml.text("<m:tex2coord u=\"{}\" v=\"{}\"/>\n", vertex.uv.x / udims.x, vertex.uv.y / udims.y);
    });
    return xml.text("</m:texture2dgroup>\n");
  }
  xml.text("<basematerials id=\"{}\">\n", ids.properties);
  for (int slot = 0; slot < object.slot_count(); ++slot) {
    const scene::Material& material = object.material_at(slot);
    const glm::ivec4 color = scene::to_srgb(material.color);
    xml.text("<base name=\"{}\" displaycolor=\"#{:02X}{:02X}{:02X}\"/>\n",
             xml_escaped(material.name.empty() ? object.name : material.name), color.r, color.g,
             color.b);
  }
  xml.text("</basematerials>\n");
}

void write_object(const MeshPart& part, std::size_t index, double millimeters,
                  BufferedWriter& xml) {
  const tessellation::StreamedMesh& mesh = part.mesh;
  const ResourceIds ids(index);
  xml.text(
      "<object id=\"{}\" type=\"model\" name=\"{}\" pid=\"{}\" pindex=\"0\"><mesh><vertices>\n",
      ids.object, xml_escaped(part.object->name), ids.properties);
  mesh.for_each_vertex([&](const scene::Vertex& vertex, bool is_new_position) {
    const glm::vec3 at = millimeters * glm::dvec3(vertex.position);
    if (is_new_position) xml.text("<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n", at.x, at.y, at.z);
  });
  xml.text("</vertices><triangles>\n");
  const bool has_texture = is_textured(*part.object);
  mesh.for_each_chunk([&](const tessellation::Chunk& chunk) {
    for (const glm::uvec3& triangle : chunk.triangles) {
      xml.text(R"(<triangle v1="{}" v2="{}" v3="{}")", mesh.position_number(triangle.x),
               mesh.position_number(triangle.y), mesh.position_number(triangle.z));
      if (has_texture) {
        xml.text(R"( pid="{}" p1="{}" p2="{}" p3="{}")", ids.properties, triangle.x, triangle.y,
                 triangle.z);
      } else if (chunk.slot > 0) {
        xml.text(R"( pid="{}" p1="{}")", ids.properties, chunk.slot);
      }
      xml.text("/>\n");
    }
  });
  xml.text("</triangles></mesh></object>\n");
}

void write_model(std::span<const MeshPart> parts, BufferedWriter& xml) {
  // The scene has one unit, which is that of the first object that names one.
  double millimeters = 1;
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    if (const auto unit = part->object->unit)
      millimeters = scene::unit_millimeters[static_cast<int>(*unit)];
  }
  xml.text(
      "{0}\n<model unit=\"millimeter\" xml:lang=\"en-US\" xmlns=\"{1}/core/2015/02\" "
      "xmlns:m=\"{1}/material/2015/02\">\n<metadata "
      "name=\"Application\">Burin</metadata>\n<resources>\n",
      xml_head, model_schemas);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    write_properties(parts[i], i, xml);
    write_object(parts[i], i, millimeters, xml);
  }
  xml.text("</resources>\n<build>\n");
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const glm::dvec3 origin = millimeters * parts[i].mesh.origin;
    xml.text("<item objectid=\"{}\" transform=\"1 0 0 0 1 0 0 0 1 {} {} {}\"/>\n",
             ResourceIds(i).object, origin.x, origin.y, origin.z);
  }
  xml.text("</build>\n</model>\n");
  xml.flush();
}

}  // namespace

void write_3mf(std::span<const MeshPart> parts, std::ostream& out) {
  ZipWriter zip(out);
  zip.add(
      "[Content_Types].xml",
      fmt::format(
          R"({}<Types xmlns="{}/content-types">)"
          R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
          R"(<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>)"
          R"(<Default Extension="png" ContentType="image/png"/></Types>)",
          xml_head, package_schemas));
  zip.add("_rels/.rels", relationships({model_path}, "3dmodel"));
  std::vector<std::string> textures;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (is_textured(*parts[i].object))
      zip.add(textures.emplace_back(texture_path(i)),
              encode_picture(geometry::bake_colors(*parts[i].object), PictureFormat::png, false));
  }
  if (!textures.empty())
    zip.add("3D/_rels/3dmodel.model.rels", relationships(textures, "3dtexture"));
  zip.begin(model_path);
  BufferedWriter xml([&](std::string_view bytes) { zip.write(bytes); });
  write_model(parts, xml);
  zip.finish();
}

}  // namespace burin::formats
