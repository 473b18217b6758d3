// Reading the host's maps and images in place. Every coordinate, NaN included, gives an address
// inside the map.

inline constexpr uint tile_mask = layout::TILE_SIDE - 1;

/// Brings a whole, repeating coordinate into 0..size-1.
HWY_INLINE Uint wrapped(Float whole, Float size, Float inverse_size, Uint last) {
  return to_index(whole - size * floor((whole + 0.5F) * inverse_size), last);
}

HWY_INLINE Uint wrapped(Float whole, Uint size) {
  const Float extent = Float(Int(size));
  return wrapped(whole, extent, 1.0F / extent, size - 1U);
}

HWY_INLINE Uint next_wrapped(Uint coordinate, Uint size) {
  return select(coordinate + 1U == size, 0U, coordinate + 1U);
}

/// The four texels that filtering reads, in each lane's own map, and their weights.
struct BilinearTaps {
  HWY_INLINE BilinearTaps(const MapAddress& map, const vec2& texel) : weight(texel - floor(texel)) {
    const Uint width = max(map.size & 0xFFFFU, 1U);
    const Uint height = max(map.size >> 16, 1U);
    x0 = wrapped(floor(texel.x), width);
    y0 = wrapped(floor(texel.y), height);
    x1 = next_wrapped(x0, width);
    y1 = next_wrapped(y0, height);
  }

  template <typename Value>
  HWY_INLINE Value blend(const Value& a, const Value& b, const Value& c, const Value& d) const {
    return mix(mix(a, b, weight.x), mix(c, d, weight.x), weight.y);
  }

  /// `table_of(lane)` is null where the value is 0.
  template <typename TableOf>
  HWY_INLINE Float sample(const TableOf& table_of) const {
    const auto [left, right, below, above] =
        std::array{each_lane(x0), each_lane(x1), each_lane(y0), each_lane(y1)};
    std::array<std::array<float, lanes>, 4> values{};
    for (int i = 0; i < lanes; ++i) {
      const TileTable* table = table_of(i);
      if (!table) continue;
      values[0][i] = table->at(left[i], below[i]);
      values[1][i] = table->at(right[i], below[i]);
      values[2][i] = table->at(left[i], above[i]);
      values[3][i] = table->at(right[i], above[i]);
    }
    return blend(load(values[0].data()), load(values[1].data()), load(values[2].data()),
                 load(values[3].data()));
  }

  vec2 weight;
  Uint x0, x1, y0, y1;
};

/// The low byte of each lane, from sRGB. The polynomial is within 0.04% of the power.
HWY_INLINE Float from_srgb(Uint bytes) {
  const Float x = Float(Int(bytes & 0xFFU)) * (1.0F / 255);
  Float curve = -0.0968348F;
  for (const float term :
       {0.34751942F, -0.5637955F, 0.78109074F, 0.4965559F, 0.03459371F, 0.00087054F})
    curve = curve * x + term;
  return select(x <= 0.04045F, x * (1 / 12.92F), curve);
}

HWY_INLINE vec4 decode_color(Uint bytes) {
  return {from_srgb(bytes), from_srgb(bytes >> 8), from_srgb(bytes >> 16),
          Float(Int(bytes >> 24)) * (1.0F / 255)};
}

/// A bilinear sample that holds the top and bottom rows, and at the sides either repeats or holds.
HWY_INLINE vec4 sample_image(const scene::FloatImage& image, const vec2& uv, bool repeats) {
  const vec2 size = glm::vec2(image.width, image.height);
  const vec2 texel = uv * size - 0.5F;
  const vec2 corner = floor(texel);
  const auto held = [](Float whole, int count) HWY_ATTR {
    return to_index(max(whole, 0.0F), static_cast<uint>(count - 1));
  };
  const Uint width = static_cast<uint>(image.width);
  const Uint left = repeats ? wrapped(corner.x, width) : held(corner.x, image.width);
  const Uint right = repeats ? next_wrapped(left, width) : held(corner.x + 1.0F, image.width);
  const auto row = [&](Float y) HWY_ATTR {
    const Uint first = held(y, image.height) * width;
    return mix(load_records<vec4>(image.pixels.data(), each_lane(first + left)),
               load_records<vec4>(image.pixels.data(), each_lane(first + right)),
               texel.x - corner.x);
  };
  return mix(row(corner.y), row(corner.y + 1.0F), texel.y - corner.y);
}

