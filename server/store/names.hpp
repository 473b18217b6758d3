// The names of people and projects, in any script.
#pragma once

#include <string>
#include <string_view>

namespace burin::store {

/// Without blanks at its ends, and with one space for each run of them inside. Throws an Error if
/// it is empty or too long, or has control characters.
std::string tidy_name(std::string_view name);

/// Whether a reader could take one for the other, by Unicode's table of confusable letters.
bool look_alike(std::string_view first, std::string_view second);

/// An id for a project of this name: Latin letters in lower case and digits, joined by hyphens.
std::string id_for(std::string_view name);

}  // namespace burin::store
