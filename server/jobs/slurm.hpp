// Slurm's commands, as its manual pages for 22.05 and later describe them.
#pragma once

#include <filesystem>
#include <stop_token>

#include "base/error.hpp"

namespace burin::jobs {

/// The controller cannot be reached.
class SlurmAway : public Error {
 public:
  using Error::Error;
};

/// It takes no array of that size just now.
class SlurmFull : public SlurmAway {
 public:
  using SlurmAway::SlurmAway;
};

/// One task of an array that this user has submitted.
struct SlurmTask {
  std::string name;
  int frame;
  std::string state;
  std::string reason;

  bool is_alive() const;
};

struct ArrayLimits {
  int size;   ///< Indices must be below this,
  int tasks;  ///< and at most this many.
};

/// Frames in rising order, as arrays within the limits. An array's indices count from its first.
std::vector<std::vector<int>> split_into_arrays(const std::vector<int>& frames,
                                                const ArrayLimits& limits);

struct SlurmArray {
  std::string name;
  std::filesystem::path folder;
  std::vector<int> frames;
  int niceness;
  std::vector<std::string> command;  ///< Each task adds its --frame, --stats and --device.
};

/// Each call throws SlurmAway, or an Error if Slurm refuses.
class Slurm {
 public:
  /// `options` go to sbatch.
  Slurm(std::vector<std::string> options, std::stop_token stop)
      : options_(std::move(options)), stop_(std::move(stop)) {}

  /// With those that have ended lately.
  std::vector<SlurmTask> tasks() const;
  ArrayLimits limits() const;
  /// A task's log is runs/FRAME.log in the folder.
  void submit(const SlurmArray& array) const;
  void cancel(const std::string& name) const;
  void cancel_pending(const std::string& name) const;

 private:
  std::string run(const std::vector<std::string>& command, bool may_refuse = false) const;

  std::vector<std::string> options_;
  std::stop_token stop_;
};

}  // namespace burin::jobs
