// libFuzzer's entry to the target that $BURIN_FUZZ names. It first writes that target's valid
// inputs to the corpus, which is the first argument.
#include <algorithm>

#include "base/error.hpp"
#include "renderer/formats/file.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

const burin::fuzz::Target& chosen_target() {
  static const std::vector<burin::fuzz::Target> targets = burin::fuzz::make_targets();
  const char* name = std::getenv("BURIN_FUZZ");
  return targets.at(std::ranges::find(targets, name ? name : "", &burin::fuzz::Target::name) -
                    targets.begin());
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** argv) {
  const std::filesystem::path corpus = (*argv)[1];
  for (std::size_t i = 0; i < chosen_target().valid_inputs.size() && is_directory(corpus); ++i)
    burin::formats::write_file(corpus / fmt::format("valid-{}", i),
                               chosen_target().valid_inputs[i]);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    chosen_target().parse({bytes, size});
  } catch (const burin::Error&) {
    return 0;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
