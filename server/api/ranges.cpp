// Range requests (RFC 9110, section 14), so that a download that broke off can go on.
#include <charconv>

#include "base/digest.hpp"
#include "server/api/call.hpp"

namespace burin::api {
namespace {

struct ByteRange {
  std::optional<std::uint64_t> first;  ///< Without one, `last` counts bytes from the end.
  std::optional<std::uint64_t> last;
};

/// Nothing for several ranges or a malformed one, which a server may answer with the whole.
std::optional<ByteRange> parse_range(std::string_view text) {
  constexpr std::string_view unit = "bytes=";
  const std::size_t dash = text.find('-');
  if (!text.starts_with(unit) || dash == std::string_view::npos) return std::nullopt;
  bool is_sound = true;
  const auto number = [&](std::string_view digits) -> std::optional<std::uint64_t> {
    if (digits.empty()) return std::nullopt;
    std::uint64_t value = UINT64_MAX;
    is_sound &= std::from_chars(digits.begin(), digits.end(), value).ptr == digits.end();
    return value;
  };
  const ByteRange range{number(text.substr(unit.size(), dash - unit.size())),
                        number(text.substr(dash + 1))};
  if (!is_sound || (!range.first && !range.last) || (range.last && range.last < range.first))
    return std::nullopt;
  return range;
}

/// What lies before the range is passed over at once, on the thread that makes the reply.
jobs::Parts cut_parts(const jobs::Parts& parts, std::uint64_t first, std::uint64_t count) {
  std::string held = parts();
  for (; !held.empty() && held.size() <= first; held = parts()) first -= held.size();
  held.erase(0, std::min<std::uint64_t>(first, held.size()));
  return [parts, held, count]() mutable {
    std::string part = held.empty() && count > 0 ? parts() : std::exchange(held, {});
    part.resize(std::min<std::uint64_t>(part.size(), count));
    count -= part.size();
    return part;
  };
}

}  // namespace

Reply within_range(Reply reply, const Call& call) {
  const auto is_name = [](const auto& header) { return header.first == "Content-Disposition"; };
  if (reply.status != 200 || std::ranges::none_of(reply.headers, is_name)) return reply;
  const std::string tag =
      '"' + to_hex(digest(reply.parts ? reply.version : reply.body)).substr(0, 32) + '"';
  reply.headers.insert(reply.headers.end(), {{"Accept-Ranges", "bytes"}, {"ETag", tag}});
  const std::optional<ByteRange> range = parse_range(call.range);
  if (!range || (!call.if_range.empty() && call.if_range != tag)) return reply;

  const std::uint64_t length = !reply.parts   ? reply.body.size()
                               : reply.length ? *reply.length
                                              : reply.measure();
  const std::uint64_t first =
      range->first.value_or(length - std::min(length, range->last.value_or(0)));
  if (first >= length) {
    Reply refusal = error_reply(416, "bad_range", fmt::format("the file has {} bytes", length));
    refusal.headers.emplace_back("Content-Range", fmt::format("bytes */{}", length));
    return refusal;
  }
  const std::uint64_t last =
      std::min(length - 1, range->first ? range->last.value_or(length) : length);
  reply.status = 206;
  reply.headers.emplace_back("Content-Range", fmt::format("bytes {}-{}/{}", first, last, length));
  if (reply.parts) {
    reply.length = last + 1 - first;
    reply.parts = cut_parts(reply.parts, first, last + 1 - first);
  } else {
    reply.body.resize(last + 1);
    reply.body.erase(0, first);
  }
  return reply;
}

}  // namespace burin::api
