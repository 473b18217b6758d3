#include "renderer/tessellation/tessellate.hpp"

#include <atomic>
#include <glm/ext/matrix_transform.hpp>
#include <mutex>
#include <utility>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "renderer/tessellation/patch_mesh.hpp"

namespace burin::tessellation {
namespace {

/// Tolerances in radii of the subject. Below the least, floats could not tell points apart.
constexpr double least_tolerance = 1e-5;
constexpr double first_tolerance = 1e-2;
constexpr double greatest_tolerance = 1e3;
/// The shares of a count of triangles between which it is met. Estimates aim at the middle, so that
/// the first whole count is mostly the last.
constexpr glm::dvec2 estimated_shares{0.955, 0.975};
constexpr glm::dvec2 spent_shares{0.92, 1};
constexpr int search_steps = 12;
/// The search first looks at only some of an object's patches with relief, but at least this many.
constexpr std::size_t sampled_patches = 96;
constexpr std::size_t most_sample_spacing = 11;
/// Patches are kept from counting to writing up to this many triangles, and made anew beyond.
constexpr std::size_t kept_triangles = 6'000'000;
constexpr std::size_t batch_triangles = 200'000;

/// One object's triangles for one tolerance.
class ObjectMesh {
 public:
  /// With `spacing` above 1, it only estimates their count from every so many patches. It gives up
  /// counting beyond `most`. Each patch that it keeps is taken from `room`.
  ObjectMesh(std::shared_ptr<const Patches> patches, float tolerance, std::size_t spacing,
             std::size_t most, std::atomic<std::int64_t>& room)
      : patches_(std::move(patches)),
        tolerance_(tolerance),
        borders_(*patches_, tolerance, spacing == 1),
        counts_(patches_->size()),
        kept_(patches_->size()) {
    std::atomic<std::size_t> total = 0;
    std::mutex mutex;
    error_ = borders_.error;
    parallel_for(patches_->size(), 1, [&](std::size_t patch) {
      const std::size_t weight = patches_->has_relief(patch) ? spacing : 1;
      // The hash keeps the sample from following the mesh's own pattern.
      if (total > most || (patch * 2654435761U >> 8U) % weight != 0) return;
      PatchMesh mesh = refine_patch(*patches_, borders_, patch, tolerance);
      counts_[patch] = {mesh.own_places.size(), mesh.triangles.size()};
      total += weight * mesh.triangles.size();
      const std::lock_guard lock(mutex);
      error_ = std::max(error_, mesh.error);
      bounds_.add(mesh.bounds);
      if (spacing == 1 && mesh.triangles.size() > 1 && (room -= std::ssize(mesh.triangles)) >= 0)
        kept_[patch] = std::make_unique<PatchMesh>(std::move(mesh));
    });
    triangles_ = total;
    for (const Chunk& wall : borders_.walls) triangles_ += wall.triangles.size();
  }

  std::size_t triangles() const { return triangles_; }
  float error() const { return error_; }

  static StreamedMesh stream(const std::shared_ptr<ObjectMesh>& self, glm::dvec3 origin) {
    StreamedMesh mesh{.shared = self->borders_.vertices,
                      .vertex_count = self->borders_.vertices.size(),
                      .triangle_count = self->triangles_,
                      .bounds = self->bounds_,
                      .origin = origin,
                      .for_each_chunk = [self](const auto& visit) { self->for_each_chunk(visit); }};
    mesh.number_positions(std::exchange(self->borders_.position_keys, {}));
    for (const scene::Vertex& vertex : mesh.shared) mesh.bounds.add(vertex.position);
    for (const glm::uvec2 count : self->counts_) mesh.vertex_count += count.x;
    return mesh;
  }

 private:
  void face_outwards(Chunk& chunk) const {
    if (!patches_->is_mirrored()) return;
    for (glm::uvec3& triangle : chunk.triangles) std::swap(triangle.y, triangle.z);
  }

