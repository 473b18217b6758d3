#pragma once

namespace burin::cli {

/// Parses the arguments and runs the subcommand. Returns 0 when done, 1 after a failure and 2 for
/// wrong usage. This is where exceptions become messages.
int run(int argc, char** argv);

}  // namespace burin::cli
