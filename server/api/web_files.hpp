// The page's files, which the build embeds.
#pragma once

#include <optional>
#include <string_view>

namespace burin::api {

/// The content of web/NAME.
std::optional<std::string_view> web_file(std::string_view name);

/// The release and a digest of the page, by which an open page learns that it is out of date.
std::string_view build_version();

}  // namespace burin::api
