// GLSL's vectors and matrices, with lanes for components. A glm vector converts to the same value
// in every lane.

// NOLINTBEGIN(readability-identifier-naming): GLSL's names.
struct vec2 {
  vec2() = default;
  HWY_INLINE vec2(Float first, Float second) : x(first), y(second) {}
  HWY_INLINE explicit vec2(Float all) : x(all), y(all) {}
  HWY_INLINE vec2(const glm::vec2& same) : x(same.x), y(same.y) {}

  Float x, y;
};

struct vec4;

struct vec3 {
  vec3() = default;
  HWY_INLINE vec3(Float first, Float second, Float third) : x(first), y(second), z(third) {}
  HWY_INLINE vec3(vec2 front, Float last) : x(front.x), y(front.y), z(last) {}
  HWY_INLINE explicit vec3(Float all) : x(all), y(all), z(all) {}
  HWY_INLINE vec3(const glm::vec3& same) : x(same.x), y(same.y), z(same.z) {}
  HWY_INLINE explicit vec3(const glm::vec4& same) : x(same.x), y(same.y), z(same.z) {}
  HWY_INLINE explicit vec3(const vec4& longer);

  Float x, y, z;
};

struct vec4 {
  vec4() = default;
  HWY_INLINE vec4(Float first, Float second, Float third, Float fourth)
      : x(first), y(second), z(third), w(fourth) {}
  HWY_INLINE vec4(const vec3& front, Float last) : x(front.x), y(front.y), z(front.z), w(last) {}
  HWY_INLINE explicit vec4(Float all) : x(all), y(all), z(all), w(all) {}
  HWY_INLINE vec4(const glm::vec4& same) : x(same.x), y(same.y), z(same.z), w(same.w) {}

  Float x, y, z, w;
};

vec3::vec3(const vec4& longer) : x(longer.x), y(longer.y), z(longer.z) {}

template <typename Column, int Size>
struct Matrix {
  Matrix() = default;
  template <typename... Columns>
  HWY_INLINE Matrix(const Column& first, const Columns&... rest) : columns{first, rest...} {}
  HWY_INLINE const Column& operator[](int index) const { return columns[index]; }

  Column columns[Size];
};

using mat3 = Matrix<vec3, 3>;
using mat4 = Matrix<vec4, 4>;
// NOLINTEND(readability-identifier-naming)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and operators.
#define BURIN_EACH_vec2(term) \
  { term(x), term(y) }
#define BURIN_EACH_vec3(term) \
  { term(x), term(y), term(z) }
#define BURIN_EACH_vec4(term) \
  { term(x), term(y), term(z), term(w) }
#define BURIN_ADD(c) a.c + b.c
#define BURIN_SUBTRACT(c) a.c - b.c
#define BURIN_MULTIPLY(c) a.c* b.c
#define BURIN_DIVIDE(c) a.c / b.c
#define BURIN_NEGATE(c) -a.c
#define BURIN_SELECT(c) select(condition, a.c, b.c)

#define BURIN_OPERATOR(Type, op, term)                        \
  HWY_INLINE Type operator op(const Type& a, const Type& b) { \
    return BURIN_EACH_##Type(term);                           \
  }                                                           \
  HWY_INLINE Type operator op(const Type& a, Float b) {       \
    return a op Type(b);                                      \
  }                                                           \
  HWY_INLINE Type operator op(Float a, const Type& b) {       \
    return Type(a) op b;                                      \
  }                                                           \
  HWY_INLINE Type& operator op##=(Type& a, const Type& b) {   \
    return a = a op b;                                        \
  }                                                           \
  HWY_INLINE Type& operator op##=(Type& a, Float b) {         \
    return a = a op b;                                        \
  }

