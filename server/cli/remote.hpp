#pragma once

#include <memory>

#include "server/cli/commands.hpp"
#include "server/cli/progress_bar.hpp"

namespace burin::cli {

/// The server has answered with an error.
class Refusal : public Error {
 public:
  Refusal(std::string error_code, const std::string& message)
      : Error("{}", message), code(std::move(error_code)) {}
  std::string code;
};

/// A server's HTTP API. Once it has answered, its absence is waited out, and so is its being busy;
/// so every request must be safe to repeat.
class Remote {
 public:
  /// Waiting and uploading are shown on the bar.
  Remote(const JobOptions& options, ProgressBar& bar);
  ~Remote();
  Remote(const Remote&) = delete;
  Remote& operator=(const Remote&) = delete;

  /// Returns the reply's body. `path` follows /api/v1/. Throws a Refusal, or another Error.
  std::string send(const std::string& method, const std::string& path, std::string_view body = "",
                   const std::string& idempotency_key = "");
  /// The same for a reply that is JSON.
  nlohmann::json call(const std::string& method, const std::string& path,
                      std::string_view body = "", const std::string& idempotency_key = "");

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace burin::cli
