// The limits, defaults, ranges and choices that are stated in C++, for all that is not C++. The
// page imports them, the OpenAPI file refers to them, and a test holds the manual to them.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace burin::api {

/// web/constants.d.ts describes them.
const nlohmann::json& constants();
/// The same as an ES module, for /constants.js.
const std::string& constants_module();

/// The release and a digest of the page and its constants, by which an open page learns that it is
/// out of date.
std::string build_version();

}  // namespace burin::api
