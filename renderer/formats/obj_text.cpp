#include "renderer/formats/obj_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <glm/glm.hpp>
#include <map>
#include <vector>

#include "base/limits.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {
namespace {

using Words = std::vector<std::string_view>;

bool is_obj_blank(char letter) {
  return static_cast<unsigned char>(letter) <= ' ';
}

void append_words(std::string_view text, Words& words) {
  for (const auto* at = text.begin(); at != text.end();) {
    const auto* start = std::find_if_not(at, text.end(), is_obj_blank);
    at = std::find_if(start, text.end(), is_obj_blank);
    if (at != start) words.emplace_back(start, at);
  }
}

/// A comment may follow a number at once, but "1.#IND" is one word.
std::size_t comment_start(std::string_view line) {
  std::size_t at = line.find('#');
  while (at != std::string_view::npos && at > 0 && line[at - 1] == '.' && at + 1 < line.size() &&
         line[at + 1] >= 'A' && line[at + 1] <= 'Z')
    at = line.find('#', at + 1);
  return at;
}

/// Writes a v, vt or vn statement in full, as assimp misreads forms such as ".5".
void write_vector(const Words& words, glm::dvec3 origin, bool with_colors, std::string& out) {
  const std::size_t needed = words[0] == "vt" ? 2 : words[0] == "v" && with_colors ? 6 : 3;
  // A texture vertex may leave out its V.
  if (words.size() <= (words[0] == "vt" ? 1 : 3)) {
    throw Error("\"{}\" lacks its numbers; the file is damaged or cut off", words[0]);
  }
  out += words[0];
  for (std::size_t i = 1; i <= needed; ++i) {
    const std::string_view word = i < words.size() ? words[i] : i > 3 ? "1" : "0";
    const std::optional<double> value = to_number(word);
    if (!value)
      throw Error("\"{}\" is not a number; write numbers as 1.5 or 2e-3", word.substr(0, 40));
    fmt::format_to(std::back_inserter(out), " {}",
                   static_cast<float>(
                       *value - (words[0] == "v" && i <= 3 ? origin[static_cast<int>(i) - 1] : 0)));
  }
  out += '\n';
}

/// Checks a face's indices against the counts of v, vt and vn; assimp would drop all UVs in
/// silence.
void check_indices(const Words& words, const std::array<std::int64_t, 3>& counts) {
  constexpr std::array names{"vertex", "texture vertex", "normal"};
  for (std::size_t corner = 1; corner < words.size(); ++corner) {
    std::string_view rest = words[corner];
    for (std::size_t part = 0; part < counts.size() && !rest.empty(); ++part) {
      const std::string_view digits = rest.substr(0, rest.find('/'));
      rest.remove_prefix(std::min(digits.size() + 1, rest.size()));
      std::int32_t index = 0;
      std::from_chars(digits.begin(), digits.end(), index);
      const bool is_unused = part > 0 && (digits.empty() || counts[part] == 0);
      if (!is_unused && (index == 0 || std::abs(std::int64_t{index}) > counts[part])) {
        throw Error("a face names {} \"{}\", but the file has {}", names[part],
                    digits.substr(0, 40), counts[part]);
      }
    }
  }
}

/// Whether the face has three corners or more, all written in the same one of v, v/t, v//n, v/t/n.
bool is_whole_face(const Words& words) {
  const auto slashes = [](std::string_view word) { return std::ranges::count(word, '/'); };
  return words.size() >= 4 &&
         std::all_of(words.begin() + 1, words.end(), [&](std::string_view word) {
           return slashes(word) == slashes(words[1]) &&
                  word.ends_with('/') == words[1].ends_with('/');
         });
}

/// 0 for v, 1 for vt, 2 for vn, and 3 for any other statement.
std::size_t vector_kind(std::string_view word) {
  constexpr std::array<std::string_view, 3> kinds{"v", "vt", "vn"};
  return std::ranges::find(kinds, word) - kinds.begin();
}

/// What must be known before the first statement is written.
struct ObjTotals {
  explicit ObjTotals(std::string_view text) {
    glm::dvec3 low(1e300);
    glm::dvec3 high(-1e300);
    std::size_t triangles = 0;
    for (int line = 0; !text.empty();) {
      const Words words = take_statement(text, line).words;
      if (words.empty()) continue;
      if (vector_kind(words[0]) < counts.size()) ++counts[vector_kind(words[0])];
      has_colors = has_colors || (words[0] == "v" && words.size() > 6);
      if (words[0] == "f" && words.size() > 3) triangles += words.size() - 3;
      if (triangles > limits::mesh_triangles)
        throw Error("more than {} triangles; use a coarser base mesh", limits::mesh_triangles);
      for (int axis = 0; axis < 3 && words[0] == "v" && words.size() > 3; ++axis) {
        const double value = to_number(words[axis + 1]).value_or(NAN);
        low[axis] = std::fmin(low[axis], value);
        high[axis] = std::fmax(high[axis], value);
      }
    }
    origin = scene::far_origin({(low + high) / 2.0, glm::distance(low, high) / 2});
  }

