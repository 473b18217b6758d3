#include "server/store/saver.hpp"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/picture_file.hpp"

namespace burin::store {

Saver::Saver(std::shared_ptr<ProjectFile> file, sculpt::Snapshot stored,
             std::function<void()> on_progress)
    : file_(std::move(file)),
      on_progress_(std::move(on_progress)),
      newest_(std::move(stored)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

std::int64_t Saver::save(sculpt::Snapshot document, const sculpt::History& history) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(revision_, history.revision()) == history.revision() && document == newest_)
    return progress_.wanted;
  steps_ = history.steps_to_store();
  newest_ = std::move(document);
  changed_.notify_all();
  return ++progress_.wanted;
}

void Saver::keep_thumbnail(scene::ColorImage picture) {
  const std::lock_guard lock(mutex_);
  thumbnail_ = std::move(picture);
  changed_.notify_all();
}

Saver::Progress Saver::progress() const {
  const std::lock_guard lock(mutex_);
  return progress_;
}

Saver::Progress Saver::flush() {
  std::unique_lock lock(mutex_);
  const std::int64_t wanted = progress_.wanted;
  const std::int64_t begun = attempts_begun_;
  is_hurried_ = true;
  changed_.notify_all();
  changed_.wait(lock, [&] { return progress_.durable >= wanted || attempts_ended_ > begun; });
  return progress_;
}

void Saver::run(const std::stop_token& stop) {
  // On Linux this is the one thread's. Where cores are few, strokes then go first.
  setpriority(PRIO_PROCESS, 0, 5);
  SaveMemo memo;
  sculpt::Snapshot last_saved;  // While it lives, the memo knows its tiles.
  std::unique_lock lock(mutex_);
  while (changed_.wait(lock, stop, [&] {
    return progress_.durable < progress_.wanted || thumbnail_;
  }) && !stop.stop_requested()) {
    if (progress_.durable == progress_.wanted) {
      scene::ColorImage picture =
          std::exchange(thumbnail_, std::nullopt).value_or(scene::ColorImage());
      lock.unlock();
      store_thumbnail(std::move(picture));
      lock.lock();
      continue;
    }
    const sculpt::Snapshot document = newest_;
    const std::vector<sculpt::KeptStep> steps = steps_;
    const std::int64_t number = progress_.wanted;
    ++attempts_begun_;
    is_hurried_ = false;
    lock.unlock();
    std::optional<std::string> fault;
    try {
      file_->save(document, memo, steps);
      last_saved = document;
    } catch (const std::bad_alloc&) {
      fault = "the server is out of memory";
    } catch (const std::exception& error) {
      fault = error.what();
    }

    lock.lock();
    if (fault && !progress_.fault)
      spdlog::error("{} cannot be saved: {}", in_quotes(document->name), *fault);
    if (!fault && progress_.fault) spdlog::info("{} is saved again", in_quotes(document->name));
    if (!fault) progress_.durable = number;
    progress_.fault = fault;
    ++attempts_ended_;
    changed_.notify_all();
    lock.unlock();
    on_progress_();
    lock.lock();
    if (fault) changed_.wait_for(lock, stop, limits::save_retry, [&] { return is_hurried_; });
  }
}

void Saver::store_thumbnail(scene::ColorImage picture) {
  try {
    file_->set_note("thumbnail", formats::encode_thumbnail(std::move(picture)));
  } catch (const std::exception& error) {
    spdlog::debug("a thumbnail was not stored: {}", error.what());
  }
}

}  // namespace burin::store
