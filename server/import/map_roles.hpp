// What an image is for, and how the tools that make images say so in their names.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace burin::imports {

/// Where two images offer the same thing, the role that comes first here wins.
enum class MapRole {
  height,
  color,
  roughness,
  gloss,
  metallic,
  normal,
  normal_dx,
  emission,
  opacity,
  orm,
  rma,
  metallic_smoothness,
  environment,
  unused
};

struct MapRoleName {
  std::string_view name;
  std::string_view label;
};

inline constexpr auto map_role_names =
    std::to_array<MapRoleName>({{"height", "Height"},
                                {"color", "Colour"},
                                {"roughness", "Roughness"},
                                {"gloss", "Gloss"},
                                {"metallic", "Metallic"},
                                {"normal", "Normal, OpenGL"},
                                {"normal_dx", "Normal, DirectX"},
                                {"emission", "Emission"},
                                {"opacity", "Opacity"},
                                {"orm", "Packed: occlusion, roughness, metal"},
                                {"rma", "Packed: roughness, metal, occlusion"},
                                {"metallic_smoothness", "Packed: metal, smoothness in alpha"},
                                {"environment", "Environment"},
                                {"unused", "Not used"}});

inline std::string_view name_of(MapRole role) {
  return map_role_names.at(static_cast<std::size_t>(role)).name;
}

/// One map that an image holds.
struct HeldMap {
  MapRole map;  ///< A role whose image is that map as it stands.
  std::optional<int> channel;
  bool is_inverted = false;  ///< Of a normal map, only the green is.
};
std::vector<HeldMap> maps_in(MapRole role);

/// An image's name, in words.
class MapName {
 public:
  explicit MapName(const std::string& file);

  /// `all` are the names of the upload's images, with this one.
  std::optional<MapRole> role(std::span<const MapName> all) const;
  /// A bump map stands in for a height map only where there is none.
  bool is_bump() const;
  /// Which of these materials the name speaks of.
  std::optional<std::size_t> material(std::span<const std::string> names) const;

 private:
  struct Phrase {
    MapRole role;
    std::size_t begin;
    std::size_t end;
  };

  std::string joined(std::size_t begin, std::size_t end) const;
  std::optional<Phrase> last_phrase() const;

  std::vector<std::string> words_;
  std::optional<Phrase> phrase_;
};

}  // namespace burin::imports
