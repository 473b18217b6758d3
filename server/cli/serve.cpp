#include "server/cli/commands.hpp"
void burin::cli::serve(const ServeOptions&){}
