#include "renderer/formats/source_model.hpp"

#include <glm/glm.hpp>

#include "renderer/formats/resolve_materials.hpp"

namespace burin::formats {
namespace {

template <typename Vector>
bool is_finite(Vector value) {
  return glm::all(glm::lessThan(glm::abs(value), Vector(1e37F)));
}

/// Zero in place of what is missing or no number.
template <typename Value>
Value sound_value(const std::vector<Value>& values, std::size_t index) {
  return index < values.size() && is_finite(values[index]) ? values[index] : Value(0);
}

glm::dvec3 find_origin(const std::vector<glm::dvec3>& positions) {
  glm::dvec3 low(1e300);
  glm::dvec3 high(-1e300);
  for (const glm::dvec3 position : positions) {
    if (!is_finite(position)) continue;
    low = glm::min(low, position);
    high = glm::max(high, position);
  }
  return scene::far_origin({(low + high) / 2.0, glm::distance(low, high) / 2});
}

/// A part without UVs has them all at one point, as have such faces in an OBJ's part.
void inspect_uvs(Model& model) {
  double with = 0;
  double without = 0;
  for (const glm::uvec3& triangle : model.mesh.triangles) {
    const auto vertex = [&](int i) { return model.mesh.vertices[triangle[i]]; };
    const double area =
        glm::length(glm::cross(glm::dvec3(vertex(1).position - vertex(0).position),
                               glm::dvec3(vertex(2).position - vertex(0).position)));
    (vertex(0).uv == vertex(1).uv && vertex(0).uv == vertex(2).uv ? without : with) += area;
  }
  model.has_some_uvs = with > 0;
  model.mesh.has_uvs = with > 1000 * without;
}

}  // namespace

void SourceModel::warn(const std::string& text) {
  const std::string warning = fmt::format("{}: {}", name_, text);
  if (warnings_.size() < limits::warnings && std::ranges::count(warnings_, warning) == 0)
    warnings_.push_back(warning);
}

void SourceModel::add(const SourcePart& part, const glm::dmat4& matrix, std::int64_t material,
                      const std::function<SourceMaterial()>& make_material) {
  scene::Mesh& mesh = model.mesh;
  const auto first = static_cast<unsigned>(positions_.size());
  if (mesh.triangles.size() + left_out + part.triangles.size() > limits::mesh_triangles ||
      first + part.positions.size() > 3 * limits::mesh_triangles)
    throw Error("more than {} triangles; use a coarser base mesh", limits::mesh_triangles);

  const glm::dmat3 normal_matrix = glm::transpose(glm::inverse(glm::dmat3(matrix)));
  later_uv_sets_.resize(std::max(later_uv_sets_.size() + 1, part.uv_sets.size()) - 1);
  for (std::vector<glm::vec2>& set : later_uv_sets_) set.resize(first);
  if (!part.colors.empty()) model.colors.resize(first, glm::vec3(1));
  for (std::size_t i = 0; i < part.positions.size(); ++i) {
    positions_.emplace_back(matrix * glm::dvec4(part.positions[i], 1));
    const glm::vec3 normal =
        glm::normalize(normal_matrix * glm::dvec3(sound_value(part.normals, i)));
    mesh.vertices.push_back(
        {.normal = is_finite(normal) ? normal : glm::vec3(0),
         .uv = part.uv_sets.empty() ? glm::vec2(0) : sound_value(part.uv_sets[0], i)});
    for (std::size_t set = 1; set < part.uv_sets.size(); ++set)
      later_uv_sets_[set - 1].push_back(sound_value(part.uv_sets[set], i));
    if (!part.colors.empty())
      model.colors.push_back(glm::clamp(sound_value(part.colors, i), 0.0F, 1.0F));
  }

  const bool is_mirrored = glm::determinant(glm::dmat3(matrix)) < 0;
  const auto is_sound = [&](unsigned vertex) {
    return vertex < part.positions.size() && is_finite(positions_[first + vertex]);
  };
  const auto add_polygon = [&](std::span<const std::uint32_t> corners) {
    if (!options_.keeps_polygons || !std::ranges::all_of(corners, is_sound)) return;
    model.polygons.sizes.push_back(corners.size());
    for (std::size_t i = 0; i < corners.size(); ++i)
      model.polygons.corners.push_back(first + corners[is_mirrored ? corners.size() - 1 - i : i]);
  };
  for (const glm::uvec3& corners : part.triangles) {
    if (part.polygon_sizes.empty()) add_polygon({&corners.x, 3});
    if (is_sound(corners.x) && is_sound(corners.y) && is_sound(corners.z)) {
      mesh.triangles.push_back(
          first + (is_mirrored ? glm::uvec3(corners.x, corners.z, corners.y) : corners));
    } else {
      ++left_out;
    }
  }
  for (const std::uint32_t* corners = part.polygon_corners.data();
       const std::uint32_t size : part.polygon_sizes)
    add_polygon({std::exchange(corners, corners + size), size});

  if (!options_.with_materials || mesh.slots.size() == mesh.triangles.size()) return;
  const bool has_room = materials_.size() < limits::object_materials;
  const auto [slot, is_new] = slots_.try_emplace(material, has_room ? materials_.size() : 0);
  if (is_new && has_room) materials_.push_back(make_material());
  if (is_new && !has_room)
    warn(
        fmt::format("materials beyond the first {} look like the first", limits::object_materials));
  mesh.slots.resize(mesh.triangles.size(), slot->second);
  model.polygons.slots.resize(model.polygons.sizes.size(), slot->second);
}

Model SourceModel::finish() && {
  scene::Mesh& mesh = model.mesh;
  if (mesh.triangles.empty())
    throw Error("no triangles: it has only points or lines, or is cut off");
  if (left_out > 0)
    warn(fmt::format("dropped {} points, lines or faces with broken corners", left_out));
  const glm::dvec3 origin = find_origin(positions_);
  for (std::size_t i = 0; i < positions_.size(); ++i)
    mesh.vertices[i].position = is_finite(positions_[i]) ? positions_[i] - origin : glm::dvec3(0);
  positions_ = {};
  mesh.origin += origin;
  inspect_uvs(model);

  for (std::vector<glm::vec2>& set : later_uv_sets_) set.resize(mesh.vertices.size());
  if (!model.colors.empty()) model.colors.resize(mesh.vertices.size(), glm::vec3(1));
  if (std::ranges::count(model.colors, glm::vec3(1)) == std::ssize(model.colors))
    model.colors.clear();
  if (options_.with_materials)
    resolve_materials(*this, std::move(materials_), later_uv_sets_, warnings_);
  if (model.materials.size() < 2) mesh.slots.clear();
  if (options_.keeps_polygons) {
    model.polygons.slots.resize(mesh.slots.empty() ? 0 : model.polygons.sizes.size());
    model.polygons.vertices = mesh.vertices;
    model.polygons.has_uvs = mesh.has_uvs;
  }
  return std::move(model);
}

}  // namespace burin::formats
