#pragma once

#include <map>

#include "protocol/server_messages.hpp"
#include "renderer/geometry/prepared_scene.hpp"

namespace burin::clients {

/// What the others in a project can know of one connection.
struct PeerState {
  protocol::Peer peer;
  protocol::PeerCursor cursor;
  scene::Camera camera;
};

/// Finds a pointer's place on the model, but no more often than it is told to others.
class CursorFinder {
 public:
  void move(std::optional<glm::dvec2> pixel, double radius, bool is_sculpting);

  const protocol::PeerCursor& find(const geometry::PreparedScene& prepared,
                                   const scene::Projection& projection);

 private:
  std::optional<glm::dvec2> pixel_;
  double radius_ = 0;
  bool has_moved_ = false;
  protocol::PeerCursor found_;
};

/// What one client has been told of the others.
class Presence {
 public:
  /// The messages that bring the client up to date. Cursors are held back unless `with_cursors`.
  std::vector<std::string> news(std::int64_t own_id, const std::vector<PeerState>& all,
                                bool with_cursors);

 private:
  std::vector<protocol::Peer> peers_;
  std::map<std::int64_t, protocol::PeerCursor> cursors_;
};

}  // namespace burin::clients
