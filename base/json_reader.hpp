#pragma once

#include <array>
#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace burin {

/// Parses JSON with comments. A syntax error gives line and column; nesting is limited.
nlohmann::json parse_json(std::string_view text, int deepest = limits::json_depth);

/// JSON that a person wrote, with a blank for each comma that stands last in its list or object.
std::string without_trailing_commas(std::string text);

/// Writes JSON on one line. Bytes that are not UTF-8, as in some file names, become U+FFFD.
std::string dump_json(const nlohmann::json& value);

/// The text as a JSON string, which is also safe in a line of the log.
std::string in_quotes(std::string_view text);

/// Any text as a name that JsonReader::name takes: valid UTF-8, and not too long.
std::string as_name(std::string_view text);

/// A place in a JSON document. Each accessor checks type and range, and throws an Error that gives
/// the path, the value found and what is allowed. The document must outlive the reader.
class JsonReader {
 public:
  explicit JsonReader(const nlohmann::json& document) : value_(&document) {}

  /// False for a key that is absent or null.
  explicit operator bool() const { return value_ != nullptr; }

  JsonReader operator[](std::string_view key) const;
  /// Whether the key is there with the value null, which clears a setting.
  bool has_null(std::string_view key) const;
  std::vector<JsonReader> items(std::size_t at_most) const;

  double number(double low, double high) const;
  /// A number above zero.
  double positive(double high) const;
  std::int64_t integer(std::int64_t low, std::int64_t high) const;
  bool boolean() const;
  std::string text() const;
  /// Text that can name a thing, in a URL too.
  std::string name() const;
  std::array<double, 3> triple(double low, double high) const;
  /// The index of this string in `options`, in any case.
  std::size_t choice(const std::vector<std::string_view>& options) const;
  bool is_number() const;
  std::string dump() const;
  const std::string& path() const { return path_; }

  /// Warns of each key that is not among `known`, and suggests the nearest that is.
  void expect_keys(const std::vector<std::string_view>& known, Warnings& warnings) const;

  /// Throws where that would warn.
  void require_keys(const std::vector<std::string_view>& known) const;

  /// Throws "PATH is VALUE; use ALLOWED".
  [[noreturn]] void refuse(std::string_view allowed) const;

 private:
  JsonReader(const nlohmann::json* value, std::string path)
      : value_(value), path_(std::move(path)) {}

  const nlohmann::json* value_;
  std::string path_;
};

}  // namespace burin
