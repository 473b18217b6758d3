// The server's text messages. docs/protocol.md is the reference.
#pragma once

#include <cstdint>
#include <glm/vec3.hpp>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

#include "protocol/rights.hpp"

namespace burin::protocol {

/// All that can be edited in a project, as docs/editing.md gives it.
using Description = std::shared_ptr<const nlohmann::json>;

/// One connection to a project.
struct Peer {
  std::int64_t id;
  std::string name;
  Right right;
  std::optional<std::int64_t> following;

  bool operator==(const Peer&) const = default;
};

struct Peers {
  std::vector<Peer> peers;
};

/// In world space.
struct PeerCursor {
  std::int64_t peer = 0;
  std::optional<glm::dvec3> position;
  double radius = 0;
  bool is_sculpting = false;

  bool operator==(const PeerCursor&) const = default;
};

/// That of the peer whom the client follows.
struct FollowedCamera {
  const nlohmann::json& keys;  ///< As in a scene file.
};

struct Welcome {
  std::string version;
  std::string project;
  Description scene;
  std::string device;
  std::string traversal;
  std::optional<std::string> storage_fault;
  Peer you;
};

struct SceneChanged {
  Description scene;
};

struct Saved {
  std::int64_t seq;
};

struct StorageState {
  std::optional<std::string> fault;
};

struct Picked {
  struct Hit {
    std::string object;
    bool sculptable;
    glm::dvec3 position;
    glm::dvec3 normal;
    glm::dvec3 tilt;
    glm::dvec3 color;
    double roughness;
    double metallic;
  };
  std::int64_t id;
  std::optional<Hit> hit;
  bool glass = false;
};

/// An `error` message, and the body of an HTTP error.
struct Refusal {
  std::string code;
  std::string message;
  std::optional<std::int64_t> seq;
};

std::string encode(const Welcome& welcome);
std::string encode(const Picked& picked);
std::string encode(const Refusal& refusal);
std::string encode(const SceneChanged& changed);
std::string encode(const Saved& saved);
std::string encode(const Peers& peers);
std::string encode(const PeerCursor& cursor);
std::string encode(const FollowedCamera& camera);
std::string encode(const StorageState& state);

/// The short list of objects that a welcome and a project's summary have.
nlohmann::json list_objects(const nlohmann::json& description);

}  // namespace burin::protocol
