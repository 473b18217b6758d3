#include "server/sculpt/project.hpp"

#include <nlohmann/json.hpp>

#include "server/sculpt/description.hpp"
#include "server/sculpt/rebase.hpp"

namespace burin::sculpt {
namespace {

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

}  // namespace

Project::Project(Document document, const Overrides& overrides)
    : overrides_(overrides),
      original_settings_(document.render),
      document_(std::make_shared<const Document>(std::move(document))),
      prepared_(overridden(flatten(*document_), overrides, original_settings_), overrides.method),
      gutters_(std::make_unique<Gutters>(prepared_)) {
  describe();
}

void Project::show(Document next) {
  const int generation = prepared_.generation();
  Snapshot shown = std::make_shared<const Document>(std::move(next));
  try {
    prepared_.update(
        overridden(flatten(*shown, *document_, prepared_.scene()), overrides_, original_settings_));
  } catch (const Error& error) {
    throw BadEdit("{}", error.what());
  }
  document_ = std::move(shown);
  if (prepared_.generation() != generation) gutters_ = std::make_unique<Gutters>(prepared_);
}

void Project::describe() {
  nlohmann::json fresh = sculpt::describe(*document_, prepared_);
  if (!description_ || *description_ != fresh)
    description_ = std::make_shared<const nlohmann::json>(std::move(fresh));
}

void Project::apply(const Dab& dab, const protocol::Brush& brush, Step& step) {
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
  const auto is_masked = [&] {
    return document_->objects[dab.object].object.overlays[scene::overlay::mask].has_value();
  };
  const bool was_masked = is_masked();
  Document next = *document_;
  next.objects[dab.object] = std::move(*sculpted);
  show(std::move(next));
  step.after = document_;
  if (is_masked() != was_masked) describe();

  for (DirtySpheres* dirty : {&step.dirty, &dirty_}) {
    for (const MirroredDab& copy : dab.copies)
      dirty->add({prepared_.to_world(copy.centre), dab.radius * prepared_.world_per_render()});
    if (dab.seen_through) dirty->add(*dab.seen_through);
  }
}

void Project::commit(Step step) {
  if (step.after) history_.push(std::move(step));
}

void Project::edit(Document next, const Author& author, const Snapshot& continued) {
  if (next == *document_) return;
  const Step* latest = history_.latest();
  const bool joins = latest && latest->after == continued && continued == document_;
  Step step{.before = document_, .author = author};
  const scene::Scene before = prepared_.scene();
  show(std::move(next));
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
  show(std::move(next));
  describe();
}

void Project::undo(const Author& author) {
  replay(history_.undo(author), true);
}

void Project::redo(const Author& author) {
  replay(history_.redo(author), false);
}

void Project::replay(const Step* step, bool backwards) {
  if (!step) return;
  const Document& from = backwards ? *step->after : *step->before;
  const Document& to = backwards ? *step->before : *step->after;
  try {
    show(rebase(*document_, from, to));
  } catch (...) {
    history_.drop(step);
    throw;
  }
  describe();
  dirty_.add(step->dirty);
}

}  // namespace burin::sculpt
