#include "server/api/page_files.hpp"

#include <fmt/format.h>

#include "server/api/constants.hpp"
#include "server/api/openapi.hpp"
#include "server/api/web_files.hpp"

namespace burin::api {

std::optional<Reply> page_file(const std::vector<std::string>& path) {
  std::string name = fmt::format("{}{}", path.size() == 1 ? "pages/" : "", fmt::join(path, "/"));
  if (name == "pages/") name += "index.html";
  std::optional<std::string_view> content = web_file(name);
  if (name == "pages/constants.js") content = constants_module();
  if (name == "pages/openapi.json") content = openapi_document();
  if (!content) return std::nullopt;
  const char* type = "text/html; charset=utf-8";
  if (name.ends_with(".js")) type = "text/javascript; charset=utf-8";
  if (name.ends_with(".css")) type = "text/css; charset=utf-8";
  if (name.ends_with(".json")) type = "application/json";
  if (name.ends_with(".svg")) type = "image/svg+xml";
  if (name.ends_with(".zip")) type = "application/zip";
  return Reply{.content_type = type, .body = std::string(*content)};
}

}  // namespace burin::api
