#include "server/sculpt/fill/object_flattener.hpp"

#include <condition_variable>

namespace burin::sculpt {
namespace {

/// An edit of no more tiles is quick enough in full.
constexpr std::size_t least_drafted_tiles = 100;
/// The refiner waits this long, so that it takes no time from the next step of a dragged slider.
constexpr std::chrono::milliseconds refining_delay{150};

bool is_computed(const Layer& layer) {
  return layer.fill || !layer.compositing.masks.empty();
}

}  // namespace

scene::Object ObjectFlattener::flatten(const SculptObject& sculpted, std::optional<int> shown_mask,
                                       bool may_draft) {
  if (may_draft && is_refining_ && drafted_ == std::pair(sculpted, shown_mask))
    return draft_->flatten(sculpted, shown_mask);
  if (refiner_.joinable()) {
    if (drafted_ != std::pair(sculpted, shown_mask)) refiner_.request_stop();
    refiner_.join();
  }
  drafted_.reset();
  if (!may_draft || std::ranges::none_of(sculpted.layers, is_computed) ||
      full_.count_stale(sculpted, shown_mask) <= least_drafted_tiles) {
    draft_.reset();
    return full_.flatten(sculpted, shown_mask);
  }
  if (!draft_) draft_ = std::make_unique<DraftFlattener>();
  scene::Object object = draft_->flatten(sculpted, shown_mask);
  drafted_.emplace(sculpted, shown_mask);
  start_refining(sculpted, shown_mask);
  return object;
}

void ObjectFlattener::start_refining(const SculptObject& sculpted, std::optional<int> shown_mask) {
  is_refining_ = true;
  try {
    refiner_ = std::jthread([this, sculpted, shown_mask](const std::stop_token& stop) {
      try {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_for(lock, stop, refining_delay, [] { return false; });
        if (!stop.stop_requested()) full_.flatten(sculpted, shown_mask, stop);
      } catch (const std::exception&) {
        // The next full evaluation starts anew, and reports whatever went wrong.
      }
      is_refining_ = false;
    });
  } catch (...) {
    is_refining_ = false;
    throw;
  }
}

}  // namespace burin::sculpt