#define BURIN_VECTOR(Type)                                               \
  BURIN_OPERATOR(Type, +, BURIN_ADD)                                     \
  BURIN_OPERATOR(Type, -, BURIN_SUBTRACT)                                \
  BURIN_OPERATOR(Type, *, BURIN_MULTIPLY)                                \
  HWY_INLINE Type operator/(const Type& a, const Type& b) {              \
    return BURIN_EACH_##Type(BURIN_DIVIDE);                              \
  }                                                                      \
  HWY_INLINE Type operator/(const Type& a, Float b) {                    \
    return a * (1.0F / b);                                               \
  }                                                                      \
  HWY_INLINE Type& operator/=(Type& a, const Type& b) {                  \
    return a = a / b;                                                    \
  }                                                                      \
  HWY_INLINE Type operator-(const Type& a) {                             \
    return BURIN_EACH_##Type(BURIN_NEGATE);                              \
  }                                                                      \
  HWY_INLINE Type mix(const Type& from, const Type& to, Float share) {   \
    return from + share * (to - from);                                   \
  }                                                                      \
  HWY_INLINE Type select(Bool condition, const Type& a, const Type& b) { \
    return BURIN_EACH_##Type(BURIN_SELECT);                              \
  }
// NOLINTEND(bugprone-macro-parentheses)

BURIN_VECTOR(vec2)
BURIN_VECTOR(vec3)
BURIN_VECTOR(vec4)

#undef BURIN_VECTOR
#undef BURIN_OPERATOR

HWY_INLINE Float dot(const vec2& a, const vec2& b) {
  return a.x * b.x + a.y * b.y;
}
HWY_INLINE Float dot(const vec3& a, const vec3& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
HWY_INLINE Float dot(const vec4& a, const vec4& b) {
  return dot(vec3(a), vec3(b)) + a.w * b.w;
}
HWY_INLINE Float length(const vec2& a) {
  return sqrt(dot(a, a));
}
HWY_INLINE Float length(const vec3& a) {
  return sqrt(dot(a, a));
}
HWY_INLINE vec2 floor(const vec2& a) {
  return {floor(a.x), floor(a.y)};
}
HWY_INLINE vec3 abs(const vec3& a) {
  return {abs(a.x), abs(a.y), abs(a.z)};
}
HWY_INLINE vec3 sqrt(const vec3& a) {
  return {sqrt(a.x), sqrt(a.y), sqrt(a.z)};
}
HWY_INLINE vec3 exp(const vec3& a) {
  return {exp(a.x), exp(a.y), exp(a.z)};
}
HWY_INLINE vec3 pow(const vec3& a, const vec3& b) {
  return {pow(a.x, b.x), pow(a.y, b.y), pow(a.z, b.z)};
}
HWY_INLINE vec3 min(const vec3& a, Float b) {
  return {min(a.x, b), min(a.y, b), min(a.z, b)};
}
HWY_INLINE vec3 max(const vec3& a, Float b) {
  return {max(a.x, b), max(a.y, b), max(a.z, b)};
}
HWY_INLINE vec3 clamp(const vec3& a, Float low, Float high) {
  return min(max(a, low), high);
}
HWY_INLINE vec3 normalize(const vec3& a) {
  return a * inversesqrt(dot(a, a));
}

HWY_INLINE vec3 cross(const vec3& a, const vec3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

HWY_INLINE vec3 reflect(const vec3& incident, const vec3& normal) {
  return incident - 2.0F * dot(normal, incident) * normal;
}

HWY_INLINE vec3 refract(const vec3& incident, const vec3& normal, Float eta) {
  const Float cosine = dot(normal, incident);
  const Float square = 1.0F - eta * eta * (1.0F - cosine * cosine);
  return select(square < 0.0F, vec3(0.0F), eta * incident - (eta * cosine + sqrt(square)) * normal);
}

HWY_INLINE vec3 operator*(const mat3& m, const vec3& v) {
  return m[0] * v.x + m[1] * v.y + m[2] * v.z;
}
HWY_INLINE vec3 operator*(const vec3& v, const mat3& m) {
  return {dot(v, m[0]), dot(v, m[1]), dot(v, m[2])};
}
HWY_INLINE vec4 operator*(const vec4& v, const mat4& m) {
  return {dot(v, m[0]), dot(v, m[1]), dot(v, m[2]), dot(v, m[3])};
}

// The records again, with lanes for words.
using layout::MATERIAL_PADDING;
#include "shaders/records.h"

struct RayLanes {  // As RayQuery.
  vec3 origin;
  Float reach;
  vec3 direction;
  Float jitter;
};
