#pragma once

#include <string>

namespace burin {

/// While it lives, a crash ends the process with status 1 and this message, as an Error at the top
/// would. It is for libraries that read files, in a process that has nothing to lose. Of several at
/// once, the newest counts.
class CrashGuard {
 public:
  explicit CrashGuard(const std::string& message);
  ~CrashGuard();
  CrashGuard(const CrashGuard&) = delete;
  CrashGuard& operator=(const CrashGuard&) = delete;
};

}  // namespace burin
