// Random numbers: shuffled, Owen-scrambled Sobol pairs (Burley 2020). They depend on the pixel, the
// sample and the seed alone, so a region equals that part of the whole picture.
//
// All pixels share one sequence, and each flips its digits by a point of a second one, which runs
// through the pixels in Morton order (after Ahmed and Wonka 2020). Each sample is thus stratified
// over neighbouring pixels too, so that their errors cancel in the denoiser and in the eye.

// Dimensions. The camera has the first set, and each segment one after it.
CONSTANT uint DIMENSION_LENS = 1u;
CONSTANT uint DIMENSION_LIGHT = 0u;
CONSTANT uint DIMENSION_SCATTER = 1u;
CONSTANT uint DIMENSION_CHOICE = 2u;
CONSTANT uint DIMENSION_ROULETTE = 3u;
CONSTANT uint DIMENSION_JITTER = 4u;
CONSTANT uint DIMENSION_IN_CELL = 5u;
CONSTANT uint DIMENSIONS_PER_SEGMENT = 8u;

uint dimension(uint use) { return (wave.segment + 1u) * DIMENSIONS_PER_SEGMENT + use; }

struct Sampler {
  Uint key;  // The pixel's place in Morton order, with its bits reversed.
  Uint index;
};

/// Wellons' "lowbias32" mixer.
Uint hash(Uint x) {
  x = (x ^ (x >> 16)) * 0x7FEB352Du;
  x = (x ^ (x >> 15)) * 0x846CA68Bu;
  return x ^ (x >> 16);
}

/// Puts a zero above each of 16 bits.
Uint spread_bits(Uint x) {
  x = (x | (x << 8)) & 0x00FF00FFu;
  x = (x | (x << 4)) & 0x0F0F0F0Fu;
  x = (x | (x << 2)) & 0x33333333u;
  return (x | (x << 1)) & 0x55555555u;
}

Sampler make_sampler(Uint x, Uint y, Uint index) { return Sampler(bitfieldReverse(spread_bits(x) | (spread_bits(y) << 1)), index); }

Uint seed_of(uint dimension) { return hash(hash(wave.seed) + dimension * 0x9E3779B9u); }

Float unit_float(Uint bits) { return Float(Int(bits >> 8)) * (1.0f / 16777216.0f); }

/// A permutation in which each bit depends on lower bits only (Laine and Karras 2011).
Uint scramble(Uint x, Uint seed) {
  x += seed;
  x ^= x * 0x6C50B47Cu;
  x ^= x * 0xB82F1E52u;
  x ^= x * 0xC7AFE638u;
  return x ^ (x * 0x8D22F6E6u);
}

/// Sobol's second dimension, with the most significant digit in the lowest bit. Its generator is
/// Pascal's triangle modulo 2, which factors into five shifts.
Uint pascal(Uint x) {
  x ^= (x >> 1) & 0x55555555u;
  x ^= (x >> 2) & 0x33333333u;
  x ^= (x >> 4) & 0x0F0F0F0Fu;
  x ^= (x >> 8) & 0x00FF00FFu;
  return x ^ (x >> 16);
}

/// The same with the bits of its argument and of its result reversed.
Uint reversed_pascal(Uint x) {
  x ^= (x << 1) & 0xAAAAAAAAu;
  x ^= (x << 2) & 0xCCCCCCCCu;
  x ^= (x << 4) & 0xF0F0F0F0u;
  x ^= (x << 8) & 0xFF00FF00u;
  return x ^ (x << 16);
}

/// A point of the unit square, stratified over the samples of a pixel and over the pixels of a sample.
vec2 sample_square(Sampler random, uint dimension) {
  Uint seed = seed_of(dimension);
  Uint pixel = scramble(random.key, hash(seed + 3u));
  Uint index = bitfieldReverse(scramble(bitfieldReverse(random.index), seed));
  return vec2(unit_float(bitfieldReverse(scramble(index, hash(seed + 1u))) ^ pixel),
              unit_float(bitfieldReverse(scramble(pascal(index), hash(seed + 2u))) ^ reversed_pascal(pixel)));
}

/// The first point in a pixel, as a binary fraction. A pair at about this distance from the middle
/// has the least error under the tent filter.
CONSTANT uint FIRST_PIXEL_POINT = 0x4C000000u;

/// Points in pairs about the middle of the square. Their first eight digits are the same in every
/// pixel, so a few samples draw edges and fine texture without noise, which no denoiser could tell
/// from detail.
vec2 sample_pixel(Sampler random) {
  Uint pair = random.index >> 1;
  Uint own = hash(random.key ^ seed_of(0u));
  vec2 u = vec2(unit_float(bitfieldReverse(pair << 1) ^ FIRST_PIXEL_POINT ^ (own >> 8)),
                unit_float(bitfieldReverse(pascal(pair)) ^ FIRST_PIXEL_POINT ^ (hash(own) >> 8)));
  return select((random.index & 1u) != 0u, vec2(1.0f) - u, u);
}

/// An unstratified number, for choices that matter little.
Float sample_plain(Sampler random, uint dimension) {
  return unit_float(hash(hash(random.key ^ seed_of(dimension)) + random.index));
}

/// The length of a ray's first step in each prism, as Ray.jitter.
Float step_jitter(Sampler random, uint segment) {
  return 1.0f - sample_plain(random, (segment + 1u) * DIMENSIONS_PER_SEGMENT + DIMENSION_JITTER);
}
