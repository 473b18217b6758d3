#include "renderer/formats/obj_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <glm/glm.hpp>
#include <vector>

#include "base/limits.hpp"
#include "renderer/scene/scene.hpp"

namespace burin::formats {
namespace {

using Words = std::vector<std::string_view>;

/// Splits off the next statement: a line without its comment, joined to the next by a backslash.
Words take_statement(std::string_view& text, int& line) {
  Words words;
  for (bool continues = true; continues && !text.empty();) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    std::string_view rest = text.substr(0, end);
    text.remove_prefix(std::min(end + 1, text.size()));
    ++line;
    rest = rest.substr(0, rest.find('#'));
    const auto is_blank = [](char letter) { return static_cast<unsigned char>(letter) <= ' '; };
    for (const auto* at = rest.begin(); at != rest.end();) {
      const auto* start = std::find_if_not(at, rest.end(), is_blank);
      at = std::find_if(start, rest.end(), is_blank);
      if (at != start) words.emplace_back(start, at);
    }
    continues = !words.empty() && words.back() == "\\";
    if (continues) words.pop_back();
  }
  return words;
}

std::optional<double> to_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const bool is_whole =
      !word.empty() && std::from_chars(word.begin(), word.end(), value).ptr == word.end();
  return is_whole ? std::optional(value) : std::nullopt;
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

/// Whether the library is there.
bool check_library(const Words& words, const std::string& name, const Folder& folder,
                   Warnings& warnings) {
  if (words.size() < 2) return false;
  const std::string library = fmt::format("{}", fmt::join(words.begin() + 1, words.end(), " "));
  if (!folder.search(library).empty()) return true;
  const std::string warning = fmt::format("{}: its material library {} is missing", name,
                                          library.substr(0, limits::name_bytes));
  if (warnings.size() < limits::warnings && (warnings.empty() || warnings.back() != warning))
    warnings.push_back(warning);
  return false;
}

/// What must be known before the first statement is written.
struct ObjTotals {
  explicit ObjTotals(std::string_view text) {
    glm::dvec3 low(1e300);
    glm::dvec3 high(-1e300);
    std::size_t triangles = 0;
    for (int line = 0; !text.empty();) {
      const Words words = take_statement(text, line);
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

ObjText normalise_obj(std::string_view original, const std::string& name, const Folder& folder,
                      Warnings& warnings) {
  std::string unix_text(original);
  if (original.find('\n') == std::string_view::npos) std::ranges::replace(unix_text, '\r', '\n');
  std::string_view text = unix_text;
  const ObjTotals totals(text);

  std::string result;
  bool has_faces = false;
  bool has_library = false;
  int line = 0;
  try {
    while (!text.empty()) {
      const Words words = take_statement(text, line);
      const std::string_view kind = words.empty() ? "" : words[0];
      if (vector_kind(kind) < totals.counts.size())
        write_vector(words, totals.origin, totals.has_colors, result);
      const bool is_library = kind == "mtllib" && check_library(words, name, folder, warnings);
      has_library = has_library || is_library;
      if (kind == "f") {
        if (text.empty() && !is_whole_face(words))
          throw Error("the file is cut off in the middle of a face");
        check_indices(words, totals.counts);
        has_faces = true;
      }
      if (kind == "f" || kind == "l" || kind == "p" || is_library ||
          (kind == "usemtl" && has_library))
        fmt::format_to(std::back_inserter(result), "{}\n", fmt::join(words, " "));
    }
  } catch (const Error& error) {
    throw Error("line {}: {}", line, error.what());
  }
  if (!has_faces) throw Error("no triangles: it has only points or lines, or is cut off");
  return {std::move(result), totals.origin};
}

}  // namespace burin::formats
