#include "server/cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <charconv>
#include <cstdlib>

#include "base/limits.hpp"
#include "base/log.hpp"
#include "renderer/formats/picture_file.hpp"
#include "server/api/access.hpp"
#include "server/api/url.hpp"
#include "server/api/web_files.hpp"
#include "server/cli/commands.hpp"
#include "server/exchange/importer.hpp"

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

/// Adds an option whose text goes to `take`; an Error from that is wrong usage.
CLI::Option* add_parsed(CLI::App& app, const std::string& name, const std::string& type,
                        const std::string& help,
                        const std::function<void(const std::string&)>& take) {
  const auto take_or_refuse = [name, take](const std::string& text) {
    try {
      take(text);
    } catch (const Error& error) {
      throw CLI::ValidationError(name, error.what());
    }
  };
  return app.add_option_function<std::string>(name, take_or_refuse, help)->type_name(type);
}

template <typename Number>
Number parse_number(std::string_view text, Number low, Number high) {
  Number value{};
  if (text.starts_with('+')) text.remove_prefix(1);
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !(value >= low && value <= high)) {
    throw Error("\"{}\" is not a number from {} to {}", text, low, high);
  }
  return value;
}

template <typename Number, typename Target>
void add_number(CLI::App& app, const std::string& name, Target& target, Number low, Number high,
                const std::string& help) {
  add_parsed(app, name, "N", help, [&target, low, high](const std::string& text) {
    target = parse_number(text, low, high);
  });
}

/// `names` are in the order of the enumeration.
template <typename Enum>
void add_choice(CLI::App& app, const std::string& name, Enum& target,
                const std::vector<std::string>& names, const std::string& help) {
  const std::string list = CLI::detail::join(names, "|");
  add_parsed(app, name, list, help, [&target, names, list](const std::string& text) {
    const auto found = std::ranges::find(names, text);
    if (found == names.end()) throw Error("\"{}\" is not one of {}", text, list);
    target = static_cast<Enum>(found - names.begin());
  });
}

/// Pixel counts, with `separator` between them; the first `zeros` of them may be 0.
std::vector<int> parse_pixels(const std::string& text, char separator, std::size_t count,
                              std::size_t zeros) {
  const std::string lower = CLI::detail::to_lower(text);
  const std::vector<std::string_view> parts = api::split(lower, separator);
  if (parts.size() != count)
    throw Error("\"{}\" is not {} numbers joined by '{}'", text, count, separator);
  std::vector<int> numbers;
  numbers.reserve(count);
  for (const std::string_view part : parts) {
    numbers.push_back(
        parse_number(part, numbers.size() < zeros ? 0 : 1, limits::image_side_pixels));
  }
  return numbers;
}

CLI::Option* add_stage_options(CLI::App& app, StageOptions& options) {
  options.device.cache_folder = xdg_folder("XDG_CACHE_HOME", ".cache");
  add_choice(app, "--traversal", options.device.traversal, {"auto", "hardware", "compute"},
             "How rays find prisms");
  add_choice(app, "--method", options.overrides.method, {"exact", "paper"},
             "How points are projected in a prism");
  add_parsed(
      app, "--device-memory", "MIB", "The most device memory to use", [&](const std::string& text) {
        options.device.memory_limit_bytes = parse_number(text, 1, 1 << 24) * limits::mebibyte;
      });
  add_number(app, "--samples", options.overrides.samples, 1, limits::samples, "Samples a pixel");
  add_number(app, "--bounces", options.overrides.bounces, 0, limits::bounces,
             "Bounces of indirect light");
  add_number(app, "--step", options.overrides.step, limits::min_step_texels,
             limits::max_step_texels, "Texels between samples along a ray");
  add_number(app, "--exposure", options.overrides.exposure, -limits::exposure_stops,
             limits::exposure_stops, "Exposure in stops");
  return app.add_option("scene", options.scene, scene_help)->type_name("");
}