  void fill_chunk(std::size_t patch, Chunk& chunk) const {
    PatchMesh mesh =
        kept_[patch] ? *kept_[patch] : refine_patch(*patches_, borders_, patch, tolerance_);
    const PatchSurface surface = patches_->surface(patch);
    for (const glm::ivec2 place : mesh.own_places)
      chunk.vertices.push_back(
          patches_->vertex(patch, weights_of(place), surface.placed(weights_of(place))));
    const std::vector<Borders::Point> border = borders_.around(patch);
    chunk.triangles = std::move(mesh.triangles);
    for (glm::uvec3& triangle : chunk.triangles) {
      for (int i = 0; i < 3; ++i)
        triangle[i] = triangle[i] < border.size()
                          ? border[triangle[i]].vertex
                          : chunk.first_vertex + triangle[i] - border.size();
    }
    face_outwards(chunk);
  }

  void for_each_chunk(const std::function<void(const Chunk&)>& visit) const {
    std::uint32_t next_vertex = borders_.vertices.size();
    for (std::size_t first = 0; first < counts_.size();) {
      std::vector<Chunk> batch;
      for (std::size_t patch = first, size = 0; patch < counts_.size() && size < batch_triangles;
           ++patch) {
        batch.push_back({.first_vertex = next_vertex, .slot = patches_->slot(patch)});
        next_vertex += counts_[patch].x;
        size += counts_[patch].y;
      }
      parallel_for(batch.size(), 1, [&](std::size_t i) { fill_chunk(first + i, batch[i]); });
      for (const Chunk& chunk : batch) visit(chunk);
      first += batch.size();
    }
    for (Chunk wall : borders_.walls) {
      face_outwards(wall);
      visit(wall);
    }
  }

  std::shared_ptr<const Patches> patches_;
  float tolerance_;
  Borders borders_;
  std::vector<glm::uvec2> counts_;  ///< For each patch, its own points and its triangles.
  std::vector<std::unique_ptr<PatchMesh>> kept_;
  std::size_t triangles_ = 0;
  geometry::Box bounds_;
  float error_ = 0;
};

class Tessellator {
 public:
  Tessellator(std::span<const scene::Object> objects, const Goal& goal, const glm::dmat4& turn)
      : objects_(objects) {
    const bool is_any_displaced = std::ranges::any_of(
        objects, [](const scene::Object& object) { return object.displacement.has_value(); });
    for (const scene::Object& object : objects) {
      const scene::Sphere sphere = scene::bounding_sphere(object);
      origins_.emplace_back(turn * glm::dvec4(scene::far_origin(sphere), 1));
      const std::size_t share =
          (goal.tolerance ? limits::exported_triangles : goal.triangles) / objects.size();
      const auto patches = std::make_shared<Patches>(
          object, glm::translate(glm::dmat4(1), -origins_.back()) * turn * object.matrix(), share);
      if (!goal.tolerance) patches->limit_edges(share);
      patches_.push_back(patches);
      if (object.displacement || !is_any_displaced) radius_ = std::max(radius_, sphere.radius);
    }
  }

  void meet_tolerance(double tolerance) {
    const double least = least_tolerance * radius_;
    const double relative = std::clamp(tolerance / radius_, least_tolerance, greatest_tolerance);
    if (count(relative, true, 2 * limits::exported_triangles) > 2 * limits::exported_triangles ||
        count(relative, false, limits::exported_triangles) > limits::exported_triangles)
      throw ToleranceTooFine(
          "a tolerance of {:g} would take more than {} triangles; allow a greater one",
          std::max(tolerance, least), limits::exported_triangles);
  }

  void meet_count(std::size_t triangles) {
    Search search{.goal = static_cast<double>(triangles)};
    run(search, true);
    run(search, false);
    count(search.tolerance, false, SIZE_MAX);
  }

  Tessellation result() && {
    Tessellation made;
    for (std::size_t i = 0; i < meshes_.size(); ++i) {
      made.meshes.push_back(ObjectMesh::stream(meshes_[i], origins_[i]));
      made.triangles += meshes_[i]->triangles();
      made.error = std::max<double>(made.error, meshes_[i]->error());
      std::ranges::move(patches_[i]->faults(), std::back_inserter(made.warnings));
    }
    return made;
  }

