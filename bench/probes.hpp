// The measurements that need Burin's own code. main.py runs each in a process of its own.
#pragma once

#include <nlohmann/json.hpp>

#include "renderer/scene/scene.hpp"

namespace burin::bench {

/// The side of the pictures that are compared with the peers'.
inline constexpr int side = 512;

/// Camera, bounce and shadow rays by Burin and by Embree, in turns.
nlohmann::json time_rays(const scene::Scene& scene);
/// Only builds and traces Embree's triangles or grids, for its peak memory.
nlohmann::json run_embree(const scene::Scene& scene, bool as_grids);
/// From a dab to its path-traced region. Like Cycles' first sample, it is not denoised.
nlohmann::json time_edit(const scene::Scene& scene);
/// One sample of the middle 256 square of each scene, or else all its depths, in turns.
nlohmann::json time_regions(const std::vector<scene::Scene>& scenes, bool only_depth);
/// One sample on the CPU with one thread and with two, in turns.
nlohmann::json time_threads(const scene::Scene& scene);
/// One sample of the middle 256 square with each instruction set, in turns.
nlohmann::json time_instruction_sets(const scene::Scene& scene);

/// Dabs of half the view, with their refits.
nlohmann::json time_large_dabs(const scene::Scene& scene);

/// How far the first object's surface is from the triangles of a mesh file,
nlohmann::json measure_mesh(const scene::Scene& scene, const std::string& file);
/// and from about this many that cut each of its base triangles alike.
nlohmann::json measure_even_cuts(const scene::Scene& scene, int triangles);

/// As a client of the server on this loopback port. Each waits for a path-traced picture first.
nlohmann::json time_stroke(int port, double seconds, int inputs_per_stroke);
nlohmann::json time_orbit(int port, double seconds);
/// Turns a converged view a quarter of the way round. Writes the frame from the middle of that,
/// those from its end on, and those of the same view when it starts from nothing.
nlohmann::json record_orbit(int port, const std::string& folder);
/// Drags the size of the fill with this id, and lets go of it now and then.
nlohmann::json time_slider(int port, int layer);
nlohmann::json watch_idle(int port, int server_process);

/// Draws and saves strokes of this many pixels, all in one place.
nlohmann::json scribble(int port, int strokes, double width);
/// An artist in each of these projects, which must look alike, all sculpting at once.
nlohmann::json time_artists(int port, double seconds, const std::vector<std::string>& projects);
/// One artist alone, and then before viewers of whom one more never reads.
nlohmann::json time_with_audience(int port, double seconds, int viewers);
/// People come and go, and the server's memory is read each second.
nlohmann::json soak(int port, int server_process, double seconds,
                    const std::vector<std::string>& projects);

/// Writes the scene for cycles.py: its base meshes and maps, or else a tessellation. With the
/// tessellation goes Burin's own picture, and materials are made Lambertian.
nlohmann::json export_scene(scene::Scene scene, const std::string& folder, bool tessellated);
/// An OBJ with 12 triangles for each square of `divisions`, and six UV islands. Returns its path.
std::string write_ball(const std::string& path, int divisions);
/// Writes support::coiled_tube as a scene file, and returns its path.
std::string write_tube(const std::string& folder);
/// Writes a ball of 20,000 triangles with a 1024 map, and the same with more of either.
nlohmann::json generate_scenes(const std::string& folder);

/// The texels under the object's triangles, counting repeats.
double covered_texels(const scene::Object& object);

/// Says on standard error when it begins, and stops once standard input ends.
nlohmann::json stroke_until_told(int port);
nlohmann::json watch_view(int port, double seconds);
/// Makes one dab over the whole of a project, and undoes it.
nlohmann::json press_large_dab(int port, const std::string& project);

}  // namespace burin::bench
