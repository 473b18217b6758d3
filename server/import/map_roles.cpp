#include "server/import/map_roles.hpp"

#include <algorithm>
#include <boost/algorithm/string/erase.hpp>
#include <filesystem>

#include "renderer/formats/folder.hpp"

namespace burin::imports {
namespace {

struct RoleWords {
  MapRole role;
  std::string_view whole;   ///< Each is one word or several, joined. Spaces surround them all.
  std::string_view within;  ///< These count inside a longer word too.
  std::string_view weak;    ///< These count at the end of a name that says nothing else.
};

/// From Substance, ambientCG, Poly Haven, Poliigon, Megascans, ZBrush, Mudbox, Unity and Unreal.
constexpr auto role_words = std::to_array<RoleWords>({
    {MapRole::height, " dm dsp hgt bump elevation ", " disp height depth ", " h "},
    {MapRole::color, " tm col bc albedotransparency basemap maintex ",
     " color colour albedo diff texture ", " d c alb dif "},
    {MapRole::roughness, " rgh ", " rough ", " r "},
    {MapRole::gloss, "", " gloss smoothness ", " g "},
    {MapRole::metallic, "", " metal ", " m met mtl "},
    {MapRole::normal, " nm nor nrm norm nml ", " normal ", " n "},
    {MapRole::emission, " emit emissivecolor emissioncolor ", " emissi ", " e glow "},
    {MapRole::opacity, " alphamask ", " opacity ", " alpha "},
    {MapRole::orm,
     " orm arm occlusionroughnessmetallic occlusionroughnessmetal aoroughmetal metallicroughness "
     "metalroughness metalrough roughnessmetallic roughnessmetalness ",
     "", " mr "},
    {MapRole::rma, " rma rmao roughnessmetallicao roughnessmetallicocclusion ", "", ""},
    {MapRole::metallic_smoothness, " metallicsmoothness metallicgloss maskmap ", "", ""},
    {MapRole::unused,
     " ao spec specularcolor specularsmoothness refl cavity curvature thickness translucency "
     "transmission sss bentnormal worldspacenormal worldspacenormals objectnormal vdm "
     "vectordisplacement thumb thumbnail ",
     " occlusion specular preview ", " s id "},
});
constexpr std::size_t longest_phrase_words = 3;

bool has_word(std::string_view list, const std::string& word) {
  return list.find(' ' + word + ' ') != std::string_view::npos;
}

/// The role whose mark comes last in the word.
std::optional<MapRole> role_within(const std::string& word) {
  std::optional<MapRole> role;
  std::size_t latest = 0;
  for (const RoleWords& row : role_words) {
    for (std::size_t at = 1; at < row.within.size();) {
      const std::size_t end = row.within.find(' ', at);
      const std::size_t place = word.rfind(row.within.substr(at, end - at));
      if (place != std::string::npos && place >= latest) {
        role = row.role;
        latest = place;
      }
      at = end + 1;
    }
  }
  return role;
}

/// In lower case. A capital after a small letter starts a word, and so does a number or its end.
std::vector<std::string> words_of(std::string_view text) {
  enum Sort { gap, digit, small, capital };
  std::vector<std::string> words;
  Sort before = gap;
  for (const unsigned char letter : text) {
    Sort sort = gap;
    if (letter >= '0' && letter <= '9') sort = digit;
    if ((letter >= 'a' && letter <= 'z') || letter >= 0x80) sort = small;
    if (letter >= 'A' && letter <= 'Z') sort = capital;
    if (sort != gap && sort != before && !(before == capital && sort == small))
      words.emplace_back();
    if (sort != gap) words.back() += static_cast<char>(sort == capital ? letter + 32 : letter);
    before = sort;
  }
  return words;
}

}  // namespace

std::vector<HeldMap> maps_in(MapRole role) {
  using enum MapRole;
  switch (role) {
    case gloss:
      return {{roughness, std::nullopt, true}};
    case normal_dx:
      return {{normal, std::nullopt, true}};
    case orm:
      return {{roughness, 1}, {metallic, 2}};
    case rma:
      return {{roughness, 0}, {metallic, 1}};
    case metallic_smoothness:
      return {{metallic, 0}, {roughness, 3, true}};
    case unused:
      return {};
    default:
      return {{role}};
  }
}

MapName::MapName(const std::string& file) {
  std::string stem = std::filesystem::path(file).stem();
  boost::erase_all(stem, formats::udim_mark);
  boost::erase_all(stem, formats::uv_tile_mark);
  words_ = words_of(stem);
  phrase_ = last_phrase();
}

std::string MapName::joined(std::size_t begin, std::size_t end) const {
  std::string text;
  for (std::size_t index = begin; index < end; ++index) text += words_[index];
  return text;
}

std::optional<MapName::Phrase> MapName::last_phrase() const {
  for (std::size_t end = words_.size(); end > 0; --end) {
    for (std::size_t begin = end - std::min(end, longest_phrase_words); begin < end; ++begin) {
      for (const RoleWords& row : role_words) {
        if (has_word(row.whole, joined(begin, end))) return Phrase{row.role, begin, end};
      }
    }
    if (const std::optional<MapRole> role = role_within(words_[end - 1]))
      return Phrase{*role, end - 1, end};
  }
  return std::nullopt;
}

std::optional<MapRole> MapName::role(std::span<const MapName> all) const {
  std::optional<MapRole> found;
  if (phrase_) {
    // Beside Metal032_Color.png, the word in Metal032.png is the material's name.
    const std::size_t end = phrase_->end;
    const auto goes_on = [&](const MapName& other) {
      return other.phrase_ && other.phrase_->begin >= end && other.phrase_->role != phrase_->role &&
             other.joined(0, end) == joined(0, end) &&
             (words_.size() > end || phrase_->role == MapRole::metallic);
    };
    if (std::ranges::none_of(all, goes_on)) found = phrase_->role;
  }
  for (const RoleWords& row : role_words) {
    const bool is_leading =
        !found || (phrase_ && phrase_->begin <= 1 && *found == MapRole::metallic);
    if (is_leading && all.size() > 1 && words_.size() > 1 && has_word(row.weak, words_.back()))
      found = row.role;
  }
  const std::string whole = joined(0, words_.size());
  // Unreal's textures begin with T_, and their green points down.
  if (found == MapRole::normal &&
      (std::ranges::count(words_, "dx") > 0 || whole.find("directx") != std::string::npos ||
       whole.find("normaldx") != std::string::npos || (words_[0] == "t" && words_.back() == "n")))
    return MapRole::normal_dx;
  return found;
}

bool MapName::is_bump() const {
  return phrase_ && words_[phrase_->begin] == "bump";
}

std::optional<std::size_t> MapName::material(std::span<const std::string> names) const {
  std::vector<std::string> wanted;
  for (const std::string& name : names) {
    std::string& text = wanted.emplace_back();
    for (const std::string& word : words_of(name)) text += word;
  }
  // The mesh's name comes before the material's, so the last match counts, and of those the
  // longest.
  for (std::size_t end = words_.size(); end > 0; --end) {
    for (std::size_t begin = 0; begin < end; ++begin) {
      if (phrase_ && begin < phrase_->end && end > phrase_->begin) continue;
      const auto match = std::ranges::find(wanted, joined(begin, end));
      if (match != wanted.end()) return match - wanted.begin();
    }
  }
  return std::nullopt;
}

}  // namespace burin::imports
