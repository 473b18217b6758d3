#pragma once

#include <glm/vec3.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace burin::formats {

/// One statement of an OBJ or an MTL.
struct Statement {
  /// Without the comment. A backslash joins the next line on.
  std::vector<std::string_view> words;
  /// All of the line after the first word, for a name, in which # is a letter. Blanks are made
  /// single.
  std::string name() const;

  std::string_view line;
};

/// Splits off the next statement, and counts its lines.
Statement take_statement(std::string_view& text, int& line);
/// A decimal comma counts as a point, and the old spellings of Windows for NaN and infinity as NaN.
std::optional<double> to_number(std::string_view word);
/// With lines that end in a line feed.
std::string with_unix_lines(std::string text);

struct ObjText {
  std::string text;
  glm::dvec3 origin;                   ///< Taken out of its positions, as in scene::Mesh.
  std::vector<std::string> libraries;  ///< What follows each `mtllib`.
  std::vector<std::string> materials;
  bool has_curves = false;

  /// From the plain name that `text` has for it. Empty for faces without a material.
  std::string material_name(std::string_view plain) const;
};

/// Rewrites OBJ text in the one form that assimp reads reliably: geometry and materials' names
/// alone, each on one line with single spaces. Throws an Error with the line number for a malformed
/// statement, and for a file that stops in the middle of one, which assimp would load in part
/// without a word.
ObjText normalise_obj(std::string original);

}  // namespace burin::formats
