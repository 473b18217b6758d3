// The share of the sky that the object itself hides within a radius. The CPU back end traces a few
// rays from each cell of a SurfaceGrid, whose blur then takes out their noise.
#include <glm/glm.hpp>
#include <numbers>

#include "base/noise.hpp"
#include "base/parallel.hpp"
#include "renderer/tracer/cpu/workers.hpp"
#include "server/sculpt/fill/masks.hpp"
#include "server/sculpt/fill/surface_grid.hpp"
#include "server/sculpt/mirrored_dab.hpp"

namespace burin::sculpt {
namespace {

constexpr int rays_per_bin = 16;
constexpr std::size_t bins_per_batch = 16384;

class OcclusionMask final : public SurfaceMask {
 public:
  OcclusionMask(const scene::Mask& mask, const TexelLayout& layout, const HeightScale& scale)
      : layout_(layout),
        grid_(layout, 0, false),
        scale_(scale),
        radius_(mask.size),
        heights_(layout.grid()),
        tiles_(heights_.tile_count()) {}

  void take(int tile, const TexelPoints& points, const TilePointer& heights) override {
    TileRays& own = tiles_[tile];
    const Tile& old = *heights_.tile(tile);
    if (prepared_ && has_same_bits(old, *heights)) return;
    // A copy, as the caller goes on to add the layers above.
    own.new_heights = scene::HeightMap::copy_of(*heights);
    own.bins = grid_.make_bins(tile, points, *heights);
    own.starts.clear();
    own.box = {};
    const auto surface = [&](int i, float clearance) {
      return points[i].position + (scale_.height((*heights)[i]) + clearance) * points[i].ruling;
    };
    for (const SurfaceGrid::Bin& bin : own.bins) {
      own.starts.push_back(
          {surface(bin.texel, 0.3F * points[bin.texel].size), points[bin.texel].normal});
      own.box.add(own.starts.back().position);
    }
    for (int i = 0; prepared_ && i < tile_texels; ++i) {
      if (points[i].area == 0 || old[i] == (*heights)[i]) continue;
      own.changed.add(surface(i, 0));
      own.changed.add(points[i].position + scale_.height(old[i]) * points[i].ruling);
    }
  }

  std::vector<int> finish() override {
    std::vector<int> indices;
    std::vector<TilePointer> tiles;
    std::vector<geometry::Box> changes;
    for (int tile = 0; tile < std::ssize(tiles_); ++tile) {
      if (!tiles_[tile].new_heights) continue;
      indices.push_back(tile);
      tiles.push_back(std::move(tiles_[tile].new_heights));
      changes.push_back(std::exchange(tiles_[tile].changed, {}).grown(radius_));
    }
    if (indices.empty()) return {};
    heights_.replace_tiles(indices, tiles);
    follow_heights();
    std::vector<Source> stale;
    for (int tile = 0; tile < std::ssize(tiles_); ++tile) {
      find_stale(tile, std::ranges::binary_search(indices, tile), changes, stale);
      if (stale.size() >= bins_per_batch) trace(std::exchange(stale, {}));
    }
    trace(stale);
    return grid_.finish();
  }

  void evaluate(const TexelPoints& points, const Tile& /*heights*/, const Tile& amounts,
                Tile& values) const override {
    Tile unused;
    grid_.read(
        points, amounts, [](const TexelPoint&, glm::vec3 blurred) { return glm::vec2(blurred); },
        values, unused);
  }

  float reach() const override { return 0.7F * radius_; }

 private:
  struct Start {
    glm::vec3 position;
    glm::vec3 normal;
  };
  struct TileRays {
    SurfaceGrid::Bins bins;
    std::vector<Start> starts;  ///< One for each bin.
    geometry::Box box;          ///< Around those.
    TilePointer new_heights;
    geometry::Box changed;
  };
  struct Source {
    int tile;
    int bin;
  };

