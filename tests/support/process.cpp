#include "tests/support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <fstream>
#include <sstream>
#include <thread>

#include "base/stopwatch.hpp"

namespace burin::support {
namespace {

/// It only ends a hang.
constexpr double patience_ms = 300'000;

std::vector<char*> pointers_to(std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (std::string& text : texts) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

std::string burin_program() {
  return BURIN_PROGRAM;
}

Process::Process(std::vector<std::string> command, std::vector<std::string> settings) {
  for (char** entry = environ; *entry; ++entry)
    settings.emplace_back(*entry);  // The first one counts.
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (folder_ / "out").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (folder_ / "err").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  const int error = posix_spawnp(&id_, command[0].c_str(), &actions, nullptr,
                                 pointers_to(command).data(), pointers_to(settings).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw Error("cannot run {}: {}", command[0], std::strerror(error));
}

Process::~Process() {
  if (id_ == 0) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

std::string Process::text_of(const std::string& name) const {
  std::ostringstream text;
  text << std::ifstream(folder_ / name).rdbuf();
  return text.str();
}

std::string Process::wait_for_line() {
  for (const Stopwatch waiting; waiting.milliseconds() < patience_ms;) {
    const std::string out = text_of("out");
    if (out.find('\n') != std::string::npos) return out.substr(0, out.find('\n'));
    if (waitpid(id_, nullptr, WNOHANG) == id_) {
      id_ = 0;
      break;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  throw Error("the process printed no line: {}", text_of("err"));
}

int Process::wait_for_port() {
  const std::string line = wait_for_line();
  return std::stoi(line.substr(line.rfind(':') + 1));
}

Outcome Process::wait() {
  int status = 0;
  if (id_ == 0 || waitpid(id_, &status, 0) != id_) throw Error("the process has ended already");
  id_ = 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), text_of("out"),
          text_of("err")};
}

Outcome Process::stop() {
  if (id_ != 0) kill(id_, SIGTERM);
  return wait();
}

}  // namespace burin::support
