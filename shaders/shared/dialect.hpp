// What C++ needs to compile the files in this folder as the members of a struct.
// Include it last: GLSL builds structs with parentheses, which takes macros named after them.
#pragma once

#define CONSTANT static constexpr
#define IN(Type) const Type&  // NOLINT(bugprone-macro-parentheses): a type takes none.
#define INOUT(Type) Type&     // NOLINT(bugprone-macro-parentheses)

#define BsdfSample(...) (BsdfSample{__VA_ARGS__})
#define Cone(...) (Cone{__VA_ARGS__})
#define Crossing(...) (Crossing{__VA_ARGS__})
#define HeightSlopes(...) (HeightSlopes{__VA_ARGS__})
#define Hit(...) (Hit{__VA_ARGS__})
#define LightSample(...) (LightSample{__VA_ARGS__})
#define PixelLight(...) (PixelLight{__VA_ARGS__})
#define Path(...) (Path{__VA_ARGS__})
#define PathSample(...) (PathSample{__VA_ARGS__})
#define Ray(...) (Ray{__VA_ARGS__})
#define Reservoir(...) (Reservoir{__VA_ARGS__})
#define Sampler(...) (Sampler{__VA_ARGS__})
#define Scattering(...) (Scattering{__VA_ARGS__})
#define SeamPoint(...) (SeamPoint{__VA_ARGS__})
#define ShadowRay(...) (ShadowRay{__VA_ARGS__})
#define Span(...) (Span{__VA_ARGS__})
#define Vertex(...) (Vertex{__VA_ARGS__})
#define WallLevels(...) (WallLevels{__VA_ARGS__})
