#pragma once

#include "server/api/routes.hpp"

namespace burin::api {

/// The page's file at this path, which anyone may have without a token. A path of one part names a
/// file in web/pages, and a longer one is relative to web.
std::optional<Reply> page_file(const std::vector<std::string>& path);

}  // namespace burin::api
