#include "renderer/geometry/prisms.hpp"

#include <algorithm>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "base/limits.hpp"
#include "renderer/geometry/creases.hpp"

namespace burin::geometry {
namespace {

/// The longest edge of a prism in the map. Shorter means more boxes to walk, longer more steps.
constexpr double edge_texels = 96;
/// Prisms are also cut until their rulings are within 66 degrees, but at most this often. Finer
/// cuts cost more than they save: a ray through tall relief then passes many thin prisms.
constexpr double ruling_cosine = 0.4;
constexpr int ruling_cuts = 4;
/// The paper's offset is infinite for a normal that lies in its face.
constexpr double least_paper_cosine = 0.1;
/// A prism needs some thickness, even on a crease.
constexpr double least_fade = 1e-4;

/// Rulings and normals are interpolated without normalising, so that cutting changes nothing.
struct Corner {
  glm::dvec3 position;  ///< Render space, as is the normal.
  glm::dvec3 normal;
  glm::dvec3 ruling;  ///< Object space, as is the same times its fade.
  glm::dvec3 faded;
  glm::dvec2 uv;
  glm::dvec2 far_uv;  ///< On a seam; otherwise the same as uv.
  glm::dvec2 material_uv;
  double lift = 0;  ///< See layout::PrismShading.
};

Corner midpoint(const Corner& a, const Corner& b) {
  const double sag = glm::dot(a.normal - b.normal, a.position - b.position) / 4;
  return {(a.position + b.position) / 2.0,
          (a.normal + b.normal) / 2.0,
          (a.ruling + b.ruling) / 2.0,
          (a.faded + b.faded) / 2.0,
          (a.uv + b.uv) / 2.0,
          (a.far_uv + b.far_uv) / 2.0,
          (a.material_uv + b.material_uv) / 2.0,
          (a.lift + b.lift) / 2 + sag};
}

class PrismBuilder {
 public:
  PrismBuilder(const scene::Object& object, const BaseMesh& mesh, const Placement& placement,
               Method method, PrismSet& set)
      : object_(object),
        placement_(placement),
        mesh_(mesh),
        set_(set),
        method_(method),
        matrix_(placement.object_to_render),
        normal_matrix_(glm::transpose(glm::inverse(glm::dmat3(matrix_)))),
        mirrored_(glm::determinant(glm::dmat3(matrix_)) < 0),
        displaced_(object.displacement.has_value()),
        map_size_(displaced_ ? glm::dvec2(object.displacement->map.width(),
                                          object.displacement->map.height())
                             : glm::dvec2(1)),
        map_(map_address(placement.first_tile, static_cast<int>(map_size_.x),
                         static_cast<int>(map_size_.y))) {}

  /// Roughly the texels that finding every height bound will read.
  double covered_texels() const {
    double total = 0;
    for (const Face& face : mesh_.faces) {
      const glm::dvec2 a = glm::dvec2(face.uvs[1] - face.uvs[0]) * map_size_;
      const glm::dvec2 b = glm::dvec2(face.uvs[2] - face.uvs[0]) * map_size_;
      total +=
          std::abs(a.x * b.y - a.y * b.x) / 2 + edge_texels * (glm::length(a) + glm::length(b)) / 8;
    }
    return total;
  }

  /// Adds every prism. Returns false, with none added, if `max_edge` texels would make too many.
  bool build(double max_edge) {
    const std::size_t first = set_.prisms.size();
    max_edge_ = max_edge;
    end_ = first + mesh_.faces.size() + mesh_.seams.size() + limits::split_prisms;
    for (const Face& face : mesh_.faces) add_face(face);
    for (std::size_t i = 0; displaced_ && i < mesh_.seams.size(); ++i) add_seam(mesh_.seams[i]);
    if (set_.prisms.size() <= end_) return true;
    set_.prisms.resize(first);
    set_.shading.resize(first);
    return false;
  }

