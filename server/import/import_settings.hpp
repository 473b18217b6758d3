#pragma once

#include <map>
#include <optional>

#include "base/json_reader.hpp"
#include "renderer/baking/bake.hpp"
#include "server/import/map_roles.hpp"

namespace burin::imports {

/// How the loose files of an upload are taken, from the keys of a request's body.
struct ImportSettings {
  struct Bake {
    std::size_t triangles = baking::default_base_triangles;
    std::string base;  ///< A file of the upload; empty if a base is to be made.
  };

  ImportSettings() = default;
  /// Checks each key.
  explicit ImportSettings(const JsonReader& body);

  /// The same keys again, for the child process.
  std::string dump() const;

  std::optional<int> resolution;         ///< Of a new height map.
  std::string mesh;                      ///< Which file; empty if there is only one.
  std::string base_keys = "{}";          ///< Those of scene::base_keys that are given, as JSON.
  std::map<std::string, MapRole> roles;  ///< By file, where the name does not tell.
  std::optional<Bake> bake;
  baking::Progress progress = [](std::string_view, double) {};
};

std::optional<int> read_resolution(const JsonReader& body);

}  // namespace burin::imports
