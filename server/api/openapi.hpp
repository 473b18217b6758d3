#pragma once

#include <string>

namespace burin::api {

/// protocol/openapi.json as it is served. That file states no limit, default or list of choices
/// itself: a string such as "$/limits/samples" or "-$/limits/exposure_stops" stands for the
/// constant with that JSON pointer, and what follows from a table of the server's is added here.
const std::string& openapi_document();

}  // namespace burin::api
