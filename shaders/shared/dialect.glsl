// The files in this folder are compiled as GLSL and as C++, where each number may be a vector of
// lanes with one ray in each. This is the GLSL side of their dialect; docs/development.md has the
// rules, and renderer/tracer/cpu/kernels/lanes-inl.hpp the vector side.

#define Float float
#define Int int
#define Uint uint
#define Bool bool

#define select(condition, chosen, other) ((condition) ? (chosen) : (other))
#define any_lane(condition) (condition)
#define copy_sign(size, sign) ((sign) < 0.0 ? -(size) : (size))

#define CONSTANT const
#define IN(Type) Type
#define INOUT(Type) inout Type