 private:
  struct Search {
    double goal;
    double tolerance = first_tolerance;
    double exponent = 1;  ///< The count goes as the tolerance to minus this.
  };

  /// Makes the meshes for a tolerance in radii, and returns the triangles of those that count.
  std::size_t count(double tolerance, bool estimates, std::size_t most) {
    if (counted_ == tolerance) return counted_triangles_;
    meshes_.clear();
    std::atomic<std::int64_t> room = kept_triangles;
    std::size_t total = 0;
    counted_ = tolerance;
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      std::size_t with_relief = 0;
      for (std::size_t patch = 0; patch < patches_[i]->size(); ++patch)
        with_relief += patches_[i]->has_relief(patch) ? 1 : 0;
      const std::size_t spacing =
          estimates ? std::clamp<std::size_t>(with_relief / sampled_patches, 1, most_sample_spacing)
                    : 1;
      meshes_.push_back(
          std::make_shared<ObjectMesh>(patches_[i], static_cast<float>(tolerance * radius_),
                                       spacing, objects_[i].displacement ? most : SIZE_MAX, room));
      if (objects_[i].displacement) total += meshes_.back()->triangles();
      if (spacing > 1 || total > most) counted_ = 0;
    }
    return counted_triangles_ = total;
  }

  /// By the secant method on logarithms, kept within what is known to be too fine or coarse enough.
  void run(Search& search, bool estimates) {
    const glm::dvec2 wanted = search.goal * (estimates ? estimated_shares : spent_shares);
    const double aim = (wanted.x + wanted.y) / 2;
    double too_fine = 0;
    std::optional<double> coarse_enough;
    std::optional<glm::dvec2> last;
    for (int step = 0; step < search_steps; ++step) {
      const double tolerance = search.tolerance;
      const auto triangles = static_cast<double>(
          count(tolerance, estimates, static_cast<std::size_t>(2 * search.goal)));
      const bool fits = triangles <= wanted.y;
      if (fits ? triangles >= wanted.x || tolerance == least_tolerance
               : tolerance == greatest_tolerance)
        return;
      if (fits) coarse_enough = tolerance;
      if (!fits) too_fine = tolerance;
      const glm::dvec2 now = glm::log(glm::dvec2(tolerance, std::max(triangles, 1.0)));
      if (last) search.exponent = std::clamp((last->y - now.y) / (now.x - last->x), 0.1, 3.0);
      last = now;
      const double factor = std::clamp(std::pow(triangles / aim, 1 / search.exponent), 0.2, 20.0);
      search.tolerance = std::clamp(tolerance * factor, least_tolerance, greatest_tolerance);
      if (coarse_enough && !(search.tolerance > too_fine && search.tolerance < *coarse_enough))
        search.tolerance = std::sqrt(too_fine * *coarse_enough);
    }
    search.tolerance = coarse_enough.value_or(greatest_tolerance);
  }

  std::span<const scene::Object> objects_;
  std::vector<glm::dvec3> origins_;
  std::vector<std::shared_ptr<const Patches>> patches_;
  double radius_ = 1e-30;
  std::vector<std::shared_ptr<ObjectMesh>> meshes_;
  double counted_ = 0;  ///< The tolerance that those are whole for, or 0.
  std::size_t counted_triangles_ = 0;
};

}  // namespace

Tessellation tessellate(std::span<const scene::Object> objects, const Goal& goal,
                        const glm::dmat4& turn) {
  Tessellator tessellator(objects, goal, turn);
  if (goal.tolerance) {
    tessellator.meet_tolerance(*goal.tolerance);
  } else {
    tessellator.meet_count(goal.triangles);
  }
  Tessellation result = std::move(tessellator).result();
  if (goal.tolerance && result.error > *goal.tolerance)
    result.warnings.push_back(
        fmt::format("the error is {:.3g}, as the tolerance of {:g} cannot be met", result.error,
                    *goal.tolerance));
  return result;
}

}  // namespace burin::tessellation
