#include "server/cli/command_line.hpp"

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/log.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/picture_file.hpp"
#include "server/api/access.hpp"
#include "server/api/constants.hpp"
#include "server/cli/commands.hpp"
#include "server/cli/option_types.hpp"
#include "server/import/importer.hpp"
#include "server/jobs/job.hpp"

namespace burin::cli {
namespace {

constexpr int exit_failed = 1;
constexpr int exit_usage = 2;
constexpr const char* scene_help =
    "A scene file, a mesh, an archive, or example:demo|glass|chainmail|fur|nine";

/// Burin's folder under one of the XDG base directories; empty if there is no home.
std::filesystem::path xdg_folder(const char* variable, const char* under_home) {
  const char* base = std::getenv(variable);
  if (base && *base == '/') return std::filesystem::path(base) / "burin";
  const char* home = std::getenv("HOME");
  return home && *home == '/' ? std::filesystem::path(home) / under_home / "burin" : "";
}

CLI::Option* add_common_options(CLI::App& app, CommonOptions& options) {
  options.device.cache_folder = xdg_folder("XDG_CACHE_HOME", ".cache");
  add_choice(app, "--traversal", options.device.traversal, {"auto", "hardware", "compute"},
             "How rays find prisms");
  add_parsed(
      app, "--device-memory", "MIB", "The most device memory to use", [&](const std::string& text) {
        options.device.memory_limit_bytes = parse_number(text, 1, 1 << 24) * limits::mebibyte;
      });
  add_number(app, "--threads", options.device.threads, 1, limits::threads,
             "The most threads that the CPU back end uses");
  return app.add_option("scene", options.scene, scene_help)->type_name("");
}

void add_overrides(CLI::App& app, sculpt::Overrides& overrides) {
  add_choice(app, "--method", overrides.method, jobs::method_names,
             "How points are projected in a prism");
  add_number(app, "--samples", overrides.samples, 1, limits::samples, "Samples a pixel");
  add_number(app, "--bounces", overrides.bounces, 0, limits::bounces, "Bounces of indirect light");
  add_number(app, "--step", overrides.step, limits::min_step_texels, limits::max_step_texels,
             "Texels between samples along a ray");
  add_number(app, "--exposure", overrides.exposure, -limits::exposure_stops, limits::exposure_stops,
             "Exposure in stops");
}

CLI::Option* add_output(CLI::App& app, std::string& output) {
  return add_parsed(app, "-o,--output", "FILE", "The picture: .png, .jpg or .exr",
                    [&](const std::string& text) {
                      formats::picture_format(text);
                      output = text;
                    });
}

std::vector<tracer::Pass> parse_passes(const std::string& text) {
  std::vector<tracer::Pass> passes;
  for (const std::string_view name : split(text, ',')) {
    const auto found = std::ranges::find(jobs::pass_names, name);
    if (found == jobs::pass_names.end())
      throw Error("\"{}\" is not one of {}", name, CLI::detail::join(jobs::pass_names, "|"));
    const auto pass = static_cast<tracer::Pass>(found - jobs::pass_names.begin());
    if (std::ranges::count(passes, pass) == 0) passes.push_back(pass);
  }
  return passes;
}

void add_picture_options(CLI::App& app, PictureOptions& options) {
  jobs::RenderSpec& spec = options.spec;
  add_overrides(app, spec.overrides);
  add_parsed(app, "--size", "WxH", "The picture's size in pixels", [&](const std::string& text) {
    const std::vector<int> size = parse_pixels(text, 'x', 2, 0);
    spec.width = size[0];
    spec.height = size[1];
  });
  add_parsed(app, "--region", "X,Y,W,H", "Render only this part of it",
             [&](const std::string& text) {
               const std::vector<int> part = parse_pixels(text, ',', 4, 2);
               spec.region = {part[0], part[1], part[2], part[3]};
             });
  add_number(app, "--seed", spec.seed, 0U, ~0U, "The same seed gives the same picture");
  add_parsed(app, "--pass", CLI::detail::join(jobs::pass_names, "|"),
             "What to render; join several with commas",
             [&](const std::string& text) { spec.passes = parse_passes(text); });
  app.add_flag("--denoise", spec.denoise, "Smooth the noise that the samples leave");
  app.add_flag_callback(
      "--transparent", [&] { spec.transparent = true; },
      "Leave the background clear, in PNG and EXR");
  app.add_flag_callback(
      "--opaque", [&] { spec.transparent = false; }, "Show it, whatever the scene says");
  app.add_option("--stats", options.stats, "Write timings and counts as JSON")->type_name("FILE");
  add_number(app, "--turntable", options.turntable, 1, limits::frames,
             "This many numbered frames, in one turn about the camera's target")
      ->excludes(app.add_option("--cameras", options.cameras,
                                "A numbered frame for each camera in this JSON list")
                     ->type_name("FILE"));
}

void add_render(CLI::App& parent, RenderOptions& options) {
  CLI::App& app = *parent.add_subcommand("render", "Render pictures to files");
  add_output(app, options.pictures.output)->required();
  add_picture_options(app, options.pictures);
  add_common_options(app, options.common)->required();
  app.add_option("--device", options.common.device.selector,
                 "The device, as `burin devices` lists it")
      ->type_name("NAME|INDEX|UUID");
  add_number(app, "--frame", options.frame, 1, limits::frames, "Render only this frame");
  app.add_flag("--resume", options.resume, "Skip the frames whose files are there");
  app.add_option("--preview", options.preview, "Keep a small JPEG of the work so far here")
      ->type_name("FILE");
  app.add_flag("--spare-disk", options.spares_disk)->group("");
  app.add_flag("--paced", options.paced)->group("");
  app.callback([&] { render(options); });
}

void add_remote_options(CLI::App& app, JobOptions& options) {
  app.add_option("--server", options.server, "The server's address; or set BURIN_SERVER")
      ->type_name("URL");
  app.add_option("--token", options.token, "Your token; or set BURIN_TOKEN")->type_name("TOKEN");
  app.add_option("--ca-cert", options.authority, "Trust this PEM certificate")->type_name("FILE");
  app.add_flag_callback(
      "--json", [&] { options.json = true; }, "Print JSON");
}

/// Flags may stand on either side of `jobs`'s own subcommand, so the environment is read last.
std::function<void()> with_server(JobOptions& options, void (*command)(const JobOptions&)) {
  return [&options, command] {
    const auto fill = [](std::string& value, const char* variable) {
      if (const char* set = std::getenv(variable); set && value.empty()) value = set;
    };
    fill(options.server, "BURIN_SERVER");
    fill(options.token, "BURIN_TOKEN");
    if (options.server.empty()) throw CLI::RequiredError("--server");
    command(options);
  };
}

void add_submit(CLI::App& parent, JobOptions& options) {
  CLI::App& app = *parent.add_subcommand("submit", "Render pictures on a server");
  app.add_option("scene", options.scene, "As for render, or project:ID for one on the server")
      ->type_name("")
      ->required();
  add_output(app, options.pictures.output);
  add_remote_options(app, options);
  add_picture_options(app, options.pictures);
  app.add_flag("--detach", options.detach, "Print the job's id, and do not wait for it");
  app.add_option("--name", options.name, "The job's name")->type_name("NAME");
  add_number(app, "--priority", options.priority, -limits::job_priority, limits::job_priority,
             "Higher goes first among your jobs (0)");
  add_number(app, "--retries", options.retries, 0, limits::job_retries,
             "How often a frame that fails is tried again (2)");
  app.add_option("--key", options.key, "The same key again finds the first job, and makes no other")
      ->type_name("TEXT");
  app.callback([&] {
    if (options.pictures.output.empty() && !options.detach) throw CLI::RequiredError("--output");
    with_server(options, submit)();
  });
}

void add_jobs(CLI::App& parent, JobOptions& options) {
  CLI::App& app = *parent.add_subcommand("jobs", "List, watch and cancel a server's render jobs")
                       ->require_subcommand(0, 1);
  const auto add_action = [&](const char* name, const char* help,
                              void (*command)(const JobOptions&)) -> CLI::App& {
    CLI::App& action = *app.add_subcommand(name, help)->callback(with_server(options, command));
    add_remote_options(action, options);
    if (command != list_jobs) action.add_option("id", options.id)->type_name("")->required();
    return action;
  };
  add_remote_options(app, options);
  for (CLI::App* each : {&app, &add_action("list", "List them; the default", list_jobs)})
    each->add_option("--state", options.state, "List only these")
        ->type_name(CLI::detail::join(jobs::state_names, "|"));
  add_output(add_action("watch", "Wait for one, and with -o download it", watch_job),
             options.pictures.output);
  add_action("cancel", "Cancel one", cancel_job);
  add_action("retry", "Queue one again that has failed or was cancelled", retry_job);
  add_action("remove", "Remove one with its results", remove_job);
  app.callback([&] {
    if (app.get_subcommands().empty()) with_server(options, list_jobs)();
  });
}

constexpr std::uint64_t most_mib = limits::quota_bytes / limits::mebibyte;

void add_data_options(CLI::App& app, std::string& data) {
  data = xdg_folder("XDG_DATA_HOME", ".local/share");
  app.add_option("--data", data, "The folder that holds projects and people (~/.local/share/burin)")
      ->type_name("DIR")
      ->required(data.empty());
  app.add_option("--config", "A JSON file whose keys are the flags of serve")->type_name("FILE");
}

void add_users(CLI::App& parent, UserOptions& options) {
  CLI::App& app = *parent.add_subcommand("user", "Manage the people who may use a server")
                       ->require_subcommand(1);
  CLI::App& add = *app.add_subcommand("add", "Add a person, and print their token")->callback([&] {
    add_user(options);
  });
  CLI::App& list =
      *app.add_subcommand("list", "List the people")->callback([&] { list_users(options); });
  CLI::App& remove =
      *app.add_subcommand("remove", "Remove a person, and end their links, shares and jobs")
           ->callback([&] { remove_user(options); });
  CLI::App& token = *app.add_subcommand("token", "Replace a person's token, and print the new one")
                         ->callback([&] { replace_token(options); });
  CLI::App& quota =
      *app.add_subcommand("quota", "Set how much of the disk a person may use")->callback([&] {
        set_quota(options);
      });
  remove.add_option("--give-to", options.heir, "Who gets their projects")->type_name("NAME");
  add_number(quota, "--quota", options.quota_mib, std::uint64_t{0}, most_mib,
             "In MiB, with 0 for no limit; without it, the server's own counts");
  for (CLI::App* each : {&add, &remove, &token, &quota})
    each->add_option("name", options.name)->type_name("")->required();
  add_choice(add, "--role", options.role, protocol::role_names, "What they may do (artist)");
  for (CLI::App* each : {&add, &list, &remove, &token, &quota})
    add_data_options(*each, options.data);
}

void add_backup(CLI::App& parent, BackupOptions& options) {
  CLI::App& app =
      *parent.add_subcommand("backup", "Copy a data folder, even while a server uses it");
  add_data_options(app, options.data);
  app.add_option("-o,--output", options.output,
                 "A new or empty folder, which becomes a data folder")
      ->type_name("DIR")
      ->required();
  app.add_option("--job-folder", options.job_folder, "As the server has it (DATA/jobs)")
      ->type_name("DIR");
  app.callback([&] { back_up(options); });
}

/// The long flags of a subcommand that take a value.
std::vector<std::string_view> flags_of(const CLI::App& app) {
  std::vector<std::string_view> names;
  for (const CLI::Option* option : app.get_options()) {
    if (!option->get_lnames().empty() && option != app.get_help_ptr() &&
        option->get_lnames()[0] != "config")
      names.emplace_back(option->get_lnames()[0]);
  }
  return names;
}

void add_serve(CLI::App& parent, ServeOptions& options) {
  CLI::App& app = *parent.add_subcommand("serve", "Serve a scene for sculpting in a browser");
  add_common_options(app, options.common);
  add_overrides(app, options.overrides);
  app.add_option("--host", options.listen.host, "The address to listen on (127.0.0.1)")
      ->type_name("ADDRESS");
  add_number(app, "--port", options.listen.port, 0, 65535, "The port (8080); 0 picks a free one");
  add_data_options(app, options.data);
  const auto add_list = [&](const char* name, std::vector<std::string>& list, const char* type,
                            const char* help) {
    app.add_option(name, list, help)->type_name(type)->allow_extra_args(false);
  };
  add_list("--device", options.devices, "NAME|INDEX|UUID",
           "A device, as `burin devices` lists it; repeat it for several. By default, all of the "
           "best kind");
  add_list("--allow-host", options.hosts, "NAME",
           "A name that the server goes by; all others are then refused");
  add_list("--trust-proxy", options.listen.proxies, "ADDRESS",
           "A proxy on another machine, whose X-Forwarded-For is believed");
  CLI::Option* certificate = app.add_option("--tls-cert", options.listen.tls_certificate,
                                            "Serve HTTPS with this PEM certificate chain")
                                 ->type_name("FILE");
  certificate->needs(app.add_option("--tls-key", options.listen.tls_key, "Its PEM key")
                         ->type_name("FILE")
                         ->needs(certificate));
  add_parsed(app, "--log-format", "text|json", "The form of the log", [](const std::string& text) {
    if (text != "text" && text != "json") throw Error("\"{}\" is not one of text|json", text);
    set_log_format(text == "json" ? LogFormat::json : LogFormat::text);
  });
  add_parsed(app, "--token", "TOKEN", "The access token; random if not given",
             [&](const std::string& text) {
               api::check_token(text);
               options.token = text;
             })
      ->envname("BURIN_TOKEN");
  add_number(app, "--frame-ms", options.frame_ms, 0.0, 10000.0,
             "The time a stroke's frame may take (20); 0 keeps full quality");
  add_number(app, "--memory", options.memory_mib, std::uint64_t{1}, most_mib,
             "The MiB that the server may use; by default, most of the machine's or the cgroup's");
  add_number(app, "--quota", options.quota_mib, std::uint64_t{0}, most_mib,
             "The MiB of disk that each person may use; by default, no limit");
  add_choice(app, "--executor", options.executor, {"local", "slurm"}, "Where jobs run (local)");
  app.add_option("--job-folder", options.job_folder, "For jobs' scenes and results (DATA/jobs)")
      ->type_name("DIR");
  add_number(app, "--job-days", options.job_days, 1, limits::job_days,
             "How long a job is kept after its end (14)");
  app.add_option("--slurm-program", options.slurm_program, "The nodes' burin; by default this one")
      ->type_name("PATH");
  add_list("--slurm-option", options.slurm_options, "OPTION",
           "An option for sbatch, as in --slurm-option=--gres=gpu:1; repeat it for several");
  app.callback([&] { serve(options); });
}

void add_export(CLI::App& parent, ExportOptions& options) {
  CLI::App& app = *parent.add_subcommand("export", "Write the displaced surface as a mesh");
  app.add_option("scene", options.scene, scene_help)->type_name("")->required();
  add_parsed(app, "-o,--output", "FILE", "The mesh: " + formats::mesh_extensions(),
             [&](const std::string& text) {
               export_format(text);
               options.output = text;
             })
      ->required();
  add_number(
      app, "--triangles", options.goal.triangles, std::size_t{1}, limits::exported_triangles,
      fmt::format("At most this many, spent where the relief is ({})", formats::default_triangles))
      ->excludes(add_number(app, "--tolerance", options.goal.tolerance, 1 / limits::coordinate,
                            limits::coordinate,
                            "As many as it takes to stay this near to the surface, in scene units")
                     ->type_name("DISTANCE"));
  app.add_option("--object", options.object, "Only this one; by default, all that are displaced")
      ->type_name("NAME");
  app.callback([&] { export_mesh(options); });
}

void add_bake(CLI::App& parent, BakeOptions& options) {
  CLI::App& app = *parent.add_subcommand("bake", "Turn a dense mesh into a light base and a map");
  app.add_option("mesh", options.dense, "The dense mesh")->type_name("")->required();
  add_parsed(app, "-o,--output", "FILE",
             "The scene file, .json; the base and the maps go beside it",
             [&](const std::string& text) {
               if (formats::extension_of(text) != ".json")
                 throw Error("{} is no scene file; use .json", text);
               options.output = text;
             })
      ->required();
  add_number(app, "--triangles", options.triangles, limits::least_base_triangles,
             limits::base_triangles,
             fmt::format("Of the base ({})", baking::default_base_triangles))
      ->excludes(app.add_option("--base", options.base, "Bake onto this mesh")->type_name("MESH"));
  add_number(app, "--resolution", options.resolution, limits::least_resolution,
             limits::map_side_texels,
             fmt::format("The side of the maps ({})", baking::default_bake_resolution));
  app.callback([&] { bake(options); });
}

void add_selftest(CLI::App& parent, SelftestOptions& options) {
  CLI::App& app = *parent.add_subcommand("selftest", "Check each device's pictures, and time it");
  app.add_option("--device", options.device, "Only this device, as `burin devices` lists it")
      ->type_name("NAME|INDEX|UUID");
  app.add_option("-o,--output", options.output, fmt::format("The report ({})", options.output))
      ->type_name("FILE");
  app.callback([&] { run_selftest(options); });
}

}  // namespace

int run(int argc, char** argv) {
  if (argc > 1 && argv[1] == imports::child_command)
    return imports::run_import_child({argv + 2, argv + argc});
  set_log_format(LogFormat::text);
  UserOptions user_options;
  BackupOptions backup_options;
  RenderOptions render_options;
  ServeOptions serve_options;
  ExportOptions export_options;
  BakeOptions bake_options;
  JobOptions job_options;
  SelftestOptions selftest_options;
  CLI::App app("Burin sculpts and path traces displacement maps.", "burin");
  app.set_version_flag("--version", fmt::format("burin {}", api::build_version()));
  app.require_subcommand(0, 1);
  add_serve(app, serve_options);
  add_render(app, render_options);
  add_submit(app, job_options);
  add_jobs(app, job_options);
  add_export(app, export_options);
  add_bake(app, bake_options);
  add_users(app, user_options);
  add_backup(app, backup_options);
  app.add_subcommand("devices", "List the Vulkan devices and the CPU back end")->callback(devices);
  add_selftest(app, selftest_options);
  app.add_subcommand("constants", "Print the limits, defaults and choices as JSON")->callback([] {
    fmt::print("{}\n", api::constants().dump(2));
  });
  try {
    const std::vector<std::string> arguments =
        with_configuration({argv + 1, argv + argc}, flags_of(*app.get_subcommand("serve")));
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
    if (!app.get_subcommands().empty()) return 0;
    fmt::print(stderr, "{}", app.help());
    return exit_usage;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : exit_usage;
  } catch (const OverBudget& error) {
    fmt::print(stderr, "burin: {}\n", error.what());
  } catch (const std::bad_alloc&) {
    fmt::print(stderr,
               "burin: this machine is out of memory; use smaller maps or a smaller picture\n");
  } catch (const std::exception& error) {
    fmt::print(stderr, "burin: {}\n", error.what());
  }
  return exit_failed;
}

}  // namespace burin::cli
