#include "server/cli/progress_bar.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

namespace burin::cli {
namespace {

constexpr int bar_columns = 24;
constexpr double redraw_ms = 100;

std::string as_clock(double seconds) {
  const auto whole = static_cast<long>(std::ceil(std::clamp(seconds, 0.0, 1e9)));
  return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                      : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

void ProgressBar::show(double done, std::optional<double> seconds_left, const std::string& label) {
  winsize window{};
  if ((since_shown_ && since_shown_->milliseconds() < redraw_ms) ||
      ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0)
    return;
  since_shown_.emplace();
  done = std::clamp(done, 0.0, 1.0);
  const std::string line =
      fmt::format("[{:-<{}}] {:3}%{}  {}", std::string(std::lround(done * bar_columns), '#'),
                  bar_columns, static_cast<int>(100 * done),
                  seconds_left ? "  " + as_clock(*seconds_left) + " left" : "", printable(label));
  // A line that wraps could not be drawn over.
  fmt::print(stderr, "\r{}\x1B[K", line.substr(0, window.ws_col > 0 ? window.ws_col - 1 : 79));
}

void ProgressBar::clear() {
  if (since_shown_) std::fputs("\r\x1B[K", stderr);
  since_shown_.reset();
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, ' ');
  return text;
}

}  // namespace burin::cli
