// `--config FILE`: JSON with comments, whose keys are the flags of `serve`.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "server/cli/commands.hpp"

namespace burin::cli {
namespace {

namespace fs = std::filesystem;

bool is_flag(const std::string& argument, const std::string& key) {
  return argument == "--" + key || argument.starts_with("--" + key + "=");
}

std::vector<std::string> flags_in(const fs::path& file, const std::vector<std::string>& arguments,
                                  const std::vector<std::string_view>& keys) {
  const nlohmann::json settings =
      parse_json(formats::decode_text(formats::read_file(file, limits::scene_file_bytes)));
  JsonReader(settings).require_keys(keys);
  std::vector<std::string> flags;
  for (const auto& setting : settings.items()) {
    const std::string& key = setting.key();
    // The other subcommands need only to know where things are.
    if (arguments.front() != "serve" && key != "data" &&
        !(arguments.front() == "backup" && key == "job-folder"))
      continue;
    if (std::ranges::any_of(arguments,
                            [&](const std::string& argument) { return is_flag(argument, key); }))
      continue;
    for (const nlohmann::json& value :
         setting.value().is_array() ? setting.value() : nlohmann::json::array({setting.value()})) {
      if (!value.is_string() && !value.is_number())
        JsonReader(settings)[key].refuse("text, a number, or a list of those");
      const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
      const bool is_path = key == "data" || key == "job-folder" || key.starts_with("tls-");
      flags.insert(flags.end(),
                   {"--" + key, is_path ? (file.parent_path() / text).string() : text});
    }
  }
  return flags;
}

}  // namespace

std::vector<std::string> with_configuration(std::vector<std::string> arguments,
                                            const std::vector<std::string_view>& keys) {
  const auto flag = std::ranges::find_if(
      arguments, [](const std::string& argument) { return is_flag(argument, "config"); });
  if (flag == arguments.end() || (*flag == "--config" && flag + 1 == arguments.end()))
    return arguments;
  const std::string file = *flag == "--config" ? flag[1] : flag->substr(flag->find('=') + 1);
  try {
    const std::vector<std::string> flags = flags_in(file, arguments, keys);
    arguments.insert(flag, flags.begin(), flags.end());
  } catch (const Error& error) {
    throw Error("--config {}: {}", file, error.what());
  }
  return arguments;
}

}  // namespace burin::cli
