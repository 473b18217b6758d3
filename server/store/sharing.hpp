#pragma once

#include <map>

#include "base/json_reader.hpp"
#include "server/store/people.hpp"

namespace burin::store {

/// Who may use a project. It is no part of the document, so neither undo nor archives touch it.
struct Sharing {
  std::string owner{administrator};
  protocol::Right everyone = protocol::Right::none;  ///< Of the named people.
  std::map<std::string, protocol::Right> people;
  /// Of the view-only link; empty if there is none.
  Secret link;
  std::string link_maker;

  /// Ends the person's right, and the link if they made it or own the project.
  void apply(const Departure& departure);

  /// Changes `owner`, `everyone` and `people` as far as the JSON gives them.
  void patch(const JsonReader& json);
  /// Those three.
  nlohmann::json describe() const;

  static Sharing parse(std::string_view stored);
  std::string stored() const;
};

}  // namespace burin::store
