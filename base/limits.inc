// Every size, count and time limit of Burin, as BURIN_LIMIT(type, name, value). limits.hpp makes
// each a constant, and the page, the OpenAPI file and the manual's test get them from the server.

// Files and scenes.
BURIN_LIMIT(std::size_t, scene_file_bytes, 4 * mebibyte)
BURIN_LIMIT(std::size_t, asset_file_bytes, 2047 * mebibyte)
BURIN_LIMIT(int, json_depth, 16)
BURIN_LIMIT(int, gltf_json_depth, 128)
BURIN_LIMIT(int, uv_sets, 8)
BURIN_LIMIT(std::size_t, warnings, 100)
BURIN_LIMIT(std::size_t, name_bytes, 200)
BURIN_LIMIT(int, map_side_texels, 16384)
/// UDIM tiles are laid side by side, gaps included. Their numbers run from 1001 to this.
BURIN_LIMIT(int, last_udim, 1100)
BURIN_LIMIT(int, udim_side_texels, 65535)
BURIN_LIMIT(double, udim_texels, 2.0 * map_side_texels * map_side_texels)
BURIN_LIMIT(std::size_t, exported_triangles, 20'000'000)
BURIN_LIMIT(std::size_t, mesh_triangles, 5'000'000)
/// An export refines one part of a base triangle no further than this.
BURIN_LIMIT(std::size_t, patch_triangles, 1'000'000)
/// A cage is refined no further than this, unless its first level has more.
BURIN_LIMIT(std::size_t, subdivided_triangles, 1'000'000)
BURIN_LIMIT(std::size_t, polygon_corners, 4096)
BURIN_LIMIT(double, crease_degrees, 180)
/// From this many triangles, the page offers to bake a mesh.
BURIN_LIMIT(std::size_t, dense_triangles, 250'000)
/// Of a base that a bake makes.
BURIN_LIMIT(std::size_t, least_base_triangles, 100)
BURIN_LIMIT(std::size_t, base_triangles, 1'000'000)
/// Objects that a 3MF places, counting each use of a component, and how deep components may nest.
BURIN_LIMIT(std::size_t, placed_parts, 100'000)
BURIN_LIMIT(int, component_depth, 32)
BURIN_LIMIT(std::size_t, scene_objects, 256)
BURIN_LIMIT(std::size_t, object_materials, 256)
BURIN_LIMIT(std::size_t, scene_lights, 16)
BURIN_LIMIT(double, coordinate, 1e12)
/// How far anything may lie from the subject, in radii of the subject.
BURIN_LIMIT(float, scene_radii, 1e7F)
BURIN_LIMIT(double, radiance, 1e12)
BURIN_LIMIT(double, rotation_degrees, 36000)
BURIN_LIMIT(double, sun_angle_degrees, 180)

// Prisms.
/// Texels under all of an object's triangles, counting each repeat of the map.
BURIN_LIMIT(double, covered_texels, 4294967296.0)
/// Prisms that splitting large triangles may add to one object.
BURIN_LIMIT(std::size_t, split_prisms, 1'000'000)
BURIN_LIMIT(std::size_t, scene_prisms, 12'000'000)
/// Of the CPU back end.
BURIN_LIMIT(int, threads, 1024)

// Rendering.
BURIN_LIMIT(int, image_side_pixels, 16384)
BURIN_LIMIT(int, samples, 1'000'000)
BURIN_LIMIT(int, bounces, 256)
BURIN_LIMIT(double, exposure_stops, 40)
BURIN_LIMIT(double, min_fov_degrees, 0.01)
BURIN_LIMIT(double, max_fov_degrees, 179)
BURIN_LIMIT(double, min_step_texels, 0.05)
BURIN_LIMIT(double, max_step_texels, 16)
BURIN_LIMIT(std::chrono::seconds, device_wait, 120)
BURIN_LIMIT(int, device_recoveries, 3)
BURIN_LIMIT(std::size_t, pipeline_cache_bytes, 64 * mebibyte)

// Messages.
BURIN_LIMIT(std::size_t, message_bytes, 256 * kibibyte)
/// A message above the first limit is skipped and refused; one above this ends the connection.
BURIN_LIMIT(std::size_t, fatal_message_bytes, 16 * mebibyte)
/// Of ids and sequence numbers: the largest whole number that JavaScript holds exactly.
BURIN_LIMIT(std::int64_t, largest_count, (std::int64_t{1} << 53) - 1)
BURIN_LIMIT(int, view_side_pixels, 4096)
BURIN_LIMIT(std::size_t, points_per_message, 1024)
BURIN_LIMIT(double, pointer_pixels, 16384)
BURIN_LIMIT(double, min_brush_radius_pixels, 1)
BURIN_LIMIT(double, max_brush_radius_pixels, 512)
BURIN_LIMIT(int, radial_copies, 32)
BURIN_LIMIT(double, min_spacing_radii, 0.02)
BURIN_LIMIT(double, max_spacing_radii, 4)
BURIN_LIMIT(double, min_grain_radii, 0.02)
BURIN_LIMIT(double, max_grain_radii, 2)
BURIN_LIMIT(double, smoothing_pixels, 256)

// Sculpting.
/// The largest dab, and the greatest height that sculpting may reach, in radii of the subject.
BURIN_LIMIT(float, dab_radii, 4)
BURIN_LIMIT(float, sculpted_radii, 100)
BURIN_LIMIT(int, picked_glass_surfaces, 16)
BURIN_LIMIT(std::size_t, history_steps, 1000)
/// Of a project's steps, this many that are done and this many that are undone are stored.
BURIN_LIMIT(int, stored_steps, 50)
BURIN_LIMIT(std::size_t, history_bytes, 4096 * mebibyte)
BURIN_LIMIT(std::size_t, object_layers, 64)
BURIN_LIMIT(double, layer_strength, 4)
/// A brush would have to put huge values into a weaker layer.
BURIN_LIMIT(float, least_sculpted_strength, 0.01F)
BURIN_LIMIT(std::size_t, layer_masks, 8)
BURIN_LIMIT(double, least_fill_size, 1e-9)
/// How far the editor's slider for a fill's midlevel reaches.
BURIN_LIMIT(double, fill_midlevel, 4)
BURIN_LIMIT(std::size_t, text_bytes, 200)
/// What is kept of one object's evaluated fills, so that the next dab need not evaluate them again.
BURIN_LIMIT(std::size_t, fill_cache_bytes, 96 * mebibyte)
/// Masks that read the surface resolve no less than this many texels, and no more than this many
/// cells along the side of a square with the surface's area.
BURIN_LIMIT(float, mask_cell_texels, 4)
BURIN_LIMIT(float, mask_cells, 1024)
BURIN_LIMIT(std::size_t, stamps, 64)
BURIN_LIMIT(int, stamp_side_texels, 1024)
/// Dab outlines kept to tell clients where to redraw; more are merged into larger ones.
BURIN_LIMIT(std::size_t, tracked_dabs, 256)

// The store and imports.
BURIN_LIMIT(std::size_t, projects, 10'000)
BURIN_LIMIT(std::chrono::days, bin_life, 30)
/// The server's default budget, as a share of the memory that it may use.
BURIN_LIMIT(double, memory_share, 0.75)
/// The disk space that only saves may use, and its largest share of a small disk.
BURIN_LIMIT(std::size_t, disk_reserve_bytes, 1024 * mebibyte)
BURIN_LIMIT(double, disk_reserve_share, 0.1)
/// What is set aside for revocations, when something else has filled the disk.
BURIN_LIMIT(std::size_t, revocation_bytes, 8 * mebibyte)
BURIN_LIMIT(std::size_t, quota_bytes, std::size_t{1} << 50U)
BURIN_LIMIT(std::size_t, open_projects, 64)
/// Projects that nobody uses stay open, with their undo history, for this long and in this number.
BURIN_LIMIT(std::chrono::minutes, idle_project, 10)
BURIN_LIMIT(std::size_t, idle_projects, 8)
BURIN_LIMIT(std::size_t, versions, 200)
BURIN_LIMIT(std::size_t, manifest_bytes, 256 * mebibyte)
BURIN_LIMIT(std::size_t, archive_bytes, 16384 * mebibyte)
BURIN_LIMIT(std::chrono::seconds, save_retry, 1)
/// Inputs of one connection that wait for their `saved`; beyond this the oldest get none.
BURIN_LIMIT(std::size_t, unsaved_inputs, 4096)
BURIN_LIMIT(int, thumbnail_pixels, 640)
BURIN_LIMIT(std::size_t, upload_bytes, 2048 * mebibyte)
BURIN_LIMIT(std::size_t, upload_files, 512)
BURIN_LIMIT(std::size_t, uploads, 32)
BURIN_LIMIT(std::chrono::minutes, upload_life, 60)
BURIN_LIMIT(std::size_t, inspected_meshes, 8)
BURIN_LIMIT(int, least_resolution, 16)
BURIN_LIMIT(std::size_t, import_memory_bytes, 12288 * mebibyte)
BURIN_LIMIT(std::chrono::seconds, import_time, 600)

// Render jobs.
BURIN_LIMIT(int, frames, 10'000)
BURIN_LIMIT(std::size_t, jobs, 20'000)  ///< Kept in any state.
BURIN_LIMIT(int, job_priority, 100)
BURIN_LIMIT(int, job_retries, 10)
BURIN_LIMIT(int, job_days, 3650)
BURIN_LIMIT(int, jobs_per_page, 200)
/// How long one person's job goes on with further frames while another person's waits.
BURIN_LIMIT(std::chrono::seconds, job_turn, 30)
BURIN_LIMIT(std::chrono::seconds, job_retry_wait, 1)
/// A job that has not been heard from for this long has hung.
BURIN_LIMIT(std::chrono::minutes, job_silence, 30)
/// What is kept of a child process's output. Slurm's lists of tasks may be far longer.
BURIN_LIMIT(std::size_t, child_output_bytes, 64 * kibibyte)
BURIN_LIMIT(std::size_t, slurm_output_bytes, 16 * mebibyte)
/// What is given to Slurm at one time: jobs of each person, and frames of each job.
BURIN_LIMIT(std::size_t, slurm_jobs, 16)
BURIN_LIMIT(std::size_t, slurm_tasks, 500)
BURIN_LIMIT(std::chrono::seconds, slurm_command, 120)
/// How long a number of tasks that Slurm has refused is taken to be its limit.
BURIN_LIMIT(std::chrono::seconds, slurm_refusal, 30)
/// The share of the time that a local job has during strokes and camera moves, and the most that
/// converging pictures take from it otherwise.
BURIN_LIMIT(double, job_floor, 0.1)
BURIN_LIMIT(double, convergence_beside_job, 0.35)
/// How long `burin submit` waits for a server that it has reached before.
BURIN_LIMIT(std::chrono::minutes, server_absence, 10)
BURIN_LIMIT(std::size_t, download_bytes, 8192 * mebibyte)

// Connections.
BURIN_LIMIT(std::size_t, token_bytes, 200)
BURIN_LIMIT(std::chrono::days, cookie_life, 30)
BURIN_LIMIT(std::size_t, people, 1000)
/// Wrong tokens from one address before it must wait, and the wait for each further one.
BURIN_LIMIT(int, failed_logins, 10)
BURIN_LIMIT(std::chrono::seconds, failed_login_wait, 6)
BURIN_LIMIT(std::size_t, watched_addresses, 10'000)
/// How soon a connection ends once its person or its right is gone.
BURIN_LIMIT(std::chrono::milliseconds, access_check, 250)
BURIN_LIMIT(std::size_t, connections, 256)
/// More that are accepted only to be told so.
BURIN_LIMIT(std::size_t, refused_connections, 64)
/// One person who is no admin, or one address beyond this machine, may have this share of the
/// viewers, uploads, slow requests and connections.
BURIN_LIMIT(double, fair_share, 0.5)
/// Messages that are no inputs or acks: at once, and then a second.
BURIN_LIMIT(double, query_burst, 20'000)
BURIN_LIMIT(double, query_rate, 1000)
BURIN_LIMIT(std::size_t, viewers, 32)  ///< On one device.
BURIN_LIMIT(std::chrono::seconds, status_wait, 5)
BURIN_LIMIT(int, frame_credit, 4)
/// Inputs waiting to be applied, and replies waiting to be sent, before reading pauses.
BURIN_LIMIT(std::size_t, queued_inputs, 256)
/// How long a server that is stopping goes on applying them.
BURIN_LIMIT(std::chrono::seconds, last_inputs, 10)
BURIN_LIMIT(std::size_t, queued_replies, 256)
BURIN_LIMIT(std::size_t, queued_reply_bytes, 16 * mebibyte)
/// What others do goes on adding to those. At this many times either, the client is dropped.
BURIN_LIMIT(std::size_t, stalled_replies, 8)
/// Downloads and imports under way, each of which may take much memory.
BURIN_LIMIT(std::size_t, slow_requests, 8)
BURIN_LIMIT(std::size_t, http_header_bytes, 16 * kibibyte)
BURIN_LIMIT(std::size_t, http_body_bytes, 64 * kibibyte)
BURIN_LIMIT(std::chrono::seconds, http_read, 30)
BURIN_LIMIT(std::chrono::seconds, http_write, 600)
BURIN_LIMIT(std::chrono::seconds, http_linger, 2)
/// A ping goes out after half of this; proxies commonly cut a link that is silent for 60 s.
BURIN_LIMIT(std::chrono::seconds, websocket_idle, 50)
