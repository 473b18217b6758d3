// Other programs. Each is looked up in PATH, and runs with no shell and with none of this process's
// files or its token. An Error is thrown if one cannot be started.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/descriptor.hpp"
#include "base/limits.hpp"

namespace burin {

struct ChildOutcome {
  enum End { exited, crashed, timed_out, cancelled };
  End end;
  int status;          ///< The exit status, or the signal.
  std::string output;  ///< Its standard output and error, as far as it is kept.
};

/// The program is killed when the time is up or `is_cancelled` says so. Output beyond
/// `output_bytes` is dropped.
ChildOutcome run_child(std::vector<std::string> command, std::chrono::milliseconds longest,
                       const std::function<bool()>& is_cancelled,
                       std::size_t output_bytes = limits::child_output_bytes);

/// A program that is talked to in lines. It is killed if it still runs at the end.
class ChildProcess {
 public:
  /// It runs in `folder`, and its standard error goes to the file `log`.
  ChildProcess(std::vector<std::string> command, const std::filesystem::path& folder,
               const std::filesystem::path& log);
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  /// Nothing if no line comes in time, or if the program has closed its output.
  std::optional<std::string> read_line(std::chrono::milliseconds longest);
  void write_line(const std::string& line);
  /// Its outcome, without the output, once it has ended.
  std::optional<ChildOutcome> outcome();

 private:
  std::optional<Descriptor> socket_;
  int child_ = 0;
  bool is_open_ = true;
  std::string unread_;
};

}  // namespace burin
