#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/json_reader.hpp"
#include "server/cli/commands.hpp"
#include "server/store/library.hpp"
#include "server/store/names.hpp"

namespace burin::cli {

void add_user(const UserOptions& options) {
  const std::string name = store::tidy_name(options.name);
  fmt::print("{}\n", store::People(options.data).add(name, options.role));
  spdlog::info(
      "added {} as {} in {}; the token is shown only this once, and they open the page with "
      "?token=TOKEN",
      in_quotes(name), to_string(options.role), std::filesystem::absolute(options.data).string());
  const store::Holdings holdings = store::read_holdings(options.data, name);
  if (!holdings.owned.empty())
    spdlog::warn("these projects of an earlier {} pass to them: {}", in_quotes(name),
                 fmt::join(holdings.owned, ", "));
  if (!holdings.shared.empty())
    spdlog::warn(
        "these projects are still shared with an earlier {}, and so with them: {}. If this is "
        "someone else, remove them and add them again before you hand over the token",
        in_quotes(name), fmt::join(holdings.shared, ", "));
}

void replace_token(const UserOptions& options) {
  fmt::print("{}\n", store::People(options.data).replace_token(options.name));
  spdlog::info("the old token of {} no longer works", in_quotes(options.name));
}

void set_quota(const UserOptions& options) {
  store::People(options.data)
      .set_quota(options.name, options.quota_mib
                                   ? std::optional(*options.quota_mib * limits::mebibyte)
                                   : std::nullopt);
}

void list_users(const UserOptions& options) {
  for (const store::Person& person : store::People(options.data).list())
    fmt::print("{}\t{}\n", person.name, to_string(person.role));
}

void remove_user(const UserOptions& options) {
  store::People people(options.data);
  const std::set<std::string> owned =
      store::read_holdings(options.data, people.stored_name(options.name)).owned;
  const store::Departure departure = people.remove(options.name, options.heir);
  spdlog::info("removed {}; their links, shares and jobs end", in_quotes(departure.name));
  if (owned.empty()) {
    spdlog::info("they own no project");
  } else {
    spdlog::info("their projects pass to {}: {}",
                 departure.heir.empty() ? "the next person who is added under that name"
                                        : in_quotes(departure.heir),
                 fmt::join(owned, ", "));
  }
}

}  // namespace burin::cli
