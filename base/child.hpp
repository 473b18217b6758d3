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

namespace burin {

struct ChildOutcome {
  enum End { exited, crashed, timed_out, cancelled };
  End end;
  int status;          ///< The exit status, or the signal.
  std::string output;  ///< Its standard output and error, up to limits::child_output_bytes.
};

/// The program is killed when the time is up or `is_cancelled` says so.
ChildOutcome run_child(std::vector<std::string> command, std::chrono::milliseconds longest,
                       const std::function<bool()>& is_cancelled);

/// A program that is talked to in lines. It is killed if it still runs at the end.
class Conversation {
 public:
  /// It runs in `folder`, and its standard error goes to the file `log`.
  Conversation(std::vector<std::string> command, const std::filesystem::path& folder,
               const std::filesystem::path& log);
  ~Conversation();
  Conversation(const Conversation&) = delete;
  Conversation& operator=(const Conversation&) = delete;

  /// Nothing if no line comes in time, or if the program has closed its output.
  std::optional<std::string> hear(std::chrono::milliseconds longest);
  void say(const std::string& line);
  /// Its outcome, without the output, once it has ended.
  std::optional<ChildOutcome> outcome();

 private:
  std::optional<Descriptor> socket_;
  int child_ = 0;
  bool is_open_ = true;
  std::string heard_;
};

}  // namespace burin