/// A scene's tables and maps under the names that the shared kernels use, with those kernels that
/// need no more. Each lane may read another object.
struct SceneReader {
  const HostScene& host;
  const bool HAS_OVERLAYS =
      host.features.overlays;  // NOLINT(readability-identifier-naming): GLSL's.

  HWY_INLINE Prism load_prism(Uint index) const {
    return load_records<Prism>(host.prepared.prisms().data(), each_lane(index));
  }
  HWY_INLINE PrismShading load_shading(Uint index) const {
    return load_records<PrismShading>(host.prepared.shading().data(), each_lane(index));
  }
  HWY_INLINE Material load_material(Uint index) const {
    return load_records<Material>(host.materials.data(), each_lane(index));
  }

  /// Each lane's object, and the scale and bias of its heights.
  struct Heights {
    HWY_INLINE Heights(const HostScene& scene, const Prism& prism) {
      const auto indices = each_lane((prism.tag >> PRISM_OBJECT_SHIFT) & PRISM_OBJECT_MASK);
      for (int i = 0; i < lanes; ++i) {
        const HostScene::Object& object = scene.objects[indices[i]];
        tables[i] = object.heights ? &*object.heights : nullptr;
        scales[i] = object.scale;
        biases[i] = object.bias;
      }
    }

    std::array<const TileTable*, lanes> tables;
    std::array<float, lanes> scales;
    std::array<float, lanes> biases;
  };

  HWY_INLINE Float height_at(const Prism& prism, const vec2& texel) const {
    const Heights heights(host, prism);
    const Float value =
        BilinearTaps(prism.map, texel).sample([&](int i) { return heights.tables[i]; });
    return value * load(heights.scales.data()) + load(heights.biases.data());
  }

  /// The heights from one texel before `corner` to two after it, a row in each column.
  HWY_INLINE mat4 height_block(const Prism& prism, const vec2& corner) const {
    const Heights heights(host, prism);
    const Uint width = prism.map.size & 0xFFFFU;
    const Uint height = prism.map.size >> 16;
    const Uint x = wrapped(corner.x - 1.0F, width);
    const Uint y = wrapped(corner.y - 1.0F, height);
    const uint in_one_tile = lane_bits(x + 3U < min((x | tile_mask) + 1U, width) &&
                                       y + 3U < min((y | tile_mask) + 1U, height));
    const auto [xs, ys] = std::array{each_lane(x), each_lane(y)};

    // Most blocks are read where they lie, and the others are first put together here.
    alignas(vector_alignment) float pieced[4][layout::TILE_SIDE];
    static_assert(4 * lanes <= layout::TILE_SIDE);
    std::array<const float*, lanes> firsts;
    for (int i = 0; i < lanes; ++i) {
      const TileTable* table = heights.tables[i];
      firsts[i] = (in_one_tile >> i & 1U) != 0
                      ? &table->at(xs[i], ys[i])
                      : piece_block(table, xs[i], ys[i], &pieced[0][0] + 4 * i);
    }
    const Float scale = load(heights.scales.data());
    const Float bias = load(heights.biases.data());
    const auto row = [&](int index) HWY_ATTR {
      return load_four([&](int lane) { return firsts[lane] + index * layout::TILE_SIDE; }) * scale +
             bias;
    };
    return {row(0), row(1), row(2), row(3)};
  }

