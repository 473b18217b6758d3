#pragma once

#include "server/jobs/render_spec.hpp"

namespace burin::jobs {

enum class State { queued, running, done, failed, cancelled };
inline const std::vector<std::string_view> state_names{"queued", "running", "done", "failed",
                                                       "cancelled"};

inline constexpr int default_retries = 2;
inline constexpr int default_jobs_per_page = 50;

/// docs/jobs.md describes the fields. Times are seconds since 1970, and 0 until they have come.
struct Job {
  std::int64_t id = 0;
  std::string name;
  std::string owner;
  std::string project;
  std::string key;             ///< For idempotency,
  std::string request_digest;  ///< and what was asked under it.
  std::string scene_digest;
  RenderSpec spec;
  int frames = 1;
  int priority = 0;
  int retries = default_retries;
  Warnings warnings;

  State state = State::queued;
  int frames_done = 0;
  int failures = 0;
  std::uint64_t bytes = 0;  ///< Of its folder, when a frame was last done.
  std::string error;
  std::int64_t created = 0;
  std::int64_t started = 0;
  std::int64_t finished = 0;

  // These are not stored.
  std::int64_t expires = 0;
  bool has_preview = false;
  double frame_progress = 0;  ///< The share that is done of the frame under way.
  std::optional<double> seconds_left;
  std::string waiting_for;

  bool has_ended() const { return state > State::running; }
  double progress() const { return std::min((frames_done + frame_progress) / frames, 1.0); }

  /// As the API shows it.
  nlohmann::json describe() const;
  std::string stored() const;
  static Job parse(std::string_view stored);
};

}  // namespace burin::jobs
