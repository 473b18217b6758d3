#pragma once

#include <atomic>
#include <thread>

#include "server/sculpt/fill/draft_flattener.hpp"

namespace burin::sculpt {

/// Answers a slow change of one object's layers with a draft, and evaluates it in full on a thread
/// of its own.
class ObjectFlattener {
 public:
  /// Without `may_draft`, it waits for that thread.
  scene::Object flatten(const SculptObject& sculpted, std::optional<int> shown_mask,
                        bool may_draft);

  /// Whether the last result was a draft, and whether the full one is still under way.
  bool is_draft() const { return drafted_.has_value(); }
  bool is_refining() const { return is_refining_; }
  /// Not for a draft.
  float reach() const { return full_.reach(); }

 private:
  void start_refining(const SculptObject& sculpted, std::optional<int> shown_mask);

  LayerFlattener full_;  ///< The refiner's own, while there is one.
  std::unique_ptr<DraftFlattener> draft_;
  std::optional<std::pair<SculptObject, std::optional<int>>> drafted_;
  std::atomic<bool> is_refining_ = false;
  std::jthread refiner_;
};

}  // namespace burin::sculpt
