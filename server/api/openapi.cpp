#include "server/api/openapi.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "server/api/constants.hpp"
#include "server/api/web_files.hpp"

namespace burin::api {
namespace {

using nlohmann::ordered_json;

/// The constants, and under /derived the forms of them that only this file needs.
nlohmann::json values_for_openapi() {
  nlohmann::json values = constants();
  const nlohmann::json& choices = constants()["choices"];
  nlohmann::json& derived = values["derived"];
  for (const nlohmann::json& shape : choices["shapes"])
    derived["shape_files"].push_back(shape.get<std::string>() + ".png");
  for (const nlohmann::json& pattern : choices["patterns"])
    derived["pattern_files"].push_back(pattern.get<std::string>() + ".png");
  for (const nlohmann::json& role : constants()["image_roles"])
    derived["image_roles"].push_back(role["name"]);
  derived["units_or_null"] = choices["units"];
  derived["units_or_null"].push_back(nullptr);
  derived["roles_with_guest"] = choices["roles"];
  derived["roles_with_guest"].insert(derived["roles_with_guest"].begin(), "guest");
  derived["held_rights"] = derived["granted_rights"] = choices["rights"];
  derived["held_rights"].erase(0);
  derived["granted_rights"].erase(choices["rights"].size() - 1);

  std::vector<std::string> files;
  for (const nlohmann::json& kind : constants()["export_kinds"]) {
    std::vector<std::string> extensions;
    for (const nlohmann::json& format : kind["formats"]) extensions.push_back(format["extension"]);
    files.push_back(fmt::format(R"({}{}\.({}))", kind["name"].get<std::string>(),
                                kind["has_tiles"] == true ? R"((\.\d{4})?)" : "",
                                fmt::join(extensions, "|")));
  }
  derived["object_file_pattern"] = fmt::format("^({})$", fmt::join(files, "|"));
  return values;
}

std::string fill_in(std::string_view source) {
  const nlohmann::json values = values_for_openapi();
  const auto substitute = [&](int /*depth*/, ordered_json::parse_event_t event,
                              ordered_json& parsed) {
    if (event != ordered_json::parse_event_t::value || !parsed.is_string()) return true;
    const auto text = parsed.get<std::string>();
    if (!text.starts_with("$/") && !text.starts_with("-$/")) return true;
    const nlohmann::json& value =
        values.at(nlohmann::json::json_pointer(text.substr(text.find('/'))));
    parsed = ordered_json::parse((text[0] == '-' ? "-" : "") + value.dump());
    return true;
  };
  ordered_json document = ordered_json::parse(source, substitute);

  ordered_json& material = document["components"]["schemas"]["Material"];
  for (const nlohmann::json& number : constants()["material_numbers"]) {
    const auto key = number["key"].get<std::string>();
    material["required"].push_back(key);
    material["properties"][key] = {{"type", "number"}};
  }
  return document.dump(2);
}

}  // namespace

const std::string& openapi_document() {
  static const std::string document = fill_in(web_file("pages/openapi.json").value());
  return document;
}

}  // namespace burin::api