 private:
  std::uint32_t tag_for(int slot) const {
    return placement_.object_index << layout::PRISM_OBJECT_SHIFT |
           (placement_.first_material + slot) << layout::PRISM_MATERIAL_SHIFT |
           (object_.has_holes(slot) ? layout::PRISM_CUTOUT : 0);
  }

  Corner corner(std::uint32_t vertex, glm::dvec3 normal, glm::dvec3 ruling, glm::vec2 uv,
                glm::vec2 far_uv, glm::vec2 material_uv) const {
    return {matrix_ * glm::dvec4(mesh_.positions[vertex], 1),
            glm::normalize(normal_matrix_ * normal),
            ruling,
            ruling * std::max<double>(mesh_.fade(vertex), least_fade),
            uv,
            far_uv,
            material_uv};
  }

  /// A mesh with this many faces needs no cuts for its normals, and may have no room for them.
  int cuts_for_rulings() const {
    return (mesh_.faces.size() + mesh_.seams.size()) << ruling_cuts < limits::split_prisms
               ? ruling_cuts
               : 0;
  }

  void add_face(const Face& face) {
    const auto position = [&](int i) { return glm::dvec3(mesh_.positions[face.vertices[i]]); };
    const glm::dvec3 area = glm::cross(position(1) - position(0), position(2) - position(0));
    std::array<Corner, 3> corners;
    bool smooth = true;
    for (int i = 0; i < 3; ++i) {
      glm::dvec3 ruling = mesh_.ruling(face, i);
      smooth = smooth && glm::dot(glm::dvec3(face.shading_normals[i]), ruling) > 0.99 &&
               mesh_.fade(face.vertices[i]) == 1;
      if (method_ == Method::paper && glm::length(area) > 0)
        ruling /= std::max(glm::dot(ruling, glm::normalize(area)), least_paper_cosine);
      corners[i] = corner(face.vertices[i], face.shading_normals[i], ruling, face.uvs[i],
                          face.uvs[i], face.material_uvs[i]);
    }
    if (mirrored_) std::swap(corners[1], corners[2]);
    const std::uint32_t kind = displaced_ ? layout::PRISM_DISPLACED : layout::PRISM_FLAT;
    cut(corners, tag_for(face.slot) | kind | (smooth ? layout::PRISM_SMOOTH : 0),
        cuts_for_rulings());
  }

  void add_seam(const Seam& seam) {
    std::array<Corner, 2> ends;
    for (int i = 0; i < 2; ++i) {
      ends[mirrored_ ? 1 - i : i] = corner(seam.vertices[i], seam.rulings[i], seam.rulings[i],
                                           seam.near_uvs[i], seam.far_uvs[i], seam.material_uvs[i]);
    }
    cut(ends, tag_for(seam.slot) | layout::PRISM_SEAM, cuts_for_rulings());
  }

  /// Halves the worst edge of a triangle, or a seam, for as long as there is a bad one.
  template <std::size_t Count>
  void cut(const std::array<Corner, Count>& corners, std::uint32_t flags, int cuts_left) {
    if (set_.prisms.size() > end_) return;
    std::array<double, Count> texels{};
    std::array<double, Count> cosines{};
    for (std::size_t i = 0; i < Count; ++i) {
      const Corner& a = corners[i];
      const Corner& b = corners[(i + 1) % Count];
      texels[i] = std::max(glm::length((a.uv - b.uv) * map_size_),
                           glm::length((a.far_uv - b.far_uv) * map_size_));
      cosines[i] = glm::dot(a.ruling, b.ruling) /
                   std::max(glm::length(a.ruling) * glm::length(b.ruling), 1e-12);
    }
    const auto longest = std::ranges::max_element(texels);
    const auto widest = std::ranges::min_element(cosines);
    const bool too_long = *longest > max_edge_;
    if (!displaced_ || (!too_long && (*widest >= ruling_cosine || cuts_left == 0))) {
      emit(corners, flags);
      return;
    }
    const std::size_t from = too_long ? longest - texels.begin() : widest - cosines.begin();
    const Corner middle = midpoint(corners[from], corners[(from + 1) % Count]);
    for (const std::size_t replaced : {from, (from + 1) % Count}) {
      std::array<Corner, Count> half = corners;
      half[replaced] = middle;
      cut(half, flags, std::max(cuts_left - 1, 0));
    }
  }

