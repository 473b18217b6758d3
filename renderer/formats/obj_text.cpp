#include "renderer/formats/obj_text.hpp"

#include <fmt/format.h>

#include <algorithm>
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

bool is_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  return !word.empty() && std::from_chars(word.begin(), word.end(), value).ptr == word.end();
}

/// Whether the face has three corners or more, all written in the same one of v, v/t, v//n, v/t/n.
bool is_whole_face(const Words& words) {
  const auto slashes = [](std::string_view word) { return std::ranges::count(word, '/'); };
  return words.size() >= 4 && std::all_of(words.begin() + 1, words.end(), [&](std::string_view word) {
           return slashes(word) == slashes(words[1]) &&
                  word.ends_with('/') == words[1].ends_with('/');
         });
}

}  // namespace

std::string normalise_obj(std::string_view original, const std::filesystem::path& path,
                          Warnings& warnings) {
  std::string unix_text(original);
  if (original.find('\n') == std::string_view::npos) std::ranges::replace(unix_text, '\r', '\n');
  std::string_view text = unix_text;

  std::string result;
  bool has_faces = false;
  for (int line = 0; !text.empty();) {
    const Words words = take_statement(text, line);
    if (words.empty()) continue;
    const std::string_view kind = words[0];
    const bool is_vector = kind == "v" || kind == "vn" || kind == "vt";
    if (is_vector && (words.size() < (kind == "vt" ? 3U : 4U) ||
                      !std::all_of(words.begin() + 1, words.end(), is_number))) {
      throw Error("line {}: \"{}\" lacks its numbers; the file is damaged or cut off", line, kind);
    }
    if (kind == "f" && text.empty() && !is_whole_face(words)) {
      throw Error("line {}: the file is cut off in the middle of a face", line);
    }
    if (kind == "mtllib" && words.size() > 1) {
      const std::string library(words[1].begin(), words.back().end());
      std::error_code ignored;
      if (!std::filesystem::exists(path.parent_path() / library, ignored)) {
        warnings.push_back(fmt::format("{}: its material library {} is missing",
                                       path.filename().string(), library));
      }
    }
    has_faces = has_faces || kind == "f";
    if (is_vector || kind == "f" || kind == "l" || kind == "p") {
      fmt::format_to(std::back_inserter(result), "{}\n", fmt::join(words, " "));
    }
  }
  if (!has_faces) throw Error("no triangles: it has only points or lines, or is cut off");
  return result;
}

}  // namespace burin::formats
