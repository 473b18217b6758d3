// The film: what the samples of each pixel have added up to.

// Sums of radiance and of coverage.
layout(set = 1, binding = BIND_FILM_RADIANCE, rgba32f) restrict uniform image2D film_radiance;
// Mean albedo, and the standard deviation of luminance over the scene's light level.
layout(set = 1, binding = BIND_FILM_ALBEDO, rgba16f) restrict uniform image2D film_albedo;
// Mean shading normal and depth; zero on the background.
layout(set = 1, binding = BIND_FILM_SURFACE, rgba16f) restrict uniform image2D film_surface;
