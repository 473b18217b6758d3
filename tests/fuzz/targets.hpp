// The parsers that Burin has of its own, each as a function of any bytes. An Error is a right
// answer; a crash, a hang or any other exception is a fault.
#pragma once

#include <string>
#include <vector>

namespace burin::fuzz {

struct Target {
  std::string name;
  void (*parse)(std::string_view bytes);
  std::vector<std::string> valid_inputs;
};

/// For scenes, messages and archives.
std::vector<Target> make_targets();

}  // namespace burin::fuzz
