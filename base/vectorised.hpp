#pragma once

/// Compiles a function for AVX2 as well, and lets the loader choose, so the build stays portable.
/// Both versions give the same bits, as neither fuses multiplies with adds.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
#define BURIN_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define BURIN_VECTORISED
#endif