  template <std::size_t Count>
  void emit(const std::array<Corner, Count>& corners, std::uint32_t flags) {
    layout::Prism prism{
        .corners = glm::mat3(0), .rulings = glm::mat3(0), .tag = flags, .map = map_};
    layout::PrismShading shading{};
    // Whole repeats are taken out of the texel coordinates, to keep their precision.
    const glm::dvec2 repeat = glm::floor(corners[0].uv);
    const glm::dvec2 far_repeat = glm::floor(corners[0].far_uv);
    for (int i = 0; i < static_cast<int>(Count); ++i) {
      const Corner& corner = corners[i];
      prism.corners[i] = corner.position;
      const glm::vec2 texel = (corner.uv - repeat) * map_size_ - 0.5;
      prism.texel_x[i] = texel.x;
      prism.texel_y[i] = texel.y;
      if (displaced_) {
        prism.rulings[i] = glm::dmat3(matrix_) * corner.faded;
        if (corner.faded != corner.ruling) {
          const glm::dvec3 full = glm::dmat3(matrix_) * corner.ruling;
          shading.u.w = static_cast<float>(glm::dot(full, full));
        }
        prism.gram_diagonal[i] = static_cast<float>(glm::dot(corner.ruling, corner.ruling));
        if (Count == 3 || i == 0) {
          prism.gram_cross[i] =
              static_cast<float>(2 * glm::dot(corner.ruling, corners[(i + 1) % Count].ruling));
        }
      }
      if (Count == 2) {
        const glm::vec2 far_texel = (corner.far_uv - far_repeat) * map_size_ - 0.5;
        prism.corners[2][i] = far_texel.x;
        prism.rulings[2][i] = far_texel.y;
      }
      shading.normals[i] = glm::vec4(corner.normal, corner.lift);
      shading.u[i] = static_cast<float>(corner.material_uv.x);
      shading.v[i] = static_cast<float>(corner.material_uv.y);
    }
    set_.prisms.push_back(prism);
    set_.shading.push_back(shading);
  }

  const scene::Object& object_;
  const Placement& placement_;
  const BaseMesh& mesh_;
  PrismSet& set_;
  Method method_;
  glm::dmat4 matrix_;
  glm::dmat3 normal_matrix_;
  bool mirrored_;
  bool displaced_;
  glm::dvec2 map_size_;
  layout::MapAddress map_;
  double max_edge_ = 0;
  std::size_t end_ = 0;
};

}  // namespace

void append_prisms(const scene::Object& object, const Placement& placement, Method method,
                   PrismSet& set, Warnings& warnings) {
  BaseMesh mesh =
      condition(*object.mesh, object.displacement ? object.displacement->udims : glm::ivec2(1));
  if (mesh.faces.empty()) throw Error("{}: none of its triangles has an area", object.name);
  if (mesh.collapsed_faces > 0) {
    warnings.push_back(
        fmt::format("{}: dropped {} triangles without area", object.name, mesh.collapsed_faces));
  }
  if (object.displacement) add_crease_bands(mesh);
  PrismBuilder builder(object, mesh, placement, method, set);
  if (object.displacement && !(builder.covered_texels() <= limits::covered_texels)) {
    throw Error(
        "{}: its UVs cover {:.3g} pixels of the map, counting repeats; the limit is {:.3g}, so use "
        "a "
        "smaller map or fewer repeats",
        object.name, builder.covered_texels(), limits::covered_texels);
  }
  // This ends: with finite UVs some length needs no cut, and the cuts for rulings always fit.
  for (double max_edge = edge_texels; !builder.build(max_edge);) max_edge *= 2;
  if (set.prisms.size() > limits::scene_prisms) {
    throw Error("{}: the scene needs more than {} prisms; use coarser meshes or fewer objects",
                object.name, limits::scene_prisms);
  }
}

}  // namespace burin::geometry
