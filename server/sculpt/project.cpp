#include "server/sculpt/project.hpp"

namespace burin::sculpt {

bool Project::is_sculptable(int object) const {
  const auto& displacement = stage_.scene().objects[object].displacement;
  return displacement && displacement->scale != 0;
}

void Project::apply(const Dab& dab) {
  std::vector<LooseTile> tiles = paint_dab(dab, stage_, gutters_);
  if (tiles.empty()) return;
  swap_tiles(tiles);
  for (LooseTile& old : tiles) step_tiles_.try_emplace(old.id, std::move(old.texels));
  const scene::Sphere ball{stage_.to_world(dab.centre), dab.radius * stage_.world_per_stage()};
  step_marks_.add(ball);
  marks_.add(ball);
}

void Project::commit() {
  if (step_tiles_.empty()) return;
  Step step{.marks = std::exchange(step_marks_, {})};
  for (auto& [id, texels] : std::exchange(step_tiles_, {}))
    step.tiles.push_back({id, std::move(texels)});
  history_.push(std::move(step));
}

void Project::undo() {
  commit();
  replay(history_.undo());
}

void Project::redo() {
  commit();
  replay(history_.redo());
}

scene::Displacement Project::snapshot(int object) const {
  const std::lock_guard lock(tiles_mutex_);
  return stage_.displacement(object);
}

void Project::replay(Step* step) {
  if (!step) return;
  swap_tiles(step->tiles);
  marks_.add(step->marks);
}

void Project::swap_tiles(std::vector<LooseTile>& tiles) {
  std::vector<geometry::TileId> ids;
  {
    const std::lock_guard lock(tiles_mutex_);
    for (LooseTile& tile : tiles) {
      stage_.heights(tile.id.object).swap_tile(tile.id.tile, tile.texels);
      ids.push_back(tile.id);
    }
  }
  stage_.refit(ids);
}

}  // namespace burin::sculpt
