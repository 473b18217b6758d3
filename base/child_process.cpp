#include "base/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <fstream>

#include "base/error.hpp"
#include "base/stopwatch.hpp"

namespace burin {
namespace {

constexpr int poll_ms = 20;

struct Streams {
  int input;
  int output;
  int errors;
};

pid_t spawn(std::vector<std::string>& command, const Streams& streams,
            const std::filesystem::path& folder = {}) {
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
  posix_spawn_file_actions_adddup2(&actions, streams.input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, streams.output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, streams.errors, STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  // In a group of its own, it is spared the Ctrl+C that stops this process in good order.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  errno =
      posix_spawnp(&child, arguments[0], &actions, &attributes, arguments.data(), settings.data());
  const std::string failure = errno == 0 ? "" : system_message();
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (!failure.empty()) throw Error("cannot start {}: {}", command[0], failure);
  // If the machine runs out of memory, the child is the one to go.
  std::ofstream(fmt::format("/proc/{}/oom_score_adj", child)) << 1000;
  return child;
}

ChildOutcome outcome_of(int status) {
  return WIFSIGNALED(status) ? ChildOutcome{ChildOutcome::crashed, WTERMSIG(status)}
                             : ChildOutcome{ChildOutcome::exited, WEXITSTATUS(status)};
}

}  // namespace

ChildOutcome run_child(std::vector<std::string> command, std::chrono::milliseconds longest,
                       const std::function<bool()>& is_cancelled, std::size_t output_bytes) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw Error("cannot start {}: {}", command[0], system_message());
  const Descriptor from_child(ends[0]);
  const pid_t child = [&] {
    const Descriptor to_parent(ends[1]);
    const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC));
    return spawn(command, {nothing.get(), to_parent.get(), to_parent.get()});
  }();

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
    if (count > 0)
      outcome.output.append(bytes.data(),
                            std::min<std::size_t>(count, output_bytes - outcome.output.size()));
  }
  const ChildOutcome end = outcome_of(status);
  return {end.end, end.status, std::move(outcome.output)};
}

ChildProcess::ChildProcess(std::vector<std::string> command, const std::filesystem::path& folder,
                           const std::filesystem::path& log) {
  const Descriptor errors(open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  std::array<int, 2> ends{};
  if (!errors || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw Error("cannot start {}: {}", command[0], system_message());
  socket_.emplace(ends[0]);
  const Descriptor its_end(ends[1]);
  child_ = spawn(command, {its_end.get(), its_end.get(), errors.get()}, folder);
}

ChildProcess::~ChildProcess() {
  if (child_ == 0) return;
  kill(child_, SIGKILL);
  waitpid(child_, nullptr, 0);
}

std::optional<std::string> ChildProcess::read_line(std::chrono::milliseconds longest) {
  pollfd waiting{.fd = is_open_ ? socket_->get() : -1, .events = POLLIN};
  if (unread_.find('\n') == std::string::npos &&
      poll(&waiting, 1, is_open_ ? static_cast<int>(longest.count()) : 1) > 0) {
    std::array<char, 4096> bytes{};
    const ssize_t count = read(socket_->get(), bytes.data(), bytes.size());
    is_open_ = count > 0 || (count < 0 && errno == EINTR);
    if (unread_.size() > limits::child_output_bytes) unread_.clear();
    if (count > 0) unread_.append(bytes.data(), count);
  }
  const std::size_t end = unread_.find('\n');
  if (end == std::string::npos) return std::nullopt;
  std::string line = unread_.substr(0, end);
  unread_.erase(0, end + 1);
  return line;
}

void ChildProcess::write_line(const std::string& line) {
  // If it has gone, `outcome` tells.
  send(socket_->get(), (line + "\n").c_str(), line.size() + 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

std::optional<ChildOutcome> ChildProcess::outcome() {
  int status = 0;
  if (child_ == 0 || waitpid(child_, &status, WNOHANG) != child_) return std::nullopt;
  child_ = 0;
  return outcome_of(status);
}

}  // namespace burin
