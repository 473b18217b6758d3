#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

namespace burin {

struct ChildOutcome {
  enum End { exited, crashed, timed_out, cancelled };
  End end;
  int status;          ///< The exit status, or the signal.
  std::string output;  ///< The first 64 KiB of its standard output and error.
};

/// Runs a program, looked up in PATH, with no shell and with none of this process's files or its
/// token. It is killed when the time is up or `is_cancelled` says so. Throws an Error if it cannot
/// be started.
ChildOutcome run_child(std::vector<std::string> command, std::chrono::milliseconds longest,
                       const std::function<bool()>& is_cancelled);

}  // namespace burin
