#pragma once

#include <map>
#include <mutex>
#include <utility>

#include "server/sculpt/history.hpp"

namespace burin::sculpt {

/// A scene that is being sculpted, with its history. One thread edits it. Others may call
/// `snapshot`, and read what no edit changes: names, sizes and settings.
class Project {
 public:
  explicit Project(geometry::Stage stage) : stage_(std::move(stage)), gutters_(stage_) {}

  const std::string& id() const { return stage_.scene().name; }
  const geometry::Stage& stage() const { return stage_; }
  const History& history() const { return history_; }
  bool is_sculptable(int object) const;

  /// Adds a dab to the step in progress.
  void apply(const Dab& dab);
  /// Ends the step in progress, if it has changed anything.
  void commit();
  /// Each ends the step in progress first, and does nothing at the end of the history.
  void undo();
  void redo();

  /// What has changed since the last call, for the device and for the viewers.
  geometry::Changes take_changes() { return stage_.take_changes(); }
  Marks take_marks() { return std::exchange(marks_, {}); }

  /// A sculptable object's displacement as it is now. Later edits leave the copy alone.
  scene::Displacement snapshot(int object) const;

 private:
  void swap_tiles(std::vector<LooseTile>& tiles);
  void replay(Step* step);

  geometry::Stage stage_;
  Gutters gutters_;
  History history_;
  std::map<geometry::TileId, scene::HeightMap::TilePointer> step_tiles_;  ///< As they were before.
  Marks step_marks_;
  Marks marks_;
  mutable std::mutex tiles_mutex_;
};

}  // namespace burin::sculpt
