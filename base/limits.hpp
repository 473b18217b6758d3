// Every size, count and time limit of Burin. docs/limits.md explains them to users.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

namespace burin::limits {

inline constexpr std::size_t kibibyte = 1024;
inline constexpr std::size_t mebibyte = 1024 * kibibyte;

// Files and scenes.
inline constexpr std::size_t scene_file_bytes = 4 * mebibyte;
inline constexpr std::size_t asset_file_bytes = 2047 * mebibyte;
inline constexpr int json_depth = 16;
inline constexpr std::size_t name_bytes = 200;
inline constexpr int map_side_texels = 16384;
inline constexpr std::size_t mesh_triangles = 5'000'000;
inline constexpr std::size_t scene_objects = 256;
inline constexpr std::size_t scene_lights = 16;
inline constexpr double coordinate = 1e12;
/// How far anything may lie from the subject, in radii of the subject.
inline constexpr float scene_radii = 1e7F;
inline constexpr double radiance = 1e12;

// Prisms.
/// Texels under all of an object's triangles, counting each repeat of the map.
inline constexpr double covered_texels = 4294967296.0;
/// Prisms that splitting large triangles may add to one object.
inline constexpr std::size_t split_prisms = 1'000'000;
inline constexpr std::size_t scene_prisms = 12'000'000;

// Rendering.
inline constexpr int image_side_pixels = 16384;
inline constexpr int samples = 1'000'000;
inline constexpr int bounces = 256;
inline constexpr double exposure_stops = 40;
inline constexpr double min_fov_degrees = 0.01;
inline constexpr double max_fov_degrees = 179;
inline constexpr double min_step_texels = 0.05;
inline constexpr double max_step_texels = 16;
inline constexpr std::chrono::seconds device_wait{120};
inline constexpr int device_recoveries = 3;
inline constexpr std::size_t pipeline_cache_bytes = 64 * mebibyte;

// Messages.
inline constexpr std::size_t message_bytes = 256 * kibibyte;
/// A message above the first limit is skipped and refused; one above this ends the connection.
inline constexpr std::size_t fatal_message_bytes = 16 * mebibyte;
inline constexpr int view_side_pixels = 4096;
inline constexpr std::size_t points_per_message = 1024;
inline constexpr double pointer_pixels = 16384;
inline constexpr double min_brush_radius_pixels = 1;
inline constexpr double max_brush_radius_pixels = 512;

// Sculpting.
/// The largest dab, and the greatest height that sculpting may reach, in radii of the subject.
inline constexpr float dab_radii = 4;
inline constexpr float sculpted_radii = 100;
inline constexpr std::size_t history_steps = 1000;
inline constexpr std::size_t history_bytes = 1024 * mebibyte;
/// Dab outlines kept to tell viewers where to redraw; more are merged into larger ones.
inline constexpr std::size_t tracked_dabs = 256;

// Connections.
inline constexpr std::size_t token_bytes = 200;
inline constexpr std::chrono::days cookie_life{30};
inline constexpr std::size_t connections = 256;
inline constexpr std::size_t viewers = 32;
inline constexpr int frame_credit = 4;
/// Inputs waiting to be applied, and replies waiting to be sent, before reading pauses.
inline constexpr std::size_t queued_inputs = 256;
inline constexpr std::size_t queued_replies = 256;
inline constexpr std::size_t queued_reply_bytes = 16 * mebibyte;
inline constexpr std::size_t queued_downloads = 8;
inline constexpr std::size_t http_header_bytes = 16 * kibibyte;
inline constexpr std::size_t http_body_bytes = 64 * kibibyte;
inline constexpr std::chrono::seconds http_read{30};
inline constexpr std::chrono::seconds http_write{600};
inline constexpr std::chrono::seconds http_linger{2};
/// A ping goes out after half of this; proxies commonly cut a link that is silent for 60 s.
inline constexpr std::chrono::seconds websocket_idle{50};

}  // namespace burin::limits
