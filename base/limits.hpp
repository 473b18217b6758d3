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
inline constexpr std::size_t warnings = 100;
inline constexpr std::size_t name_bytes = 200;
inline constexpr int map_side_texels = 16384;
/// UDIM tiles are laid side by side, gaps included. Their numbers run from 1001 to this.
inline constexpr int last_udim = 1100;
inline constexpr int udim_side_texels = 65535;
inline constexpr double udim_texels = 2.0 * map_side_texels * map_side_texels;
inline constexpr std::size_t exported_triangles = 20'000'000;
inline constexpr std::size_t mesh_triangles = 5'000'000;
inline constexpr std::size_t scene_objects = 256;
inline constexpr std::size_t object_materials = 256;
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
/// Of the CPU back end.
inline constexpr int threads = 1024;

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
inline constexpr double min_spacing_radii = 0.02;
inline constexpr double max_spacing_radii = 4;
inline constexpr double min_grain_radii = 0.02;
inline constexpr double max_grain_radii = 2;
inline constexpr double smoothing_pixels = 256;

// Sculpting.
/// The largest dab, and the greatest height that sculpting may reach, in radii of the subject.
inline constexpr float dab_radii = 4;
inline constexpr float sculpted_radii = 100;
inline constexpr int picked_glass_surfaces = 16;
inline constexpr std::size_t history_steps = 1000;
inline constexpr std::size_t history_bytes = 4096 * mebibyte;
inline constexpr std::size_t object_layers = 64;
inline constexpr double layer_strength = 4;
/// A brush would have to put huge values into a weaker layer.
inline constexpr float least_sculpted_strength = 0.01F;
inline constexpr std::size_t stamps = 64;
inline constexpr int stamp_side_texels = 1024;
/// Dab outlines kept to tell viewers where to redraw; more are merged into larger ones.
inline constexpr std::size_t tracked_dabs = 256;

// The store and imports.
inline constexpr std::size_t projects = 10'000;
inline constexpr std::size_t open_projects = 64;
/// Projects that nobody uses stay open, with their undo history, for this long and in this number.
inline constexpr std::chrono::minutes idle_project{10};
inline constexpr std::size_t idle_projects = 8;
inline constexpr std::size_t versions = 200;
inline constexpr std::size_t manifest_bytes = 256 * mebibyte;
inline constexpr std::size_t archive_bytes = 16384 * mebibyte;
inline constexpr std::chrono::seconds save_retry{1};
/// Inputs of one connection that wait for their `saved`; beyond this the oldest get none.
inline constexpr std::size_t unsaved_inputs = 4096;
inline constexpr int thumbnail_pixels = 640;
inline constexpr std::size_t upload_bytes = 2048 * mebibyte;
inline constexpr std::size_t upload_files = 512;
inline constexpr std::size_t uploads = 32;
inline constexpr std::chrono::minutes upload_life{60};
inline constexpr int least_resolution = 16;
inline constexpr std::size_t import_memory_bytes = 12288 * mebibyte;
inline constexpr std::chrono::seconds import_time{600};

// Render jobs.
inline constexpr int frames = 10'000;
inline constexpr std::size_t jobs = 20'000;  ///< Kept in any state.
inline constexpr int job_priority = 100;
inline constexpr int job_retries = 10;
inline constexpr int job_days = 3650;
inline constexpr int jobs_per_page = 200;
/// How long one person's job goes on with further frames while another person's waits.
inline constexpr std::chrono::seconds job_turn{30};
inline constexpr std::chrono::seconds job_retry_wait{1};
/// A job that has not been heard from for this long has hung.
inline constexpr std::chrono::minutes job_silence{30};
inline constexpr std::size_t child_output_bytes = 16 * mebibyte;
/// What is given to Slurm at one time: jobs, and frames of each.
inline constexpr std::size_t slurm_jobs = 16;
inline constexpr std::size_t slurm_tasks = 500;
inline constexpr std::chrono::seconds slurm_command{120};
/// How long `burin submit` waits for a server that it has reached before.
inline constexpr std::chrono::minutes server_absence{10};
inline constexpr std::size_t download_bytes = 8192 * mebibyte;

// Connections.
inline constexpr std::size_t token_bytes = 200;
inline constexpr std::chrono::days cookie_life{30};
inline constexpr std::size_t people = 1000;
/// Wrong tokens from one address before it must wait, and the wait for each further one.
inline constexpr int failed_logins = 10;
inline constexpr std::chrono::seconds failed_login_wait{6};
inline constexpr std::size_t watched_addresses = 10'000;
/// How soon a connection ends once its person or its right is gone.
inline constexpr std::chrono::milliseconds access_check{250};
inline constexpr std::size_t connections = 256;
/// More that are accepted only to be told so.
inline constexpr std::size_t refused_connections = 64;
/// One person who is no admin, or one address beyond this machine, may have this share of the
/// viewers, uploads, slow requests and connections.
inline constexpr double fair_share = 0.5;
/// Messages that are no inputs or acks: at once, and then a second.
inline constexpr double query_burst = 20'000;
inline constexpr double query_rate = 1000;
inline constexpr std::size_t viewers = 32;  ///< On one device.
inline constexpr std::chrono::seconds status_wait{5};
inline constexpr int frame_credit = 4;
/// Inputs waiting to be applied, and replies waiting to be sent, before reading pauses.
inline constexpr std::size_t queued_inputs = 256;
/// How long a server that is stopping goes on applying them.
inline constexpr std::chrono::seconds last_inputs{10};
inline constexpr std::size_t queued_replies = 256;
inline constexpr std::size_t queued_reply_bytes = 16 * mebibyte;
/// What others do goes on adding to those. At this many times either, the client is dropped.
inline constexpr std::size_t stalled_replies = 8;
/// Downloads and imports under way, each of which may take much memory.
inline constexpr std::size_t slow_requests = 8;
inline constexpr std::size_t http_header_bytes = 16 * kibibyte;
inline constexpr std::size_t http_body_bytes = 64 * kibibyte;
inline constexpr std::chrono::seconds http_read{30};
inline constexpr std::chrono::seconds http_write{600};
inline constexpr std::chrono::seconds http_linger{2};
/// A ping goes out after half of this; proxies commonly cut a link that is silent for 60 s.
inline constexpr std::chrono::seconds websocket_idle{50};

}  // namespace burin::limits