  /// White where there is no map.
  HWY_INLINE vec4 color_at(const MapAddress& map, const vec2& uv) const {
    const Bool exists = map.size != 0U;
    if (!any_lane(exists)) return vec4(1.0F);
    const Uint width = map.size & 0xFFFFU;
    const Uint height = map.size >> 16;
    const BilinearTaps taps(map, uv * vec2(Float(Int(width)), Float(Int(height))) - 0.5F);
    // An image has its top row first.
    const Uint below = (height - 1U - taps.y0) * width;
    const Uint above = (height - 1U - taps.y1) * width;
    const std::array indices{each_lane(below + taps.x0), each_lane(below + taps.x1),
                             each_lane(above + taps.x0), each_lane(above + taps.x1)};
    const auto places = each_lane(map.first_tile);
    std::array<std::array<uint, lanes>, 4> bytes{};
    for (uint rest = lane_bits(exists); rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      const glm::u8vec4* pixels = host.maps[places[i]].image->pixels.data();
      for (int tap = 0; tap < 4; ++tap)
        std::memcpy(&bytes[tap][i], pixels + indices[tap][i], sizeof(uint));
    }
    return select(
        exists,
        taps.blend(decode_color(load(bytes[0].data())), decode_color(load(bytes[1].data())),
                   decode_color(load(bytes[2].data())), decode_color(load(bytes[3].data()))),
        vec4(1.0F));
  }

  /// Zero where there is no map.
  HWY_INLINE vec4 overlay_at(const MapAddress& map, const vec2& texel) const {
    const uint exists = HAS_OVERLAYS ? lane_bits(map.size != 0U) : 0;
    if (exists == 0) return vec4(0.0F);
    const BilinearTaps taps(map, texel);
    const auto places = each_lane(map.first_tile);
    // The channels have one size, so they share each tap's tile and its place in that.
    const Uint columns = ((map.size & 0xFFFFU) + tile_mask) >> TILE_SHIFT;
    std::array<decltype(each_lane(columns)), 4> tiles;
    std::array<decltype(each_lane(columns)), 4> offsets;
    for (int tap = 0; tap < 4; ++tap) {
      const Uint x = tap % 2 == 0 ? taps.x0 : taps.x1;
      const Uint y = tap < 2 ? taps.y0 : taps.y1;
      tiles[tap] = each_lane((y >> TILE_SHIFT) * columns + (x >> TILE_SHIFT));
      offsets[tap] = each_lane(((y & tile_mask) << TILE_SHIFT) | (x & tile_mask));
    }
    std::array<std::array<std::array<float, lanes>, 4>, 4> values{};
    for (uint rest = exists; rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      for (int index = 0; index < 4; ++index) {
        const TileTable* table = host.maps[places[i]].channels[index];
        if (!table) continue;
        for (int tap = 0; tap < 4; ++tap)
          values[index][tap][i] = table->tiles()[tiles[tap][i]][offsets[tap][i]];
      }
    }
    const auto channel = [&](int index) HWY_ATTR {
      const auto& [a, b, c, d] = values[index];
      return clamp(taps.blend(load(a.data()), load(b.data()), load(c.data()), load(d.data())), 0.0F,
                   1.0F);
    };
    return {channel(0), channel(1), channel(2), channel(3)};
  }

  // clang-format off
#include "shaders/shared/vectors.glsl"
#include "shaders/shared/scan.glsl"
#include "shaders/shared/cutout.glsl"
#include "shaders/shared/surface.glsl"
  // clang-format on

  /// Copies a block of texels, or zeros, to four rows that lie as a tile's do.
  static HWY_NOINLINE const float* piece_block(const TileTable* table, int x, int y, float* block) {
    const glm::ivec2 size = table ? table->size() : glm::ivec2(1);
    for (int row = 0; row < 4; ++row) {
      for (int column = 0; column < 4; ++column) {
        block[row * layout::TILE_SIDE + column] =
            table ? table->at(scene::wrap(x + column, size.x), scene::wrap(y + row, size.y)) : 0;
      }
    }
    return block;
  }
};
