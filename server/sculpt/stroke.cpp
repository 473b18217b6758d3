#include "server/sculpt/stroke.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <numbers>

#include "base/noise.hpp"
#include "server/sculpt/brush/tool.hpp"
#include "server/sculpt/plane_fit.hpp"

namespace burin::sculpt {
namespace {

using protocol::Placement;

constexpr double full_turn = 2 * std::numbers::pi;
/// A dab's amount is its strength at this spacing. It grows with the spacing up to the second, from
/// where dabs no longer merge into a ridge.
constexpr double usual_spacing = 0.2;
constexpr double merging_spacing = 0.6;

/// A rectangular dab's ball reaches this far beyond its corners, as the surface may curve away.
constexpr float rectangle_margin = 1.2F;

/// A dab on more texels or prisms than these takes some ten milliseconds.
constexpr double quick_texels = 1 << 18;
constexpr double quick_prisms = 5000;

/// By a guess from its size. The subject is a unit sphere.
bool is_large(const Dab& dab, const protocol::Brush& brush,
              const geometry::PreparedScene& prepared) {
  const double copies = std::max(brush.radial, 1) << std::ranges::count(brush.symmetry, true);
  const double area = copies * std::numbers::pi * std::pow(dab.radius * dab.reach, 2);
  const glm::dvec2 map = prepared.displacement(dab.object).map.size();
  return (map.x * map.y > quick_texels && area > quick_texels * std::pow(dab.texel_size, 2)) ||
         std::min(area / std::numbers::pi, 1.0) * static_cast<double>(prepared.prisms().size()) >
             quick_prisms;
}

bool paints_layer(const protocol::Brush& brush) {
  namespace overlay = scene::overlay;
  return changes_map(brush, overlay::cover) || changes_map(brush, overlay::roughness_cover) ||
         changes_map(brush, overlay::metallic_cover);
}

/// Why the brush cannot work on the layer; null if it can.
const char* obstacle(const protocol::Brush& brush, const Layer& layer) {
  if (layer.fill && (changes_map(brush) || paints_layer(brush)))
    return "a fill; work on a painted layer, or paint its mask";
  if (!changes_map(brush)) return nullptr;
  if (!layer.visible) return "hidden; sculpt on one that shows";
  return std::abs(layer.strength * layer.compositing.opacity) < limits::least_sculpted_strength
             ? "at no strength; sculpt on one that shows"
             : nullptr;
}

const StampImage& stamp_named(const Document& document, const std::string& name) {
  if (!document.stamps.contains(name)) throw BadEdit("there is no stamp \"{}\"", name);
  return document.stamps.at(name);
}

/// Neither mesh nor relief need be quite symmetric, so a mirrored dab looks for the surface.
void settle(MirroredDab& copy, const geometry::PreparedScene& prepared, int object, float radius) {
  const float reach = std::max(2 * radius, 0.05F);
  const glm::dvec3 normal = glm::normalize(glm::dvec3(copy.frame[2]));
  const auto hit = geometry::pick(prepared, prepared.to_world(copy.centre + reach * copy.frame[2]),
                                  -normal, geometry::Cuts::closed);
  if (hit && hit->object == object && hit->distance < 2 * reach * prepared.world_per_render() &&
      glm::dot(hit->normal, normal) > 0.7)
    copy.centre = prepared.to_render(hit->position);
}

void add_copies(Dab& dab, const geometry::PreparedScene& prepared, const protocol::Brush& brush) {
  const glm::dmat4 to_world = prepared.scene().objects[dab.object].matrix();
  const glm::vec3 origin = prepared.to_render(brush.symmetry_center.value_or(to_world[3]));
  const auto axis = [&](int index) {
    return glm::vec3(glm::normalize(glm::dvec3(to_world[index])));
  };
  const auto moved = [&](const MirroredDab& copy, const glm::mat3& move) {
    const auto about_origin = [&](const glm::mat3& linear) {
      return glm::translate(glm::translate(glm::mat4(1), origin) * glm::mat4(linear), -origin);
    };
    return MirroredDab{about_origin(move) * glm::vec4(copy.centre, 1), move * copy.frame,
                       copy.unmirror * about_origin(glm::transpose(move))};
  };
  for (int i = 1; i < brush.radial; ++i) {
    const auto angle = static_cast<float>(full_turn * i / brush.radial);
    dab.copies.push_back(
        moved(dab.copies.front(), glm::rotate(glm::mat4(1), angle, axis(brush.radial_axis))));
  }
  for (int i = 0; i < 3; ++i) {
    if (!brush.symmetry[i]) continue;
    for (const MirroredDab& copy : std::vector(dab.copies))
      dab.copies.push_back(moved(copy, glm::mat3(1) - 2.0F * glm::outerProduct(axis(i), axis(i))));
  }
  for (MirroredDab& copy : std::span(dab.copies).subspan(1))
    settle(copy, prepared, dab.object, dab.radius);
}

}  // namespace

Stroke::Stroke(const protocol::Brush& brush, const Document& document, Author author)
    : brush_(brush), path_(brush), step_{.author = std::move(author)} {
  if (brush.layer) {
    const auto [sculpted, index] = document.find_layer(*brush.layer);
    const Layer& layer = document.objects[sculpted].layers[index];
    if (const char* cause = obstacle(brush, layer))
      throw BadEdit("the layer \"{}\" is {}", layer.name, cause);
  }
  if (!brush.tip.empty()) tip_.emplace(stamp_named(document, brush.tip), brush.invert_image);
  if (const std::optional<protocol::Shape> shape = brush.stamped_shape()) {
    stamp_.emplace(StampImage{shape_heights(*shape)});
  } else if (brush.stamps()) {
    stamp_.emplace(stamp_named(document, brush.image), brush.invert_image);
  }
}

bool Stroke::advance(Project& project, const scene::Projection& projection, bool only_quick) {
  const std::optional<Path::Stop> stop =
      slow_stop_ ? std::exchange(slow_stop_, std::nullopt) : path_.next();
  if (!stop) return false;
  // Dabs that lie wholly outside the view are passed over, as many at a time as surely do.
  const double outside =
      glm::length(glm::max(glm::abs(stop->pixel - projection.centre) - projection.centre, 0.0)) -
      brush_.radius;
  if (outside > 0) {
    path_.skip(outside);
  } else if (!place(project, projection, *stop, only_quick)) {
    slow_stop_ = stop;
  }
  return true;
}

void Stroke::finish(Project& project, const scene::Projection& projection) {
  path_.end();
  try {
    while (advance(project, projection)) {
    }
  } catch (...) {
    commit(project);
    throw;
  }
  commit(project);
}

std::optional<int> Stroke::choose_layer(const SculptObject& sculpted) {
  if (!sculpted.is_sculptable()) return std::nullopt;
  // Paint goes into a hidden layer only if no other can take it.
  for (const bool must_show : {paints_layer(brush_), false}) {
    for (int index = static_cast<int>(sculpted.layers.size()) - 1; index >= 0; --index) {
      const Layer& layer = sculpted.layers[index];
      if (brush_.layer.value_or(layer.id) != layer.id || obstacle(brush_, layer) ||
          (must_show && !layer.visible))
        continue;
      brush_.layer = layer.id;
      return index;
    }
  }
  return std::nullopt;
}

/// Glass is a lens, so rays around the pointer's tell how large the ring is behind it. Ripples
/// scatter those; hence the median, and the mean over several dabs.
double Stroke::magnification(const geometry::PreparedScene& prepared,
                             const scene::Projection& projection, const Path::Stop& stop,
                             const geometry::Pick& hit) {
  std::array<double, 5> ratios{};
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    const double turn = full_turn * static_cast<double>(i) / ratios.size();
    const glm::dvec2 pixel =
        stop.pixel + 0.7 * stop.radius * glm::dvec2(std::cos(turn), std::sin(turn));
    auto beside = geometry::pick(prepared, projection, pixel);
    beside = beside && beside->is_glass ? geometry::follow_through_glass(prepared, *beside)
                                        : std::nullopt;
    ratios[i] = beside ? glm::distance(beside->position, hit.position) /
                             (0.7 * stop.radius * projection.pixel_size_at(hit.distance))
                       : 1;
  }
  std::ranges::sort(ratios);
  const double ratio = std::clamp(ratios[ratios.size() / 2], 0.1, 3.0);
  magnification_ = glm::mix(magnification_.value_or(ratio), ratio, 0.15);
  return *magnification_;
}

