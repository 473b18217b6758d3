// A wave of paths: its queues, and the pixel and camera ray of each path.

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform WaveBlock { TraceConstants wave; };

#include "shaders/shared/sampler.glsl"
#include "shaders/shared/camera.glsl"

// Two queues, for even and odd segments.
layout(binding = BIND_PATHS, std430) restrict buffer PathBlock { Path paths[]; };
layout(binding = BIND_HITS, std430) restrict buffer HitBlock { Hit hits[]; };
layout(binding = BIND_SHADOW_RAYS, std430) restrict buffer ShadowBlock { ShadowRay shadow_rays[]; };
layout(binding = BIND_RESULTS, std430) restrict buffer ResultBlock { PathResult results[]; };
// For each segment, that of its paths and then that of its shadow rays.
layout(binding = BIND_COUNTERS, std430) restrict buffer CounterBlock { QueueCounter counters[]; };

PathSample load_result(uint id) {
  PathResult result = results[id];
  return PathSample(result.radiance, vec4(unpackHalf2x16(result.guides.x), unpackHalf2x16(result.guides.y)),
                    vec4(unpackHalf2x16(result.guides.z), unpackHalf2x16(result.guides.w)), result.direct);
}

void store_result(uint id, PathSample result) {
  uvec4 guides = uvec4(packHalf2x16(result.albedo.rg), packHalf2x16(result.albedo.ba),
                       packHalf2x16(result.surface.xy), packHalf2x16(result.surface.zw));
  results[id] = PathResult(result.radiance, guides, result.direct);
}

uint path_slot(uint segment, uint index) { return (segment & 1u) * wave.capacity + index; }

/// Makes room for one more entry in a queue, and returns its index.
uint enqueue(uint counter) {
  uint index = atomicAdd(counters[counter].count, 1u);
  if (index % GROUP_SIZE == 0u) atomicAdd(counters[counter].groups_x, 1u);
  return index;
}

// A path's id counts pixels in a block, then samples, then blocks in the region.

ivec2 block_pixel(int block, uint lane) {
  int columns = (wave.region.z + BLOCK_SIDE - 1) / BLOCK_SIDE;
  int row = int((float(block) + 0.5) / float(columns));
  // Neighbouring lanes make patches of 4 by 2 pixels, which keeps narrow SIMD units coherent.
  ivec2 inside = ivec2((lane & 3u) | ((lane >> 2) & 4u), ((lane >> 2) & 3u) | ((lane >> 3) & 4u));
  return wave.region.xy + ivec2(block - row * columns, row) * BLOCK_SIDE + inside;
}

int path_block(uint id) { return int((float(int(id / GROUP_SIZE)) + 0.5) / float(int(wave.sample_count))); }
ivec2 path_pixel(uint id) { return block_pixel(path_block(id), id % GROUP_SIZE); }
bool is_in_region(ivec2 pixel) { return all(lessThan(pixel, wave.region.xy + wave.region.zw)); }

Sampler path_sampler(uint id) {
  ivec2 pixel = path_pixel(id);
  return make_sampler(uint(pixel.x), uint(pixel.y),
                      wave.first_sample + id / GROUP_SIZE - uint(path_block(id)) * wave.sample_count);
}
