#include "base/json_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "base/limits.hpp"

namespace burin {
namespace {

using nlohmann::json;

/// Keeps a message short however long the text that it quotes.
std::string shortened(std::string text, std::size_t bytes) {
  if (text.size() <= bytes) return text;
  while (bytes > 0 && (static_cast<unsigned char>(text[bytes]) & 0xC0U) == 0x80U) --bytes;
  text.resize(bytes);
  return text + "...";
}

/// Levenshtein distance.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

bool is_within(const json& value, double low, double high) {
  return value.is_number() && value.get<double>() >= low && value.get<double>() <= high;
}

}  // namespace

json parse_json(std::string_view text, int deepest) {
  const auto limit_depth = [deepest](int depth, json::parse_event_t, json&) {
    if (depth > deepest) {
      throw Error("JSON is nested more than {} levels deep", deepest);
    }
    return true;
  };
  try {
    return json::parse(text, limit_depth, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const json::exception& error) {
    // The library's messages open with an identifier in brackets that means nothing to users.
    const std::string message = error.what();
    const std::string detail = shortened(message.substr(message.find("] ") + 2), 240);
    if (const std::size_t bad = detail.find("ill-formed UTF-8"); bad != std::string::npos) {
      throw Error("not valid JSON: {}a letter that is not UTF-8; save the text as UTF-8",
                  detail.substr(0, bad));
    }
    throw Error("not valid JSON: {}", detail);
  }
}

std::string without_trailing_commas(std::string text) {
  constexpr std::size_t none = std::string::npos;
  std::size_t comma = none;
  char last = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view pair = std::string_view(text).substr(i, 2);
    if (pair == "//" || pair == "/*") {
      i = std::min(pair == "//" ? text.find('\n', i) : text.find("*/", i + 2), text.size()) +
          (pair == "/*" ? 1 : 0);
      continue;
    }
    if (static_cast<unsigned char>(text[i]) <= ' ') continue;
    if ((text[i] == ']' || text[i] == '}') && comma != none) text[comma] = ' ';
    comma = text[i] == ',' && last != ',' && last != '[' && last != '{' ? i : none;
    last = text[i];
    if (last != '"') continue;
    for (++i; i < text.size() && text[i] != '"';) i += text[i] == '\\' ? 2 : 1;
  }
  return text;
}

std::string dump_json(const json& value) {
  return value.dump(-1, ' ', false, json::error_handler_t::replace);
}

std::string in_quotes(std::string_view text) {
  return dump_json(text);
}

std::string as_name(std::string_view text) {
  const std::string valid = json::parse(dump_json(text.substr(0, text.find('\0'))));
  if (valid.find_first_not_of('.') == std::string::npos) return "unnamed";
  return valid.size() <= limits::name_bytes ? valid : shortened(valid, limits::name_bytes - 10);
}

JsonReader JsonReader::operator[](std::string_view key) const {
  std::string path = path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key);
  if (!value_) return {nullptr, std::move(path)};
  if (!value_->is_object()) refuse("an object in braces");
  const auto found = value_->find(key);
  return {found == value_->end() || found->is_null() ? nullptr : &*found, std::move(path)};
}

bool JsonReader::has_null(std::string_view key) const {
  return value_ && value_->contains(key) && value_->at(key).is_null();
}

std::vector<JsonReader> JsonReader::items(std::size_t at_most) const {
  if (!value_ || !value_->is_array()) refuse("a list in brackets");
  if (value_->size() > at_most) {
    throw Error("{} has {} entries; use at most {}", path_, value_->size(), at_most);
  }
  std::vector<JsonReader> items;
  for (const json& item : *value_) {
    items.push_back({&item, fmt::format("{}[{}]", path_, items.size())});
  }
  return items;
}

double JsonReader::number(double low, double high) const {
  if (!value_ || !is_within(*value_, low, high)) refuse(fmt::format("{:g} to {:g}", low, high));
  return value_->get<double>();
}

double JsonReader::positive(double high) const {
  if (!value_ || !is_within(*value_, 0, high) || value_->get<double>() == 0) {
    refuse(fmt::format("a number above 0, up to {:g}", high));
  }
  return value_->get<double>();
}

std::int64_t JsonReader::integer(std::int64_t low, std::int64_t high) const {
  if (!value_ || !is_within(*value_, static_cast<double>(low), static_cast<double>(high)) ||
      std::trunc(value_->get<double>()) != value_->get<double>()) {
    refuse(fmt::format("a whole number from {} to {}", low, high));
  }
  return value_->get<std::int64_t>();
}

bool JsonReader::boolean() const {
  if (!value_ || !value_->is_boolean()) refuse("true or false");
  return value_->get<bool>();
}

std::string JsonReader::text() const {
  if (!value_ || !value_->is_string() || value_->get_ref<const std::string&>().empty() ||
      value_->get_ref<const std::string&>().find('\0') != std::string::npos) {
    refuse("some text in quotes");
  }
  return value_->get<std::string>();
}

std::string JsonReader::name() const {
  std::string value = text();
  // Browsers take these out of a path.
  if (value == "." || value == "..") refuse("a name that is not just dots");
  if (value.size() > limits::name_bytes)
    refuse(fmt::format("at most {} bytes", limits::name_bytes));
  return value;
}

std::array<double, 3> JsonReader::triple(double low, double high) const {
  if (!value_ || !value_->is_array() || value_->size() != 3 ||
      !std::all_of(value_->begin(), value_->end(),
                   [&](const json& item) { return is_within(item, low, high); })) {
    refuse(fmt::format("three numbers from {:g} to {:g}", low, high));
  }
  return value_->get<std::array<double, 3>>();
}

std::size_t JsonReader::choice(const std::vector<std::string_view>& options) const {
  if (value_ && value_->is_string()) {
    const auto lower = [](unsigned char letter) { return std::tolower(letter); };
    const auto found = std::ranges::find_if(options, [&](std::string_view option) {
      return std::ranges::equal(option, value_->get_ref<const std::string&>(), {}, lower, lower);
    });
    if (found != options.end()) return found - options.begin();
  }
  refuse(
      fmt::format("{}\"{}\"", options.size() > 1 ? "one of " : "", fmt::join(options, "\", \"")));
}

std::string JsonReader::dump() const {
  return value_ ? dump_json(*value_) : "missing";
}

bool JsonReader::is_number() const {
  return value_ && value_->is_number();
}

void JsonReader::expect_keys(const std::vector<std::string_view>& known, Warnings& warnings) const {
  if (!value_) return;
  if (!value_->is_object()) refuse("an object in braces");
  for (const auto& entry : value_->items()) {
    const std::string key = shortened(entry.key(), 60);
    if (std::ranges::find(known, key) != known.end()) continue;
    const auto nearest = std::ranges::min_element(
        known, {}, [&](std::string_view candidate) { return edit_distance(key, candidate); });
    warnings.push_back(fmt::format("{} is not a known key and is ignored; did you mean \"{}\"?",
                                   (*this)[key].path_, *nearest));
  }
}

void JsonReader::require_keys(const std::vector<std::string_view>& known) const {
  Warnings unknown;
  expect_keys(known, unknown);
  if (unknown.empty()) return;
  constexpr std::string_view untrue = " and is ignored";
  throw Error("{}", unknown[0].erase(unknown[0].rfind(untrue), untrue.size()));
}

void JsonReader::refuse(std::string_view allowed) const {
  throw Error("{} is {}; use {}", path_.empty() ? "the top level" : path_, shortened(dump(), 60),
              allowed);
}

}  // namespace burin
