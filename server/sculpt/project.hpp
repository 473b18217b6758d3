#pragma once

#include <utility>

#include "protocol/server_messages.hpp"
#include "server/sculpt/dab.hpp"
#include "server/sculpt/flatten.hpp"
#include "server/sculpt/history.hpp"
#include "server/sculpt/overrides.hpp"

namespace burin::sculpt {

/// A document that is being sculpted, with the prepared scene that shows it and its history. One
/// thread at a time may use it. After an Error it is as it was.
class Project {
 public:
  explicit Project(Document document, const Overrides& overrides = {});
  Project(const Project&) = delete;
  Project& operator=(const Project&) = delete;

  /// Later edits leave it alone, so other threads may read it.
  const Snapshot& snapshot() const { return document_; }
  const Document& document() const { return *document_; }
  const geometry::PreparedScene& prepared() const { return prepared_; }
  const History& history() const { return history_; }
  History& history() { return history_; }
  /// A new pointer whenever the content is new.
  const protocol::Description& description() const { return description_; }

  /// Adds a dab to a stroke's step. Other strokes and edits may come in between.
  void apply(const Dab& dab, const protocol::Brush& brush, Step& step);
  /// Whether the last dab took so long that the next should not be waited for.
  bool has_slow_dabs() const { return has_slow_dabs_; }
  /// Puts the step in the history, if it has changed anything.
  void commit(Step step);
  /// Makes `next` the document, as one step. That joins the latest one, if that led to `continued`.
  void edit(Document next, const Author& author = {}, const Snapshot& continued = nullptr);
  /// From now on, an edit that is slow to evaluate leaves the prepared scene as a coarse draft,
  /// while another thread works on the full one.
  void allow_drafts() { may_draft_ = true; }
  bool is_draft() const { return flattener_.is_draft(); }
  bool is_refining() const { return flattener_.is_refining(); }
  /// Waits for that thread, and takes its result.
  void finish_draft();
  /// Has the scene show a layer's mask for this connection, or none. This is no step.
  void show_mask(std::int64_t connection, std::optional<int> layer);
  bool shows_mask(std::int64_t connection) const;
  /// This is no step.
  void rename(const std::string& name);
  /// Each does nothing at the end of the history. A step that cannot be taken is dropped.
  void undo(const Author& author = {});
  void redo(const Author& author = {});
  void release_connection(std::int64_t connection);

  /// What has changed since the last call, for the device and for the clients.
  geometry::Changes take_changes() { return prepared_.take_changes(); }
  DirtySpheres take_dirty_spheres() { return std::exchange(dirty_, {}); }

 private:
  void show(Snapshot next, bool may_draft);
  void describe();
  void replay(const History::StepPointer& step, bool backwards);

  Overrides overrides_;
  scene::RenderSettings original_settings_;
  Snapshot document_;
  Flattener flattener_;
  bool may_draft_ = false;
  bool has_slow_dabs_ = false;
  /// Connections with their layers, the latest last.
  std::vector<std::pair<std::int64_t, int>> shown_masks_;
  geometry::PreparedScene prepared_;
  std::unique_ptr<Gutters> gutters_;
  protocol::Description description_;
  History history_;
  DirtySpheres dirty_;
};

}  // namespace burin::sculpt
