// The film: what the samples of each pixel have added up to.

// The parts of PathSample: the radiance, and the others as layers.
layout(set = 1, binding = BIND_FILM_RADIANCE, rgba32f) restrict uniform image2D film_radiance;
layout(set = 1, binding = BIND_FILM_MEANS, rgba16f) restrict uniform image2DArray film_means;

vec4 film_mean(ivec2 pixel, int layer) { return imageLoad(film_means, ivec3(pixel, layer)); }
