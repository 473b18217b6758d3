// The `compute` traversal: a four-wide BVH, nearest child first.
//
// A stack entry is one word: the child's entry distance in fixed point above its reference. So
// integer comparison both sorts the children and drops those that lie behind a hit.

layout(binding = BIND_NODES) uniform usamplerBuffer node_table;

const uint NO_CHILD = 0xFFFFFFFFu;

vec4 load_plane(int texel) { return uintBitsToFloat(texelFetch(node_table, texel)); }
uint index_of(uint key) { return (key & ((1u << scene.reference_bits) - 1u)) >> 1; }

uvec4 sorted(uvec4 k) {
  k = uvec4(min(k.xz, k.yw), max(k.xz, k.yw));
  k = uvec4(min(k.xz, k.yw), max(k.xz, k.yw));
  return uvec4(k.x, min(k.y, k.z), max(k.y, k.z), k.w);
}

Crossing traverse(Ray ray, Crossing nearest, bool any_hit) {
  // Spread the fixed-point range over the part of the ray that lies in the scene.
  vec3 inverse = 1.0 / mix(ray.direction, vec3(1e-15), lessThan(abs(ray.direction), vec3(1e-15)));
  vec3 to_low = (scene.bounds_low - ray.origin) * inverse;
  vec3 to_high = (scene.bounds_high - ray.origin) * inverse;
  float enter = max(max3(min(to_low, to_high)), 0.0);
  float leave = min(-max3(-max(to_low, to_high)), nearest.t);
  if (!(enter <= leave)) return nearest;
  uint shift = scene.reference_bits;
  float far = float(int(1u << min(32u - shift, 22u)) - 2);
  float scale = far / (1.0001 * leave - enter + 1e-6);
  vec3 start = ray.origin + enter * ray.direction;
  inverse *= scale;
  ivec3 near_plane = ivec3(0, 2, 4) + ivec3(lessThan(inverse, vec3(0.0)));
  ivec3 far_plane = near_plane ^ 1;

  // AMD's compiler keeps an array of up to 64 words in registers, which costs more in occupancy and
  // spills than it saves.
  uint stack[max(3 * BVH_MAX_DEPTH + 1, 65)];
  int top = 0;
  uint limit = uint(int(far) + 1) << shift;
  uint key = 0u;
  do {
    // Find a prism worth marching. Lanes wait for each other here, and then march together.
    bool found;
    do {
      do {
        if (key < limit && (key & 1u) == 0u) {
          int node = int(index_of(key)) * BVH_NODE_TEXELS;
          vec4 t_in = max(max((load_plane(node + near_plane.x) - start.x) * inverse.x,
                              (load_plane(node + near_plane.y) - start.y) * inverse.y),
                          max((load_plane(node + near_plane.z) - start.z) * inverse.z, 0.0));
          vec4 t_out = min(min((load_plane(node + far_plane.x) - start.x) * inverse.x,
                               (load_plane(node + far_plane.y) - start.y) * inverse.y),
                           min((load_plane(node + far_plane.z) - start.z) * inverse.z, far));
          uvec4 keys = (uvec4(ivec4(t_in)) << shift) | texelFetch(node_table, node + 6);
          keys = sorted(mix(uvec4(NO_CHILD), keys, lessThanEqual(t_in, t_out)));
          if (keys.w != NO_CHILD) stack[top++] = keys.w;
          if (keys.z != NO_CHILD) stack[top++] = keys.z;
          if (keys.y != NO_CHILD) stack[top++] = keys.y;
          key = keys.x;
        }
        if (key >= limit && top > 0) key = stack[--top];
      } while (key < limit ? (key & 1u) == 0u : top > 0);

      found = key < limit && may_enter(ray, index_of(key), nearest.t);
      if (!found) key = top > 0 ? stack[--top] : NO_CHILD;
    } while (!found && (key < limit || top > 0));

    if (key < limit) {
      uint index = index_of(key);
      nearest = intersect_prism(ray, load_prism(index), index, nearest);
      if (any_hit && nearest.prism != NO_PRISM) top = 0;
      far = clamp((nearest.t - enter) * scale, 0.0, far);
      limit = uint(int(far) + 1) << shift;
    }
    do {
      key = top > 0 ? stack[--top] : NO_CHILD;
    } while (key >= limit && top > 0);
  } while (key < limit);
  return nearest;
}
