#include "server/sculpt/remap.hpp"

#include <glm/glm.hpp>

#include "base/limits.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/atlas.hpp"
#include "renderer/geometry/resample.hpp"
#include "renderer/geometry/uv_overlap.hpp"

namespace burin::sculpt {
namespace {

using scene::HeightMap;

/// `carry` gets each map with its zero.
void carry_maps(Piece& piece, const std::function<HeightMap(const HeightMap&, float)>& carry) {
  for (Layer& layer : piece.layers)
    layer.values = carry(layer.values, &layer == piece.layers.data() ? piece.midlevel : 0);
  for (std::optional<HeightMap>& map : piece.object.overlays) {
    if (map) map = carry(*map, 0);
  }
}

void give_flat_map(Document& document, Piece& piece, int resolution) {
  scene::Object object = piece.object;
  formats::make_sculptable(object, resolution);
  const int id = piece.id;
  piece = make_piece(std::move(object), document.next_id);
  piece.id = id;
}

}  // namespace

void add_pieces(Document& document, Document source) {
  for (Piece& piece : source.pieces) {
    piece.id = document.next_id++;
    for (Layer& layer : piece.layers) layer.id = document.next_id++;
    document.add(std::move(piece));
  }
}

void place_beside(Document& source, const Document& document) {
  scene::Scene others;
  for (const Piece& piece : document.pieces) {
    others.objects.push_back(piece.object);
    if (!piece.layers.empty())
      others.objects.back().displacement = {.map = piece.layers.front().values};
  }
  const scene::Sphere subject = others.subject();
  const double radius =
      std::min(subject.radius, scene::bounding_sphere(others.objects.back()).radius) * 0.6;
  for (Piece& piece : source.pieces) {
    piece.object.transform = {
        .translate = subject.centre +
                     (subject.radius + radius) * scene::Projection(document.camera, 1, 1).right,
        .scale = glm::dvec3(radius / scene::bounding_sphere(*piece.object.mesh).radius)};
  }
}

void replace_heights(Document& document, Piece& piece, const Piece& source) {
  if (piece.layers.empty()) {
    give_flat_map(document, piece, limits::least_resolution);
    piece.scale /= 5;  // That of a flat map leaves room for bold strokes.
  }
  const glm::ivec2 size = source.map_size();
  const glm::vec2 repeats = glm::vec2(source.udims) / glm::vec2(piece.udims);
  piece.layers.front().values = source.layers.front().values;
  carry_maps(piece, [&](const HeightMap& map, float) {
    if (source.udims == piece.udims || &map == &piece.layers.front().values)
      return geometry::resized(map, size);
    return HeightMap(size.x, size.y, [&](int x, int y) {
      return map.sample_uv((glm::vec2(x, y) + 0.5F) / glm::vec2(size) * repeats);
    });
  });
  piece.midlevel = source.midlevel;
  piece.udims = source.udims;
  piece.overlapping_uvs = geometry::has_overlapping_uvs(*piece.object.mesh, piece.udims);
}

void resample(Document& document, Piece& piece, std::optional<int> resolution, bool fresh_atlas) {
  if (piece.layers.empty())
    give_flat_map(document, piece, resolution.value_or(formats::default_resolution));
  const glm::ivec2 cell = piece.map_size() / piece.udims;
  const int longer = std::max(cell.x, cell.y);
  if (!fresh_atlas) {
    const glm::ivec2 size = glm::max(cell * resolution.value_or(longer) / longer, 1) * piece.udims;
    if (std::max(size.x, size.y) > limits::udim_side_texels ||
        1.0 * size.x * size.y > limits::udim_texels)
      throw BadEdit(
          "side by side, the UDIM tiles would make {}x{} texels; choose a lower resolution", size.x,
          size.y);
    carry_maps(piece, [&](const HeightMap& map, float) { return geometry::resized(map, size); });
    return;
  }
  const auto mesh = std::make_shared<const scene::Mesh>(geometry::with_atlas(*piece.object.mesh));
  const glm::ivec2 size(resolution.value_or(
      std::clamp(longer, formats::default_resolution, limits::map_side_texels)));
  const geometry::Relayout layout(*piece.object.mesh, piece.udims, *mesh, size);
  carry_maps(piece, [&](const HeightMap& map, float zero) { return layout.carry(map, zero); });
  piece.object.mesh = mesh;
  piece.udims = glm::ivec2(1);
  piece.overlapping_uvs = false;
  std::erase(document.warnings, geometry::overlap_warning(piece.object.name));
}

}  // namespace burin::sculpt
