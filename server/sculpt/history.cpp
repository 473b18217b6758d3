#include "server/sculpt/history.hpp"

#include <algorithm>

#include "server/sculpt/rebase.hpp"

namespace burin::sculpt {
namespace {

bool is_near(const Author& of_step, const Author& author) {
  return of_step.person == author.person && (of_step.connection == 0 || author.connection == 0 ||
                                             of_step.connection == author.connection);
}

}  // namespace

void History::push(Step step) {
  entries_.remove_if([&](const Entry& entry) {
    const bool goes = entry.is_undone && is_near(entry.step.author, step.author);
    if (goes) --counts_[step.author.person][1];
    return goes;
  });
  // Done, it holds what only the older document has, and undone the reverse.
  const std::size_t bytes =
      std::max(bytes_only_in(*step.before, *step.after), bytes_only_in(*step.after, *step.before));
  ++counts_[step.author.person][0];
  entries_.push_back({std::move(step), bytes});
  while (trim()) {
  }
}

bool History::trim() {
  std::map<std::string, std::size_t> held;
  std::size_t bytes = 0;
  for (const Entry& entry : entries_) {
    bytes += entry.bytes;
    if (&entry != &entries_.back()) held[entry.step.author.person] += entry.bytes + 1;
  }
  std::string person = entries_.back().step.author.person;
  if (std::cmp_less_equal(counts_[person][0] + counts_[person][1], max_steps_)) {
    if (bytes <= max_bytes_ || held.empty()) return false;
    person =
        std::ranges::max_element(held, {}, [](const auto& entry) { return entry.second; })->first;
  }
  drop(&std::ranges::find_if(entries_, [&](const Entry& entry) {
          return entry.step.author.person == person;
        })->step);
  return true;
}

const Step* History::turn_over(const Author& author, bool is_undone) {
  auto found = entries_.end();
  for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
    if (entry->is_undone != is_undone || entry->step.author.person != author.person) continue;
    if (found == entries_.end() || is_near(entry->step.author, author) ||
        !is_near(found->step.author, author))
      found = entry;
  }
  if (found == entries_.end()) return nullptr;
  --counts_[author.person][is_undone ? 1 : 0];
  ++counts_[author.person][is_undone ? 0 : 1];
  found->is_undone = !is_undone;
  found->step.author = author;
  entries_.splice(entries_.end(), entries_, found);
  return &found->step;
}

void History::drop(const Step* step) {
  const auto found =
      std::ranges::find_if(entries_, [&](const Entry& entry) { return &entry.step == step; });
  --counts_[step->author.person][found->is_undone ? 1 : 0];
  entries_.erase(found);
}

const Step* History::latest() const {
  return entries_.empty() || entries_.back().is_undone ? nullptr : &entries_.back().step;
}

void History::release_connection(std::int64_t connection) {
  for (Entry& entry : entries_) {
    if (entry.step.author.connection == connection) entry.step.author.connection = 0;
  }
}

int History::count(const Author& author, bool is_undone) const {
  const auto found = counts_.find(author.person);
  return found == counts_.end() ? 0 : found->second[is_undone ? 1 : 0];
}

}  // namespace burin::sculpt
