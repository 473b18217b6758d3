// Random numbers: shuffled, Owen-scrambled Sobol pairs (Burley 2020). They depend on the pixel, the
// sample and the seed alone, so a region equals that part of the whole picture.

struct Sampler {
  uint key;  // Of the pixel and the seed.
  uint index;
};

/// Wellons' "lowbias32" mixer.
uint hash(uint x) {
  x = (x ^ (x >> 16)) * 0x7FEB352Du;
  x = (x ^ (x >> 15)) * 0x846CA68Bu;
  return x ^ (x >> 16);
}

float unit_float(uint bits) { return float(int(bits >> 8)) * (1.0 / 16777216.0); }

/// A permutation in which each bit depends on lower bits only (Laine and Karras 2011).
uint scramble(uint x, uint seed) {
  x += seed;
  x ^= x * 0x6C50B47Cu;
  x ^= x * 0xB82F1E52u;
  x ^= x * 0xC7AFE638u;
  return x ^ (x * 0x8D22F6E6u);
}

/// Sobol's second dimension, with the most significant digit in the lowest bit. Its generator is
/// Pascal's triangle modulo 2, which factors into five shifts.
uint pascal(uint x) {
  x ^= (x >> 1) & 0x55555555u;
  x ^= (x >> 2) & 0x33333333u;
  x ^= (x >> 4) & 0x0F0F0F0Fu;
  x ^= (x >> 8) & 0x00FF00FFu;
  return x ^ (x >> 16);
}

/// A point of the unit square, stratified over the samples of one pixel and dimension.
vec2 sample_square(Sampler random, uint dimension) {
  uint seed = hash(random.key + dimension * 0x9E3779B9u);
  uint index = bitfieldReverse(scramble(bitfieldReverse(random.index), seed));
  return vec2(unit_float(bitfieldReverse(scramble(index, hash(seed + 1u)))),
              unit_float(bitfieldReverse(scramble(pascal(index), hash(seed + 2u)))));
}

/// An unstratified number, for choices that matter little.
float sample_plain(Sampler random, uint dimension) {
  return unit_float(hash(hash(random.key ^ (dimension * 0x85EBCA6Bu)) + random.index));
}

vec2 on_circle(float turn) { return vec2(cos(2.0 * PI * turn), sin(2.0 * PI * turn)); }
