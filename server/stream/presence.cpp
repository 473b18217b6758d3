#include "server/stream/presence.hpp"

#include <algorithm>
#include <utility>

#include "renderer/geometry/pick.hpp"

namespace burin::stream {

void CursorFinder::move(std::optional<glm::dvec2> pixel, double radius, bool is_sculpting) {
  pixel_ = pixel;
  radius_ = radius;
  found_.is_sculpting = is_sculpting;
  has_moved_ = true;
}

const protocol::PeerCursor& CursorFinder::find(const geometry::Stage& stage,
                                               const scene::Projection& projection) {
  if (!std::exchange(has_moved_, false)) return found_;
  const auto hit = pixel_ ? geometry::pick(stage, projection.origin, projection.direction(*pixel_))
                          : std::nullopt;
  found_.position = hit ? std::optional(hit->position) : std::nullopt;
  found_.radius = hit ? radius_ * projection.pixel_size * projection.depth(hit->position) : 0;
  return found_;
}

std::vector<std::string> Presence::news(std::int64_t own_id, const std::vector<Appearance>& all,
                                        bool with_cursors) {
  std::vector<std::string> messages;
  if (!std::ranges::equal(peers_, all, {}, {}, &Appearance::peer)) {
    peers_.resize(all.size());
    std::ranges::transform(all, peers_.begin(), &Appearance::peer);
    std::erase_if(cursors_, [&](const auto& entry) {
      return std::ranges::count(peers_, entry.first, &protocol::Peer::id) == 0;
    });
    messages.push_back(encode(protocol::Peers{peers_}));
  }
  for (const Appearance& other : all) {
    if (!with_cursors || other.peer.id == own_id) continue;
    protocol::PeerCursor& told =
        cursors_.try_emplace(other.peer.id, protocol::PeerCursor{.peer = other.peer.id})
            .first->second;
    if (std::exchange(told, other.cursor) != other.cursor) messages.push_back(encode(told));
  }
  return messages;
}

}  // namespace burin::stream
