#pragma once

#include <string_view>
#include <vector>

namespace burin::protocol {

/// What a person may do on the server, and in one project. Each includes those before it.
enum class Role { viewer, artist, admin };
enum class Right { none, view, edit, own };

inline const std::vector<std::string_view> role_names{"viewer", "artist", "admin"};
inline const std::vector<std::string_view> right_names{"none", "view", "edit", "own"};

inline std::string_view to_string(Role role) {
  return role_names[static_cast<std::size_t>(role)];
}
inline std::string_view to_string(Right right) {
  return right_names[static_cast<std::size_t>(right)];
}

}  // namespace burin::protocol