  std::array<std::int64_t, 3> counts{};  ///< Of v, vt and vn. Faces may come before those.
  glm::dvec3 origin{0};
  bool has_colors = false;  ///< Scanners write them after the positions.
};

}  // namespace

std::string Statement::name() const {
  Words all;
  append_words(line, all);
  return all.empty() ? "" : fmt::format("{}", fmt::join(all.begin() + 1, all.end(), " "));
}

Statement take_statement(std::string_view& text, int& line) {
  Statement statement;
  for (bool continues = true; continues && !text.empty(); ++line) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    const std::string_view whole = text.substr(0, end);
    text.remove_prefix(std::min(end + 1, text.size()));
    if (statement.words.empty()) statement.line = whole;
    append_words(whole.substr(0, comment_start(whole)), statement.words);
    continues = !statement.words.empty() && statement.words.back().ends_with('\\');
    if (continues) statement.words.back().remove_suffix(1);
    if (continues && statement.words.back().empty()) statement.words.pop_back();
  }
  return statement;
}

std::optional<double> to_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const char* stop = std::from_chars(word.begin(), word.end(), value).ptr;
  if (stop == word.end()) return word.empty() ? std::nullopt : std::optional(value);
  if (*stop == '#') return NAN;
  if (*stop != ',' || word.find('.') != std::string_view::npos) return std::nullopt;
  return to_number(std::string(word).replace(stop - word.begin(), 1, "."));
}

std::string with_unix_lines(std::string text) {
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  return text;
}

std::string ObjText::material_name(std::string_view plain) const {
  std::size_t index = materials.size();
  if (plain.starts_with('m')) std::from_chars(plain.begin() + 1, plain.end(), index);
  return index < materials.size() ? materials[index] : "";
}

ObjText normalise_obj(std::string original) {
  original = with_unix_lines(std::move(original));
  std::string_view text = original;
  const ObjTotals totals(text);

  ObjText result{.origin = totals.origin};
  std::map<std::string, std::size_t> numbers;
  bool has_faces = false;
  int line = 0;
  try {
    while (!text.empty()) {
      const Statement statement = take_statement(text, line);
      const Words& words = statement.words;
      const std::string_view kind = words.empty() ? "" : words[0];
      if (vector_kind(kind) < totals.counts.size())
        write_vector(words, totals.origin, totals.has_colors, result.text);
      if (kind == "mtllib" && result.libraries.size() < limits::object_materials)
        result.libraries.push_back(statement.name());
      result.has_curves = result.has_curves || kind == "cstype";
      if (kind == "usemtl") {
        const auto [entry, is_new] = numbers.try_emplace(statement.name(), numbers.size());
        if (is_new) result.materials.push_back(entry->first);
        // In one group, assimp would give the faces so far this material too.
        fmt::format_to(std::back_inserter(result.text), "g g{}\nusemtl m{}\n", line, entry->second);
      }
      if (kind == "f") {
        if (text.empty() && !is_whole_face(words))
          throw Error("the file is cut off in the middle of a face");
        check_indices(words, totals.counts);
        has_faces = true;
      }
      if (kind == "f" || kind == "l" || kind == "p")
        fmt::format_to(std::back_inserter(result.text), "{}\n", fmt::join(words, " "));
    }
  } catch (const Error& error) {
    throw Error("line {}: {}", line, error.what());
  }
  if (!has_faces) throw Error("no triangles: it has only points or lines, or is cut off");
  return result;
}

}  // namespace burin::formats
