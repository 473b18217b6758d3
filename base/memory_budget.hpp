#pragma once

#include <cstdint>
#include <functional>
#include <new>
#include <string>

namespace burin {

/// The budget has no room for the work at hand. Its message is for the user.
class OverBudget : public std::bad_alloc {
 public:
  explicit OverBudget(std::string message) : message_(std::move(message)) {}
  const char* what() const noexcept override { return message_.c_str(); }

 private:
  std::string message_;
};

/// While it lives, `claim_memory` keeps the whole process within this many resident bytes. Of
/// several, the newest counts.
class MemoryBudget {
 public:
  /// `shed` frees something, and returns false if there is nothing left to free. Any thread may
  /// call it, in the middle of any work on maps.
  MemoryBudget(std::uint64_t bytes, std::function<bool()> shed);
  ~MemoryBudget();
  MemoryBudget(const MemoryBudget&) = delete;
  MemoryBudget& operator=(const MemoryBudget&) = delete;

  /// From the machine's memory, or the cgroup's.
  static std::uint64_t default_bytes();
  std::uint64_t bytes() const { return bytes_; }

 private:
  friend void claim_memory(std::size_t bytes);
  void make_room(std::uint64_t wanted) const;

  std::uint64_t bytes_;
  std::function<bool()> shed_;
};

/// Comes before each allocation for a map, as those are what can fill a machine. Throws OverBudget.
void claim_memory(std::size_t bytes);

}  // namespace burin
