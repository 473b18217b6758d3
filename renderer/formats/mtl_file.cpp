#include "renderer/formats/mtl_file.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <glm/glm.hpp>

#include "base/json_reader.hpp"
#include "base/text.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/obj_text.hpp"

namespace burin::formats {
namespace {

/// A statement such as `map_Kd -s 4 4 my wood.png`.
struct MtlMap {
  explicit MtlMap(const std::string& text) {
    const std::vector<std::string_view> words = split(text, ' ');
    auto word = words.begin();
    // The last word belongs to the file's name, even if it looks like a number.
    const auto take_numbers = [&](glm::vec3 values, int most) {
      for (int i = 0; i < most && word + 1 < words.end(); ++i, ++word) {
        const std::optional<double> value = to_number(*word);
        if (!value) break;
        if (std::abs(*value) < 1e9) values[i] = static_cast<float>(*value);
      }
      return values;
    };
    while (word + 1 < words.end() && word->starts_with('-')) {
      const std::string_view option = *word++;
      if (option == "-s") {
        const glm::vec3 scale = take_numbers(glm::vec3(1), 3);
        placement.transform[0].x = scale.x;
        placement.transform[1].y = scale.y;
      } else if (option == "-o") {
        placement.transform[2] = take_numbers(glm::vec3(0), 3);
      } else if (option == "-mm") {
        levels = take_numbers({0, 1, 0}, 2);
      } else if (option == "-bm") {
        strength = take_numbers(glm::vec3(1), 1).x;
      } else if (option == "-t") {
        take_numbers({}, 3);
      } else if (word + 1 < words.end()) {
        if (option == "-clamp" && *word == "on") placement.wraps = {Wrap::clamp, Wrap::clamp};
        if (option == "-imfchan")
          channel = *word == "g" ? 1 : *word == "b" ? 2 : *word == "m" ? 3 : 0;
        ++word;
      }
    }
    file = fmt::format("{}", fmt::join(word, words.end(), " "));
  }

  std::string file;
  MapPlacement placement;
  std::optional<glm::vec2>
      levels;  ///< What is added to the map, and what it is multiplied by first.
  float strength = 1;
  int channel = 0;
};

/// One material's statements, by their keywords in lower case.
class MtlStatements {
 public:
  explicit MtlStatements(std::string_view text) {
    for (int line = 0; !text.empty();) {
      const Statement statement = take_statement(text, line);
      if (statement.words.size() > 1)
        statements_[boost::to_lower_copy(std::string(statement.words[0]))] = statement;
    }
  }

  bool has(const char* key) const { return statements_.contains(key); }

  float number(const char* key, float usual, float high = 1, std::size_t index = 1) const {
    if (!has(key) || index >= statements_.at(key).words.size()) return usual;
    const double value = to_number(statements_.at(key).words[index]).value_or(usual);
    return value > 0 ? static_cast<float>(std::min<double>(value, high)) : 0;
  }

  glm::vec3 color(const char* key, float usual, float high = 1) const {
    const float red = number(key, usual, high);
    return {red, number(key, red, high, 2), number(key, red, high, 3)};
  }

  /// By the first of these keywords that it has.
  std::optional<MtlMap> map(std::initializer_list<const char*> keys) const {
    for (const char* key : keys) {
      if (has(key)) return MtlMap(statements_.at(key).name());
    }
    return std::nullopt;
  }

