// What each HTTP request gets, apart from how it travels.
#pragma once

#include <functional>
#include <optional>
#include <variant>

#include "server/api/access.hpp"
#include "server/import/uploads.hpp"

namespace burin::projects {
class OpenProject;
}

namespace burin::api {

class Services;

/// A request's head.
struct Request {
  std::string_view method;
  std::string_view target;
  Credentials credentials;
  std::optional<std::uint64_t> body_bytes;

  bool wants_websocket = false;
  std::string_view idempotency_key;
  std::string_view range;
  std::string_view if_range;
};

struct Reply {
  unsigned status = 200;
  std::string content_type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  /// In place of a body: gives its next part, and nothing at the end. It may wait for the disk.
  std::function<std::string()> parts;
  /// For a download in parts: a text that changes when its bytes do, and its length. That is
  /// either known, or found by going through it once more.
  std::string version;
  std::optional<std::uint64_t> length;
  std::function<std::uint64_t()> measure;
};

/// The connection may become a WebSocket.
struct Upgrade {
  std::shared_ptr<projects::OpenProject> open_project;
  Identity identity;
  std::shared_ptr<store::ProjectFile> file;
};

/// The body is to be read into this file.
struct Receive {
  std::shared_ptr<imports::Upload::File> file;
};

using Answer = std::variant<Reply, Upgrade, Receive>;

/// The threads on which an answer is made.
enum class RunOn {
  instant,  ///< On the network's thread.
  disk,     ///< Where a short wait for the disk does no harm.
  project,  ///< It may load a project, or wait for the lock on one.
  slow,     ///< It takes much time or memory, and counts against limits::slow_requests.
};

struct Plan {
  RunOn run_on = RunOn::instant;
  bool streams_body = false;  ///< Then the answer comes before the body is read.
  std::function<Answer(const std::string& body)> answer;  ///< It does not throw.
  std::string limited_person;  ///< Whose fair share it counts against; empty for an admin.
};

/// JSON with a `code` and a `message`.
Reply error_reply(unsigned status, std::string code, std::string message);
/// The same for the exception that is being handled. This is where exceptions become replies.
Reply reply_to_exception();

/// Each route as "METHOD /path", with a star for each name.
std::vector<std::string> list_routes();
/// The same with the role or right that each needs.
nlohmann::json describe_routes();

/// It waits for nothing but a look at whether the people have changed. The services must outlive
/// the plan.
Plan route(Request request, Services& services);

}  // namespace burin::api
