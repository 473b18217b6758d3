#include <spdlog/spdlog.h>

#include "base/json_reader.hpp"
#include "server/cli/commands.hpp"
#include "server/store/people.hpp"

namespace burin::cli {

void add_user(const UserOptions& options) {
  fmt::print("{}\n", store::People(options.data).add(options.name, options.role));
  spdlog::info(
      "added {} as {}; the token is shown only this once, and they open the page with ?token=TOKEN",
      in_quotes(options.name), to_string(options.role));
}

void list_users(const UserOptions& options) {
  for (const store::Person& person : store::People(options.data).list())
    fmt::print("{}\t{}\n", person.name, to_string(person.role));
}

void remove_user(const UserOptions& options) {
  store::People(options.data).remove(options.name);
}

}  // namespace burin::cli
