// The log, on standard error: lines for people, or one JSON object a line.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

namespace burin {

enum class LogFormat { text, json };

/// Call it before there are other threads.
void set_log_format(LogFormat format);

/// Something that happened, with fields that a program can pick out. No token may be among them.
void log_event(std::string_view event, const nlohmann::json& fields);

}  // namespace burin
