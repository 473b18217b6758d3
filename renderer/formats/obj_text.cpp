#include "renderer/formats/obj_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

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

/// Writes a v, vt or vn statement in full, as assimp misreads forms such as ".5".
void write_vector(const Words& words, std::string& out) {
  const std::size_t needed = words[0] == "vt" ? 2 : 3;
  // A texture vertex may leave out its V.
  if (words.size() <= (words[0] == "vt" ? 1 : needed)) {
    throw Error("\"{}\" lacks its numbers; the file is damaged or cut off", words[0]);
  }
  out += words[0];
  for (std::size_t i = 1; i <= needed; ++i) {
    std::string_view word = i < words.size() ? words[i] : "0";
    if (word.starts_with('+')) word.remove_prefix(1);
    double value = 0;
    if (word.empty() || std::from_chars(word.begin(), word.end(), value).ptr != word.end()) {
      throw Error("\"{}\" is not a number; write numbers as 1.5 or 2e-3", word.substr(0, 40));
    }
    fmt::format_to(std::back_inserter(out), " {}", static_cast<float>(value));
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

void check_library(const Words& words, const std::filesystem::path& path, Warnings& warnings) {
  if (words.size() < 2) return;
  const std::string library(words[1].begin(), words.back().end());
  std::error_code ignored;
  if (std::filesystem::exists(path.parent_path() / library, ignored)) return;
  const std::string warning =
      fmt::format("{}: its material library {} is missing", path.filename().string(), library);
  if (warnings.empty() || warnings.back() != warning) warnings.push_back(warning);
}

}  // namespace

std::string normalise_obj(std::string_view original, const std::filesystem::path& path,
                          Warnings& warnings) {
  std::string unix_text(original);
  if (original.find('\n') == std::string_view::npos) std::ranges::replace(unix_text, '\r', '\n');
  std::string_view text = unix_text;

  // Faces may come before their vertices, so those are counted first.
  std::array<std::int64_t, 3> counts{};
  int line = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const Words words = take_statement(rest, line);
    if (!words.empty() && vector_kind(words[0]) < counts.size()) ++counts[vector_kind(words[0])];
  }

  std::string result;
  bool has_faces = false;
  try {
    for (line = 0; !text.empty();) {
      const Words words = take_statement(text, line);
      const std::string_view kind = words.empty() ? "" : words[0];
      if (vector_kind(kind) < counts.size()) write_vector(words, result);
      if (kind == "mtllib") check_library(words, path, warnings);
      if (kind == "f") {
        if (text.empty() && !is_whole_face(words))
          throw Error("the file is cut off in the middle of a face");
        check_indices(words, counts);
        has_faces = true;
      }
      if (kind == "f" || kind == "l" || kind == "p") {
        fmt::format_to(std::back_inserter(result), "{}\n", fmt::join(words, " "));
      }
    }
  } catch (const Error& error) {
    throw Error("line {}: {}", line, error.what());
  }
  if (!has_faces) throw Error("no triangles: it has only points or lines, or is cut off");
  return result;
}

}  // namespace burin::formats
