#include "server/sculpt/project.hpp"

#include <glm/gtx/component_wise.hpp>
#include <nlohmann/json.hpp>

#include "base/stopwatch.hpp"
#include "server/sculpt/description.hpp"
#include "server/sculpt/rebase.hpp"

namespace burin::sculpt {
namespace {

/// A whole stroke casts shadows well beyond its dabs, and an undo must not leave them behind.
constexpr double replayed_radii = 1.8;
constexpr std::chrono::milliseconds slow_dab{25};

scene::Scene overridden(scene::Scene scene, const Overrides& overrides,
                        const scene::RenderSettings& original) {
  overrides.apply(scene.render, original);
  return scene;
}

/// Names, for one, are in no picture.
bool looks_the_same(const scene::Scene& a, const scene::Scene& b) {
  const auto alike = [](scene::Object first, const scene::Object& second) {
    first.name = second.name;
    return first == second;
  };
  return a.lights == b.lights && a.environment == b.environment && a.render == b.render &&
         std::ranges::equal(a.objects, b.objects, alike);
}

std::ptrdiff_t count_maps(const SculptObject& sculpted) {
  const auto present = [](const scene::Overlays& overlays) {
    return std::ranges::count_if(overlays, [](const auto& map) { return map.has_value(); });
  };
  std::ptrdiff_t count = present(sculpted.object.overlays);
  for (const Layer& layer : sculpted.layers) count += present(layer.paint);
  return count;
}

}  // namespace

Project::Project(Document document, const Overrides& overrides)
    : overrides_(overrides),
      original_settings_(document.render),
      document_(std::make_shared<const Document>(std::move(document))),
      prepared_(overridden(flattener_.flatten(*document_), overrides, original_settings_),
                overrides.method),
      gutters_(std::make_unique<Gutters>(prepared_)) {
  describe();
}

void Project::show(Snapshot next, bool may_draft) {
  const int generation = prepared_.generation();
  std::vector<int> masks(shown_masks_.size());
  std::ranges::transform(shown_masks_, masks.begin(),
                         [](const auto& shown) { return shown.second; });
  if (flattener_.is_draft()) dirty_ = DirtySpheres::everywhere();
  try {
    prepared_.update(
        overridden(flattener_.flatten(*next, masks, may_draft), overrides_, original_settings_));
  } catch (const Error& error) {
    throw BadEdit("{}", error.what());
  }
  document_ = std::move(next);
  if (flattener_.is_draft()) dirty_ = DirtySpheres::everywhere();
  if (prepared_.generation() != generation) gutters_ = std::make_unique<Gutters>(prepared_);
}

void Project::finish_draft() {
  if (flattener_.is_draft()) show(document_, false);
}

void Project::show_mask(std::int64_t connection, std::optional<int> layer) {
  if (layer) document_->find_layer(*layer);
  const auto erased =
      std::erase_if(shown_masks_, [&](const auto& shown) { return shown.first == connection; });
  if (layer) shown_masks_.emplace_back(connection, *layer);
  if (!layer && erased == 0) return;
  show(document_, may_draft_);
  dirty_ = DirtySpheres::everywhere();
}

bool Project::shows_mask(std::int64_t connection) const {
  return std::ranges::count(shown_masks_, connection, &std::pair<std::int64_t, int>::first) > 0;
}

void Project::release_connection(std::int64_t connection) {
  history_.release_connection(connection);
  show_mask(connection, std::nullopt);
}

void Project::describe() {
  nlohmann::json fresh = sculpt::describe(*document_, prepared_);
  if (!description_ || *description_ != fresh)
    description_ = std::make_shared<const nlohmann::json>(std::move(fresh));
}

void Project::apply(const Dab& dab, const protocol::Brush& brush, Step& step) {
  const Stopwatch applying;
  std::optional<SculptObject> sculpted =
      paint_dab(dab, brush, document_->objects[dab.object], prepared_, *gutters_);
  if (!sculpted) return;

  // What others have done meanwhile goes into both of the step's documents.
  if (step.after && step.after != document_) {
    try {
      step.before = std::make_shared<const Document>(rebase(*document_, *step.after, *step.before));
    } catch (const BadEdit&) {
      step = {.author = step.author};
    }
  }
  if (!step.before) step.before = document_;
  const bool adds_map = count_maps(*sculpted) != count_maps(document_->objects[dab.object]);
  Document next = *document_;
  next.objects[dab.object] = std::move(*sculpted);
  show(std::make_shared<const Document>(std::move(next)), false);
  step.after = document_;
  if (adds_map) describe();
  has_slow_dabs_ = applying.elapsed() > slow_dab;

  const SculptObject& object = document_->objects[dab.object];
  const double radius =
      dab.reach * dab.radius * prepared_.world_per_render() +
      flattener_.reach(object) * glm::compMax(glm::abs(object.object.transform.scale));
  for (DirtySpheres* dirty : {&step.dirty, &dirty_}) {
    for (const MirroredDab& copy : dab.copies)
      dirty->add({prepared_.to_world(copy.centre), radius});
    if (dab.seen_through) dirty->add(*dab.seen_through);
  }
}

void Project::commit(Step step) {
  if (step.after) history_.push(std::move(step));
}

void Project::edit(Document next, const Author& author, const Snapshot& continued) {
  if (next == *document_) return;
  const History::StepPointer latest = history_.latest();
  const bool joins = latest && latest->after == continued && continued == document_;
  Step step{.before = document_, .author = author};
  const scene::Scene before = prepared_.scene();
  show(std::make_shared<const Document>(std::move(next)), may_draft_);
  describe();
  step.after = document_;
  if (!looks_the_same(before, prepared_.scene())) step.dirty = dirty_ = DirtySpheres::everywhere();
  if (joins) {
    step.before = latest->before;
    step.dirty.add(latest->dirty);
    history_.drop(latest);
  }
  history_.push(std::move(step));
}

void Project::rename(const std::string& name) {
  Document next = *document_;
  next.name = name;
  show(std::make_shared<const Document>(std::move(next)), may_draft_);
  describe();
}

void Project::undo(const Author& author) {
  replay(history_.undo(author), true);
}

void Project::redo(const Author& author) {
  replay(history_.redo(author), false);
}

void Project::replay(const History::StepPointer& step, bool backwards) {
  if (!step) return;
  const Document& from = backwards ? *step->after : *step->before;
  const Document& to = backwards ? *step->before : *step->after;
  try {
    const scene::Scene before = prepared_.scene();
    show(std::make_shared<const Document>(rebase(*document_, from, to)), may_draft_);
    // Masks that came after a stroke spread it beyond where it was drawn.
    if (std::ranges::any_of(
            document_->objects,
            [&](const SculptObject& sculpted) { return flattener_.reach(sculpted) > 0; }) &&
        !looks_the_same(before, prepared_.scene()))
      dirty_ = DirtySpheres::everywhere();
  } catch (const OverBudget&) {
    backwards ? history_.redo(step->author) : history_.undo(step->author);
    throw;
  } catch (...) {
    history_.drop(step);
    throw;
  }
  describe();
  if (step->dirty.is_everywhere()) dirty_ = DirtySpheres::everywhere();
  for (const scene::Sphere& sphere : step->dirty.spheres())
    dirty_.add({sphere.centre, replayed_radii * sphere.radius});
}

}  // namespace burin::sculpt
