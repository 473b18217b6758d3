#version 460
#extension GL_GOOGLE_include_directive : require
#ifdef HARDWARE_TRAVERSAL
#extension GL_EXT_ray_query : require
#endif
// Finds the hit of every path in the queue.

#include "shaders/layout.h"
#include "scene.glsl"
#include "wave.glsl"
#include "trace.glsl"

void main() {
  uint index = gl_GlobalInvocationID.x;
  if (index >= counters[2u * wave.segment].count) return;
  Path path = paths[path_slot(wave.segment, index)];
  bool any_hit = (path.state & STATE_LAST) != 0u && (wave.flags & TRACE_NO_EMITTERS) != 0u;
  hits[index] = find_hit(make_ray(path.origin, path.direction, wave.step_texels, step_jitter(path_sampler(path.id), wave.segment)), any_hit);
}
