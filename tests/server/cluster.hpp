#pragma once

#include <functional>
#include <memory>

#include "tests/support/process.hpp"

namespace burin::test {

/// A real Slurm cluster of two nodes, n1 and n2, on loopback. Each runs one task at a time, and an
/// array may have four. Tasks of the partition "urgent" pre-empt the others.
class Cluster {
 public:
  static bool is_installed();

  Cluster();
  ~Cluster();

  /// What a process needs in its environment to use it.
  std::string setting() const { return "SLURM_CONF=" + folder_ / "slurm.conf"; }
  /// Returns the command's standard output.
  std::string run(std::vector<std::string> command) const;
  void start_controller();
  void stop_controller();

 private:
  support::TemporaryFolder folder_;
  std::unique_ptr<support::Process> munge_;
  std::vector<std::unique_ptr<support::Process>> nodes_;
  std::unique_ptr<support::Process> controller_;
};

/// Returns once the condition holds. Throws an Error that names it if that takes minutes.
void await(const char* what, const std::function<bool()>& holds);

}  // namespace burin::test
