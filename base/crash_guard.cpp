#include "base/crash_guard.hpp"

#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <mutex>
#include <vector>

namespace burin {
namespace {

constexpr std::array crash_signals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};

/// Signal handlers belong to the whole process.
std::mutex guards_mutex;
int guard_count = 0;
std::array<struct sigaction, crash_signals.size()> former_actions;
std::array<char, 4096> crash_message;

void end_with_message(int /*signal*/) {
  [[maybe_unused]] const auto written =
      write(STDERR_FILENO, crash_message.data(), std::strlen(crash_message.data()));
  _exit(1);
}

}  // namespace

CrashGuard::CrashGuard(const std::string& message) {
  // A stack that has overflowed has no room for the handler.
  thread_local std::vector<char> spare_stack(std::size_t{1} << 16U);
  const stack_t stack{.ss_sp = spare_stack.data(), .ss_size = spare_stack.size()};
  if (stack_t present{};
      sigaltstack(nullptr, &present) == 0 && (present.ss_flags & SS_DISABLE) != 0)
    sigaltstack(&stack, nullptr);

  const std::lock_guard lock(guards_mutex);
  std::snprintf(crash_message.data(), crash_message.size(), "\nburin: %s\n", message.c_str());
  if (guard_count++ > 0) return;
  struct sigaction action {};
  action.sa_handler = end_with_message;
  action.sa_flags = SA_ONSTACK;
  for (std::size_t i = 0; i < crash_signals.size(); ++i)
    sigaction(crash_signals[i], &action, &former_actions[i]);
}

CrashGuard::~CrashGuard() {
  const std::lock_guard lock(guards_mutex);
  if (--guard_count > 0) return;
  for (std::size_t i = 0; i < crash_signals.size(); ++i)
    sigaction(crash_signals[i], &former_actions[i], nullptr);
}

}  // namespace burin