  void follow_heights() {
    scene::Object object{.name = "the surface below an occlusion mask",
                         .mesh = layout_.mesh(),
                         .displacement = {{heights_, scale_.scale, scale_.midlevel, scale_.udims}}};
    if (!object.mesh->slots.empty())
      object.more_materials.resize(std::ranges::max(object.mesh->slots));
    scene::Scene scene{.objects = {std::move(object)}};
    if (prepared_) {
      prepared_->update(std::move(scene));
      host_->update(prepared_->take_changes());
    } else {
      prepared_ =
          std::make_unique<geometry::PreparedScene>(std::move(scene), geometry::Method::exact);
      host_ = std::make_unique<tracer::cpu::HostScene>(*prepared_, workers_.node_width());
    }
  }

  void find_stale(int tile, bool is_new, const std::vector<geometry::Box>& changes,
                  std::vector<Source>& stale) const {
    const TileRays& own = tiles_[tile];
    std::vector<geometry::Box> near;
    for (std::size_t i = 0; i < changes.size() && !is_new; ++i) {
      if (glm::all(glm::lessThanEqual(glm::max(changes[i].low, own.box.low),
                                      glm::min(changes[i].high, own.box.high))))
        near.push_back(changes[i]);
    }
    for (int bin = 0; bin < std::ssize(own.bins) && (is_new || !near.empty()); ++bin) {
      const glm::vec3 start = own.starts[bin].position;
      if (is_new || std::ranges::any_of(near, [&](const geometry::Box& box) {
            return box.contains({start, start});
          }))
        stale.push_back({tile, bin});
    }
  }

  /// A cosine-weighted spiral, which each bin turns by its own amount.
  void aim(Source source, tracer::cpu::RayQuery* rays) const {
    const Start& start = tiles_[source.tile].starts[source.bin];
    const glm::vec3 random = noise::random3({source.tile, source.bin, 0});
    const glm::mat3 frame = upright_frame(start.normal, {0, 1, 0});
    const glm::vec3 origin =
        prepared_->to_render(layout_.mesh()->origin + glm::dvec3(start.position));
    for (int i = 0; i < rays_per_bin; ++i) {
      const float share = (static_cast<float>(i) + random.x) / rays_per_bin;
      const float turn = 2 * std::numbers::pi_v<float> *
                         (random.y + std::numbers::phi_v<float> * static_cast<float>(i));
      const glm::vec3 direction(std::sqrt(share) * glm::vec2(std::cos(turn), std::sin(turn)),
                                std::sqrt(1 - share));
      rays[i] = {origin, static_cast<float>(radius_ / prepared_->world_per_render()),
                 frame * direction, 1};
    }
  }

  void trace(const std::vector<Source>& sources) {
    if (sources.empty()) return;
    std::vector<tracer::cpu::RayQuery> rays(rays_per_bin * sources.size());
    parallel_for(sources.size(), 128,
                 [&](std::size_t i) { aim(sources[i], &rays[rays_per_bin * i]); });
    const std::vector<layout::Hit> hits = workers_.intersect(*host_, rays, true);
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const auto open = std::ranges::count(std::span(hits).subspan(rays_per_bin * i, rays_per_bin),
                                           layout::NO_PRISM, &layout::Hit::prism);
      SurfaceGrid::Bins& bins = tiles_[sources[i].tile].bins;
      bins[sources[i].bin].value = glm::vec3(1 - static_cast<float>(open) / rays_per_bin);
      if (i + 1 == sources.size() || sources[i + 1].tile != sources[i].tile)
        grid_.replace(sources[i].tile, bins);
    }
  }

  const TexelLayout& layout_;
  SurfaceGrid grid_;
  HeightScale scale_;
  float radius_;
  scene::HeightMap heights_;
  std::vector<TileRays> tiles_;
  tracer::cpu::Workers workers_{tracer::DeviceOptions{}};
  std::unique_ptr<geometry::PreparedScene> prepared_;
  std::unique_ptr<tracer::cpu::HostScene> host_;
};

}  // namespace

std::unique_ptr<SurfaceMask> make_occlusion_mask(const scene::Mask& mask, const TexelLayout& layout,
                                                 const HeightScale& scale) {
  return std::make_unique<OcclusionMask>(mask, layout, scale);
}

}  // namespace burin::sculpt
