// The page's files, which the build embeds.
#pragma once

#include <optional>
#include <string_view>

namespace burin::api {

/// The content of web/NAME.
std::optional<std::string_view> web_file(std::string_view name);

/// It changes with any of those files.
std::string_view page_digest();

}  // namespace burin::api