 private:
  std::map<std::string, Statement> statements_;
};

void read_mtl_maps(const MtlStatements& given, ModelMaps& maps, SourceMaterial& result) {
  using scene::Material;
  const auto read = [&](std::initializer_list<const char*> keys, MapUse::Kind kind) {
    const std::optional<MtlMap> map = given.map(keys);
    if (!map) return SourceMap{};
    const glm::vec2 levels = map->levels.value_or(glm::vec2(0, 1));
    // A comment may follow the name, which may also have a # of its own.
    const MapUse use = kind == MapUse::scalar ? MapUse{kind, map->channel, levels.y, levels.x}
                                              : MapUse{kind, 0, map->strength};
    return SourceMap{maps.get(map->file.substr(0, map->file.find(" # ")), use), map->placement};
  };
  result.map(&Material::color_map) = read({"map_kd"}, MapUse::color);
  // Blender writes its roughness and metallic maps under the older keywords.
  result.map(&Material::roughness_map) = read({"map_pr", "map_ns"}, MapUse::scalar);
  result.map(&Material::metallic_map) = read({"map_pm", "map_refl"}, MapUse::scalar);
  result.map(&Material::normal_map) = read({"norm", "map_kn", "map_bump", "bump"}, MapUse::bump);
  result.map(&Material::emission_map) = read({"map_ke"}, MapUse::color);
  result.opacity = read({"map_d"}, MapUse::opacity);
  const std::optional<MtlMap> heights = given.map({"disp", "map_disp"});
  if (!heights) return;
  result.heights = maps.heights(heights->file, heights->placement);
  if (result.heights && heights->levels)
    result.heights->range = {heights->levels->x, heights->levels->x + heights->levels->y};
}

void read_mtl_numbers(const MtlStatements& given, SourceMaterial& result) {
  using scene::Material;
  // A map replaces its number. Blender writes its roughness as a Phong exponent in this way.
  Material& factors = result.factors;
  factors.color =
      result.map(&Material::color_map).image ? glm::vec3(1) : given.color("kd", factors.color.r);
  if (const float shininess = given.number("ns", 0, 1000); shininess > 0)
    factors.roughness = 1 - std::sqrt(shininess / 1000);
  factors.roughness =
      result.map(&Material::roughness_map).image ? 1 : given.number("pr", factors.roughness);
  factors.metallic = result.map(&Material::metallic_map).image ? 1 : given.number("pm", 0);
  factors.emission = given.color("ke", 0, 1e6F);
  if (given.has("map_ke")) shape_glow(result);

  // Some programs write 0 for either when they mean opaque. These illumination models are glass.
  const float opacity = given.has("d") ? given.number("d", 1) : 1 - given.number("tr", 0);
  if (opacity == 0 || opacity == 1 || result.opacity.image) return;
  const float model = given.number("illum", 2, 10);
  if (model == 4 || model == 6 || model == 7 || model == 9) {
    factors.transmission = 1 - opacity;
    factors.ior = std::max(given.number("ni", factors.ior, 4), 1.0F);
  } else {
    result.alpha = opacity;
  }
}

}  // namespace

MtlLibrary::MtlLibrary(const std::vector<std::string>& statements, const Folder& folder,
                       SourceModel& source) {
  std::vector<std::string> names;
  for (const std::string& statement : statements) {
    // A name may have blanks, or blanks may part names.
    const std::vector<std::string_view> words = split(statement, ' ');
    const bool is_list =
        folder.search(statement).empty() && std::ranges::any_of(words, [&](std::string_view word) {
          return !folder.search(std::string(word)).empty();
        });
    for (const std::string_view word : words) {
      if (!is_list || word.starts_with('#')) break;
      names.emplace_back(word);
    }
    if (!is_list && !statement.empty()) names.push_back(statement);
  }
  for (const std::string& name : names) {
    const std::filesystem::path path =
        folder.search(name.starts_with('"') ? name.substr(1, name.size() - 2) : name);
    is_whole_ = is_whole_ && !path.empty();
    if (path.empty())
      source.warn(
          fmt::format("its material library {} is missing", name.substr(0, limits::name_bytes)));
    if (path.empty() || file_size(path) == 0 ||
        std::ranges::count(source.model.sources, path.string()) > 0)
      continue;
    source.model.sources.push_back(path);
    const std::string content =
        with_unix_lines(decode_text(read_file(path, limits::asset_file_bytes)));
    std::string* current = nullptr;
    for (std::string_view text = content; !text.empty();) {
      int line = 0;
      const std::string_view before = text;
      const Statement statement = take_statement(text, line);
      if (!statement.words.empty() && statement.words[0] == "newmtl")
        current = &texts_[statement.name()];
      if (current) current->append(before.substr(0, before.size() - text.size())).push_back('\n');
    }
  }
  is_whole_ = is_whole_ && !names.empty();
}

SourceMaterial MtlLibrary::material(const std::string& name, ModelMaps& maps,
                                    SourceModel& source) const {
  SourceMaterial result{.factors = {.name = name.empty() ? name : as_name(name)}};
  auto found = texts_.find(name);
  if (found == texts_.end()) found = texts_.find(name.substr(0, name.find(" #")));
  if (found == texts_.end()) {
    if (is_whole_ && !name.empty())
      source.warn(
          fmt::format("its material {} is in none of its libraries", in_quotes(as_name(name))));
    return result;
  }
  result.factors.is_models_own = true;
  const MtlStatements given(found->second);
  read_mtl_maps(given, maps, result);
  read_mtl_numbers(given, result);
  if (given.has("map_ks") || given.has("refl") || given.has("decal"))
    source.warn("its specular, reflection and decal maps are not used");
  if (given.number("pc", 0) > 0 || given.number("ps", 0) > 0 || given.number("aniso", 0) > 0)
    source.warn("its clear coat, sheen and anisotropy are not used");
  return result;
}

}  // namespace burin::formats
