#pragma once

#include <atomic>

#include "server/sculpt/project.hpp"
#include "server/store/saver.hpp"
#include "server/stream/doorbell.hpp"

namespace burin::stream {

/// A project that is open. Threads take turns at it: the scheduler for strokes and frames, and
/// others for edits, which may take long. The scheduler never waits for its turn, so one project's
/// slow edit holds up no other project.
class Studio {
 public:
  /// One thread's turn. At its end, all can read what it has made.
  class Turn {
   public:
    Turn(Studio& studio, std::unique_lock<std::mutex> lock, bool rings)
        : studio_(studio), lock_(std::move(lock)), rings_(rings) {}
    Turn(Turn&&) = default;
    ~Turn();

    sculpt::Project& project() const { return studio_.project_; }
    /// Has the document saved, and returns its number in Saver::Progress.
    std::int64_t save() const { return studio_.saver_.save(project().snapshot()); }

   private:
    Studio& studio_;
    std::unique_lock<std::mutex> lock_;
    bool rings_;
  };

  Studio(std::string id, std::shared_ptr<store::ProjectFile> file,
         const sculpt::Overrides& overrides);

  const std::string& id() const { return id_; }
  store::Saver& saver() { return saver_; }

  Turn take_turn();
  /// Nothing while another thread has a turn or waits for one. The doorbell rings after that.
  std::optional<Turn> try_turn();

  /// As at the end of the last turn.
  sculpt::Snapshot snapshot() const;
  protocol::Description description() const;

  /// That of the scheduler which shows the project. It rings for edits and for saves.
  void set_doorbell(std::shared_ptr<Doorbell> doorbell);
  /// The project has been deleted.
  void close();
  bool is_closed() const { return is_closed_; }

 private:
  void ring() const;

  std::string id_;
  std::mutex turn_mutex_;
  std::atomic<int> waiting_ = 0;
  sculpt::Project project_;
  std::atomic<bool> is_closed_ = false;

  mutable std::mutex mutex_;  ///< Guards the three that follow.
  sculpt::Snapshot snapshot_;
  protocol::Description description_;
  std::shared_ptr<Doorbell> doorbell_;
  store::Saver saver_;
};

}  // namespace burin::stream