void add_render(CLI::App& parent, RenderOptions& options) {
  CLI::App& app = *parent.add_subcommand("render", "Render a picture to a file");
  add_stage_options(app, options.stage)->required();
  app.add_option("--device", options.stage.device.selector,
                 "The device, as `burin devices` lists it")
      ->type_name("NAME|INDEX|UUID");
  add_parsed(app, "-o,--output", "FILE", "The picture: .png, .jpg or .exr",
             [&](const std::string& text) {
               formats::picture_format(text);
               options.output = text;
             })
      ->required();
  add_parsed(app, "--size", "WxH", "The picture's size in pixels", [&](const std::string& text) {
    const std::vector<int> size = parse_pixels(text, 'x', 2, 0);
    options.size = {size[0], size[1]};
  });
  add_parsed(app, "--region", "X,Y,W,H", "Render only this part of it",
             [&](const std::string& text) {
               const std::vector<int> part = parse_pixels(text, ',', 4, 2);
               options.region = {part[0], part[1], part[2], part[3]};
             });
  add_number(app, "--seed", options.seed, 0U, ~0U, "The same seed gives the same picture");
  add_choice(app, "--pass", options.pass, {"beauty", "depth", "normal", "uv"}, "What to render");
  app.add_flag("--denoise", options.denoise, "Smooth the noise that the samples leave");
  app.add_flag("--transparent", options.transparent, "Leave the background clear, in PNG and EXR");
  app.add_option("--stats", options.stats, "Write timings and counts as JSON")->type_name("FILE");
  app.callback([&] { render(options); });
}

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
      *app.add_subcommand("remove", "Remove a person, and end their connections")->callback([&] {
        remove_user(options);
      });
  for (CLI::App* each : {&add, &remove})
    each->add_option("name", options.name)->type_name("")->required();
  add_choice(add, "--role", options.role, {"viewer", "artist", "admin"},
             "What they may do (artist)");
  for (CLI::App* each : {&add, &list, &remove}) add_data_options(*each, options.data);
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
  add_stage_options(app, options.stage);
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
  app.callback([&] { serve(options); });
}

void add_export(CLI::App& parent, ExportOptions& options) {
  CLI::App& app = *parent.add_subcommand("export", "Write the displaced surface as a mesh");
  app.add_option("scene", options.scene, scene_help)->type_name("")->required();
  add_parsed(app, "-o,--output", "FILE", "The mesh: .obj, .ply, .stl or .glb",
             [&](const std::string& text) {
               export_format(text);
               options.output = text;
             })
      ->required();
  add_number(app, "--triangles", options.triangles, std::size_t{1}, limits::exported_triangles,
             "About this many (1000000)");
  app.add_option("--object", options.object, "Only this one; by default, all that are displaced")
      ->type_name("NAME");
  app.callback([&] { export_mesh(options); });
}

}  // namespace

int run(int argc, char** argv) {
  if (argc > 1 && argv[1] == exchange::child_command)
    return exchange::run_import_child({argv + 2, argv + argc});
  set_log_format(LogFormat::text);
  UserOptions user_options;
  RenderOptions render_options;
  ServeOptions serve_options;
  ExportOptions export_options;
  CLI::App app("Burin sculpts and path traces displacement maps.", "burin");
  app.set_version_flag("--version", fmt::format("burin {}", api::build_version()));
  app.require_subcommand(0, 1);
  add_serve(app, serve_options);
  add_render(app, render_options);
  add_export(app, export_options);
  add_users(app, user_options);
  app.add_subcommand("devices", "List the Vulkan devices")->callback(devices);
  try {
    const std::vector<std::string> arguments =
        with_configuration({argv + 1, argv + argc}, flags_of(*app.get_subcommand("serve")));
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
    if (!app.get_subcommands().empty()) return 0;
    fmt::print(stderr, "{}", app.help());
    return exit_usage;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : exit_usage;
  } catch (const std::bad_alloc&) {
    fmt::print(stderr,
               "burin: this machine is out of memory; use smaller maps or a smaller picture\n");
  } catch (const std::exception& error) {
    fmt::print(stderr, "burin: {}\n", error.what());
  }
  return exit_failed;
}

}  // namespace burin::cli
