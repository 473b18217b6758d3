#include "server/store/names.hpp"

#include <unicode/normalizer2.h>
#include <unicode/translit.h>
#include <unicode/uchar.h>
#include <unicode/uspoof.h>

#include <algorithm>
#include <memory>

#include "base/json_reader.hpp"
#include "base/limits.hpp"

namespace burin::store {
namespace {

using icu::UnicodeString;

constexpr std::size_t id_bytes = 60;

UnicodeString from_utf8(std::string_view text) {
  return UnicodeString::fromUTF8({text.data(), static_cast<std::int32_t>(text.size())});
}

std::string to_utf8(const UnicodeString& text) {
  std::string bytes;
  return text.toUTF8String(bytes);
}

void check_icu(UErrorCode status) {
  if (U_FAILURE(status)) throw Error("Unicode's tables cannot be read: {}", u_errorName(status));
}

template <typename Test>
UnicodeString without(const UnicodeString& text, const Test& is_left_out) {
  UnicodeString kept;
  bool owes_space = false;
  for (std::int32_t at = 0; at < text.length(); at = text.moveIndex32(at, 1)) {
    const UChar32 letter = text.char32At(at);
    if (u_isUWhiteSpace(letter) != 0) {
      owes_space = kept.length() > 0;
    } else if (!is_left_out(letter)) {
      if (std::exchange(owes_space, false)) kept.append(u' ');
      kept.append(letter);
    }
  }
  return kept;
}

UnicodeString visible(std::string_view name) {
  return without(from_utf8(name), [](UChar32 letter) {
    return u_hasBinaryProperty(letter, UCHAR_DEFAULT_IGNORABLE_CODE_POINT) != 0;
  });
}

UnicodeString folded(const UnicodeString& text) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* folder = icu::Normalizer2::getNFKCCasefoldInstance(status);
  check_icu(status);
  return folder->normalize(text, status);
}

UnicodeString skeleton(const UnicodeString& text) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUSpoofCheckerPointer checker(uspoof_open(&status));
  UnicodeString result;
  uspoof_getSkeletonUnicodeString(checker.getAlias(), 0, text, result, &status);
  check_icu(status);
  return result;
}

}  // namespace

std::string tidy_name(std::string_view name) {
  bool has_controls = false;
  std::string tidy = to_utf8(without(from_utf8(name), [&](UChar32 letter) {
    has_controls |= u_charType(letter) == U_CONTROL_CHAR ||
                    u_hasBinaryProperty(letter, UCHAR_BIDI_CONTROL) != 0;
    return false;
  }));
  const std::size_t first = name.find_first_not_of(" \t\r\n");
  const bool has_lines = name.find_first_of("\r\n", first) < name.find_last_not_of(" \t\r\n");
  if (has_controls || has_lines || visible(tidy).length() == 0 || as_name(tidy) != tidy ||
      to_utf8(from_utf8(name)) != name)
    throw Error(
        "a name is one line of visible text, of at most {} bytes of UTF-8, and not just dots",
        limits::name_bytes);
  return tidy;
}

bool look_alike(std::string_view first, std::string_view second) {
  // A capital I passes for a small l only until its case is folded, so both orders count.
  const auto shapes = [](std::string_view name) {
    return std::pair(skeleton(folded(visible(name))), folded(skeleton(visible(name))));
  };
  const auto [a, b] = std::pair(shapes(first), shapes(second));
  return a.first == b.first || a.second == b.second;
}

std::string id_for(std::string_view name) {
  UnicodeString latin = from_utf8(name);
  // Making the transliterator takes a while.
  if (std::ranges::any_of(name, [](unsigned char letter) { return letter > 127; })) {
    UErrorCode status = U_ZERO_ERROR;
    const std::unique_ptr<icu::Transliterator> to_latin(icu::Transliterator::createInstance(
        "Any-Latin; [:So:] Any-Name; Latin-ASCII", UTRANS_FORWARD, status));
    check_icu(status);
    to_latin->transliterate(latin);
    latin.findAndReplace(u"\\N{", u" ");  // A symbol has become \N{ITS NAME}.
  }
  std::string id;
  for (const unsigned char letter : to_utf8(latin).substr(0, id_bytes)) {
    if (letter < 128 && std::isalnum(letter) != 0) {
      id += static_cast<char>(std::tolower(letter));
    } else if (!id.empty() && id.back() != '-') {
      id += '-';
    }
  }
  if (id.ends_with('-')) id.pop_back();
  return id.empty() ? "project" : id;
}

}  // namespace burin::store
