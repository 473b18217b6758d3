#include "server/clients/presence.hpp"

#include <algorithm>
#include <utility>

#include "renderer/geometry/pick.hpp"

namespace burin::clients {

void CursorFinder::move(std::optional<glm::dvec2> pixel, double radius, bool is_sculpting) {
  pixel_ = pixel;
  radius_ = radius;
  found_.is_sculpting = is_sculpting;
  has_moved_ = true;
}

const protocol::PeerCursor& CursorFinder::find(const geometry::PreparedScene& prepared,
                                               const scene::Projection& projection) {
  if (!std::exchange(has_moved_, false)) return found_;
  const auto hit = pixel_ ? geometry::pick(prepared, projection, *pixel_) : std::nullopt;
  found_.position = hit ? std::optional(hit->position) : std::nullopt;
  found_.radius = hit ? radius_ * projection.pixel_size_at(projection.depth(hit->position)) : 0;
  return found_;
}

std::vector<std::string> Presence::news(std::int64_t own_id, const std::vector<PeerState>& all,
                                        bool with_cursors) {
  std::vector<std::string> messages;
  if (!std::ranges::equal(peers_, all, {}, {}, &PeerState::peer)) {
    peers_.resize(all.size());
    std::ranges::transform(all, peers_.begin(), &PeerState::peer);
    std::erase_if(cursors_, [&](const auto& entry) {
      return std::ranges::count(peers_, entry.first, &protocol::Peer::id) == 0;
    });
    messages.push_back(encode(protocol::Peers{peers_}));
  }
  for (const PeerState& other : all) {
    if (!with_cursors || other.peer.id == own_id) continue;
    protocol::PeerCursor& told =
        cursors_.try_emplace(other.peer.id, protocol::PeerCursor{.peer = other.peer.id})
            .first->second;
    if (std::exchange(told, other.cursor) != other.cursor) messages.push_back(encode(told));
  }
  return messages;
}

}  // namespace burin::clients
