#include "renderer/geometry/pieces.hpp"

#include <unordered_map>

#include "renderer/geometry/welding.hpp"

namespace burin::geometry {
namespace {

struct EdgeCut {
  double along;  ///< From the vertex with the lower number, so that both sides round alike.
  std::uint32_t vertex;
};
using EdgeCuts = std::unordered_map<std::uint64_t, EdgeCut>;

Piece with_corner(Piece piece, int corner, std::uint32_t vertex, glm::dvec3 weights) {
  piece.vertices[corner] = vertex;
  piece.weights[corner] = weights;
  piece.is_settled = false;
  return piece;
}

/// The halves have only the piece's other two edges in `cuts`, so this goes three deep at most.
void append_halves(const Piece& piece, const EdgeCuts& cuts, std::vector<Piece>& result) {
  for (int side = 0; side < 3; ++side) {
    int from = side;
    int to = (side + 1) % 3;
    const auto found = cuts.find(edge_key(piece.vertices[from], piece.vertices[to]));
    if (found == cuts.end()) continue;
    if (piece.vertices[from] > piece.vertices[to]) std::swap(from, to);
    const auto [along, vertex] = found->second;
    const glm::dvec3 weights = (1 - along) * piece.weights[from] + along * piece.weights[to];
    for (const int corner : {from, to})
      append_halves(with_corner(piece, corner, vertex, weights), cuts, result);
    return;
  }
  result.push_back(piece);
}

}  // namespace

Pieces::Pieces(const BaseMesh& mesh) : vertex_count(mesh.positions.size()) {
  all.reserve(mesh.faces.size());
  for (std::uint32_t face = 0; face < mesh.faces.size(); ++face)
    all.push_back({face, mesh.faces[face].vertices});
}

bool Pieces::cut(const std::vector<Cut>& cuts) {
  const std::uint32_t vertices_before = vertex_count;
  EdgeCuts edges;
  for (std::size_t i = 0; i < all.size(); ++i) {
    all[i].is_settled = true;
    for (int side = 0; side < 3; ++side) {
      const std::uint32_t from = all[i].vertices[side];
      const std::uint32_t to = all[i].vertices[(side + 1) % 3];
      const double along = cuts[i].edges[side];
      if (along > 0 &&
          edges
              .try_emplace(edge_key(from, to), EdgeCut{from < to ? along : 1 - along, vertex_count})
              .second)
        ++vertex_count;
    }
  }
  std::vector<Piece> result;
  result.reserve(all.size() + 2 * edges.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    append_halves(all[i], edges, result);
    const std::optional<glm::dvec3>& inside = cuts[i].inside;
    if (!inside || !result.back().is_settled) continue;
    result.pop_back();
    for (int corner = 0; corner < 3; ++corner)
      result.push_back(with_corner(all[i], corner, vertex_count, all[i].weights * *inside));
    ++vertex_count;
  }
  all = std::move(result);
  return vertex_count > vertices_before;
}

}  // namespace burin::geometry
