#include "base/child.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>

#include <array>
#include <csignal>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/stopwatch.hpp"

namespace burin {
namespace {

constexpr std::size_t output_bytes = 64 * limits::kibibyte;
constexpr int poll_ms = 20;

pid_t spawn(std::vector<std::string>& command, Descriptor output) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  std::vector<char*> settings;
  for (char** setting = environ; *setting; ++setting) {
    if (!std::string_view(*setting).starts_with("BURIN_TOKEN=")) settings.push_back(*setting);
  }
  settings.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.get(), STDERR_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  pid_t child = 0;
  errno = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), settings.data());
  const std::string failure = errno == 0 ? "" : system_message();
  posix_spawn_file_actions_destroy(&actions);
  if (!failure.empty()) throw Error("cannot start {}: {}", command[0], failure);
  return child;
}

}  // namespace

ChildOutcome run_child(std::vector<std::string> command, std::chrono::milliseconds longest,
                       const std::function<bool()>& is_cancelled) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw Error("cannot start {}: {}", command[0], system_message());
  const Descriptor from_child(ends[0]);
  const pid_t child = spawn(command, Descriptor(ends[1]));

  ChildOutcome outcome{.end = ChildOutcome::exited};
  int status = 0;
  bool is_open = true;
  for (const Stopwatch age; is_open || waitpid(child, &status, WNOHANG) == 0;) {
    if (age.elapsed() > longest || is_cancelled()) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      outcome.end = is_cancelled() ? ChildOutcome::cancelled : ChildOutcome::timed_out;
      return outcome;
    }
    pollfd waiting{.fd = is_open ? from_child.get() : -1, .events = POLLIN};
    if (poll(&waiting, 1, is_open ? poll_ms : 1) <= 0) continue;
    std::array<char, 4096> bytes{};
    const ssize_t count = read(from_child.get(), bytes.data(), bytes.size());
    is_open = count != 0;
    if (count > 0 && outcome.output.size() < output_bytes)
      outcome.output.append(bytes.data(), count);
  }
  if (WIFSIGNALED(status)) outcome.end = ChildOutcome::crashed;
  outcome.status = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
  return outcome;
}

}  // namespace burin
