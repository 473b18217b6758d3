#pragma once

#include "renderer/geometry/pick.hpp"
#include "server/sculpt/path.hpp"
#include "server/sculpt/project.hpp"

namespace burin::sculpt {

/// Turns a pointer's path into dabs. Each is picked on the surface that those before it left, so
/// the result depends on the path alone and not on how its points were batched. A stroke stays on
/// the object of its layer, or else on the first sculptable one that it meets.
class Stroke {
 public:
  /// Throws a BadEdit if the brush names a layer or a stamp that cannot be used.
  Stroke(const protocol::Brush& brush, const Document& document, Author author = {});

  double radius() const { return brush_.radius; }
  std::optional<glm::dvec2> cursor() const { return path_.cursor(); }
  void add_point(glm::dvec2 pixel, double pressure) { path_.add_point(pixel, pressure); }

  /// Places the next dab, as seen through `projection`. Returns false if the path has none left.
  /// With `only_quick`, one that may take long is left for the next call.
  bool advance(Project& project, const scene::Projection& projection, bool only_quick = false);
  bool has_slow_dab() const { return slow_stop_.has_value(); }
  /// Places what is left, and makes the stroke a step of the history.
  void finish(Project& project, const scene::Projection& projection);
  /// The same without placing more.
  void commit(Project& project) { project.commit(std::exchange(step_, {})); }

 private:
  std::optional<int> choose_layer(const SculptObject& sculpted);
  /// Returns false, having changed nothing, if `only_quick` keeps it from the dab.
  bool place(Project& project, const scene::Projection& projection, Path::Stop stop,
             bool only_quick);
  double magnification(const geometry::PreparedScene& prepared, const scene::Projection& projection,
                       const Path::Stop& stop, const geometry::Pick& hit);

  protocol::Brush brush_;
  Path path_;
  std::optional<Path::Stop> slow_stop_;
  std::optional<Stamp> stamp_;
  std::optional<Stamp> tip_;
  std::optional<scene::HeightMap> before_;  ///< See Dab::before.
  Step step_;
  int stops_ = 0;
  std::optional<float> grain_;
  std::optional<double> magnification_;
};

/// The normal of the displaced surface around a pick, averaged over a radius in world units.
glm::dvec3 tilt_at(const geometry::PreparedScene& prepared, const geometry::Pick& hit,
                   double radius);

}  // namespace burin::sculpt
