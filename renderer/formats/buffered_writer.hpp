#pragma once

#include <fmt/format.h>

#include <bit>
#include <functional>
#include <ostream>

namespace burin::formats {

/// Gathers small writes into large ones. Call `flush` at the end.
class BufferedWriter {
 public:
  explicit BufferedWriter(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}
  explicit BufferedWriter(std::ostream& out)
      : sink_([&out](std::string_view bytes) { out.write(bytes.data(), std::ssize(bytes)); }) {}

  template <typename... Values>
  void text(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(fmt::appender(buffer_), format, std::forward<Values>(values)...);
    if (buffer_.size() > buffer_bytes) flush();
  }

  /// As they lie in memory, with no padding between them.
  template <typename... Values>
  void binary(const Values&... values) {
    static_assert(std::endian::native == std::endian::little);
    (buffer_.append(std::string_view(reinterpret_cast<const char*>(&values), sizeof values)), ...);
    if (buffer_.size() > buffer_bytes) flush();
  }

  void flush() {
    sink_({buffer_.data(), buffer_.size()});
    buffer_.clear();
  }

 private:
  static constexpr std::size_t buffer_bytes = 1 << 18;

  std::function<void(std::string_view)> sink_;
  fmt::memory_buffer buffer_;
};

}  // namespace burin::formats
