#pragma once

#include <string>
#include <vector>

#include "tests/support/files.hpp"

namespace burin::support {

/// The path of the `burin` that was built with this.
std::string burin_program();

struct Outcome {
  int status;  ///< 128 and up for a signal.
  std::string out;
  std::string err;
};

/// A child process. It is killed if it still runs at the end.
class Process {
 public:
  /// The program is looked up in PATH. `settings` are NAME=VALUE, and override the environment.
  explicit Process(std::vector<std::string> command, std::vector<std::string> settings = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  int id() const { return id_; }
  /// Throws an Error with the process's standard error if it ends first.
  std::string wait_for_line();
  /// Waits for a server's URL.
  int wait_for_port();
  Outcome wait();
  /// Sends SIGTERM, and waits.
  Outcome stop();

 private:
  std::string text_of(const std::string& name) const;

  TemporaryFolder folder_;
  int id_ = 0;
};

}  // namespace burin::support