bool Stroke::place(Project& project, const scene::Projection& projection, Path::Stop stop,
                   bool only_quick) {
  if (only_quick && (project.is_draft() || project.has_slow_dabs())) return false;
  const auto before = std::pair(stops_, magnification_);
  // Angles are anticlockwise from the top of the screen.
  double turn = glm::radians(brush_.rotation);
  if (brush_.is_turned() && brush_.placement == Placement::follow)
    turn += std::atan2(-stop.heading.x, -stop.heading.y);
  if (brush_.is_turned() && brush_.placement == Placement::scatter) {
    const glm::dvec3 place = noise::random3({brush_.seed, stops_, 1});
    stop.pixel += stop.radius * std::sqrt(place.x) *
                  glm::dvec2(std::cos(full_turn * place.y), std::sin(full_turn * place.y));
    stop.radius *= glm::mix(0.45, 1.0, place.z);
    turn += full_turn * noise::random3({brush_.seed, stops_++, 2}).x;
  }

  project.finish_draft();
  const geometry::PreparedScene& prepared = project.prepared();
  const auto cuts =
      changes_map(brush_, scene::overlay::cut) ? geometry::Cuts::closed : geometry::Cuts::open;
  const auto first = geometry::pick(prepared, projection, stop.pixel, cuts);
  const bool is_seen_through = first && first->is_glass && brush_.through_glass;
  const auto hit = is_seen_through ? geometry::follow_through_glass(prepared, *first) : first;
  const std::optional<int> layer =
      hit ? choose_layer(project.document().objects[hit->object]) : std::nullopt;
  if (!layer) return true;

  const double world_radius =
      stop.radius * (is_seen_through ? projection.pixel_size_at(hit->distance) *
                                           magnification(prepared, projection, stop, *hit)
                                     : projection.pixel_size_at(projection.depth(hit->position)));
  const glm::dvec3 top = std::cos(turn) * projection.up - std::sin(turn) * projection.right;
  const double share = stamp_ ? 1 : std::min(stop.spacing, merging_spacing) / usual_spacing;
  Dab dab{.object = hit->object,
          .layer = *layer,
          .copies = {{prepared.to_render(hit->position), upright_frame(hit->normal, top)}},
          .radius = static_cast<float>(
              std::min<double>(world_radius / prepared.world_per_render(), limits::dab_radii)),
          .amount = static_cast<float>(share * brush_.strength *
                                       (brush_.pressure_strength ? stop.pressure : 1)),
          .texel_size = hit->texel_size,
          .stamp = stamp_ ? &*stamp_ : nullptr,
          .tip = tip_ ? &*tip_ : nullptr};
  if (const Stamp* image = dab.stamp ? dab.stamp : dab.tip; image && !brush_.stamped_shape()) {
    dab.rectangle = image->half_extent();
    dab.reach = rectangle_margin * glm::length(image->half_extent());
  }
  if (!(dab.amount > 0 && dab.radius > 0)) return true;
  if (only_quick && is_large(dab, brush_, prepared)) {
    std::tie(stops_, magnification_) = before;
    return false;
  }
  if (!grain_) grain_ = static_cast<float>(brush_.grain * brush_.radius / stop.radius) * dab.radius;
  dab.grain = *grain_;
  if (is_seen_through)
    dab.seen_through = {first->position,
                        1.5 * stop.radius * projection.pixel_size_at(first->distance)};
  const scene::HeightMap& heights = prepared.displacement(dab.object).map;
  if (!before_ || before_->size() != heights.size()) before_ = heights;
  dab.before = &*before_;
  add_copies(dab, prepared, brush_);
  project.apply(dab, brush_, step_);
  return true;
}

glm::dvec3 tilt_at(const geometry::PreparedScene& prepared, const geometry::Pick& hit,
                   double radius) {
  if (!prepared.scene().objects[hit.object].displacement || !(radius > 0)) return hit.normal;
  const MirroredDab copy{prepared.to_render(hit.position), upright_frame(hit.normal, {0, 1, 0})};
  const Plane plane = fit_plane(prepared, hit.object, prepared.displacement(hit.object).map, copy,
                                static_cast<float>(std::min<double>(
                                    radius / prepared.world_per_render(), limits::dab_radii)));
  return glm::normalize(copy.frame * glm::vec3(-plane.slope, 1));
}

}  // namespace burin::sculpt
