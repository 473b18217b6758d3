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

History::Entry History::entry_for(Step step, bool is_undone) {
  // Done, it holds what only the older document has, and undone the reverse.
  const std::size_t bytes =
      std::max(bytes_only_in(*step.before, *step.after), bytes_only_in(*step.after, *step.before));
  return {std::make_shared<Step>(std::move(step)), bytes, is_undone};
}

void History::push(Step step) {
  Entry fresh = entry_for(std::move(step), false);
  const std::lock_guard lock(mutex_);
  entries_.remove_if([&](const Entry& entry) {
    return entry.is_undone && is_near(entry.step->author, fresh.step->author);
  });
  entries_.push_back(std::move(fresh));
  ++revision_;
  while (trim()) {
  }
}

void History::restore(const KeptStep& step) {
  Entry entry =
      entry_for({step.before.lock(), step.after.lock(), DirtySpheres::everywhere(), {step.person}},
                step.is_undone);
  const std::lock_guard lock(mutex_);
  entries_.push_back(std::move(entry));
}

bool History::trim() {
  std::string person = entries_.back().step->author.person;
  const auto is_theirs = [&](const Entry& entry) { return entry.step->author.person == person; };
  std::map<std::string, std::size_t> held;
  std::size_t bytes = 0;
  for (const Entry& entry : entries_) {
    bytes += entry.bytes;
    if (&entry != &entries_.back()) held[entry.step->author.person] += entry.bytes + 1;
  }
  if (std::cmp_less_equal(std::ranges::count_if(entries_, is_theirs), max_steps_)) {
    if (bytes <= max_bytes_ || held.empty()) return false;
    person =
        std::ranges::max_element(held, {}, [](const auto& entry) { return entry.second; })->first;
  }
  entries_.erase(std::ranges::find_if(entries_, is_theirs));
  return true;
}

History::StepPointer History::turn_over(const Author& author, bool is_undone) {
  const std::lock_guard lock(mutex_);
  auto found = entries_.end();
  for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
    if (entry->is_undone != is_undone || entry->step->author.person != author.person) continue;
    if (found == entries_.end() || is_near(entry->step->author, author) ||
        !is_near(found->step->author, author))
      found = entry;
  }
  if (found == entries_.end()) return nullptr;
  ++revision_;
  found->is_undone = !is_undone;
  found->step->author = author;
  entries_.splice(entries_.end(), entries_, found);
  return found->step;
}

void History::drop(const StepPointer& step) {
  const std::lock_guard lock(mutex_);
  entries_.remove_if([&](const Entry& entry) { return entry.step == step; });
}

History::StepPointer History::latest() const {
  const std::lock_guard lock(mutex_);
  return entries_.empty() || entries_.back().is_undone ? nullptr : entries_.back().step;
}

void History::release_connection(std::int64_t connection) {
  const std::lock_guard lock(mutex_);
  for (const Entry& entry : entries_) {
    if (entry.step->author.connection == connection) entry.step->author.connection = 0;
  }
}

std::vector<KeptStep> History::steps_to_store() const {
  const std::lock_guard lock(mutex_);
  std::vector<KeptStep> steps;
  std::array<int, 2> counts{};
  for (auto entry = entries_.rbegin(); entry != entries_.rend(); ++entry) {
    const Step& step = *entry->step;
    if (++counts[entry->is_undone ? 1 : 0] <= limits::stored_steps)
      steps.push_back({step.before, step.after, step.author.person, entry->is_undone});
  }
  std::ranges::reverse(steps);
  return steps;
}

std::int64_t History::revision() const {
  const std::lock_guard lock(mutex_);
  return revision_;
}

std::size_t History::spare_bytes() const {
  const std::lock_guard lock(mutex_);
  std::size_t bytes = 0;
  for (const Entry& entry : entries_) bytes += &entry == &entries_.back() ? 0 : entry.bytes;
  return bytes;
}

void History::shed(std::size_t bytes) {
  std::list<Entry> gone;  // They are freed after the lock.
  const std::lock_guard lock(mutex_);
  for (std::size_t freed = 0; freed < bytes && entries_.size() > 1; freed += gone.back().bytes)
    gone.splice(gone.end(), entries_, entries_.begin());
}

int History::count(const Author& author, bool is_undone) const {
  const std::lock_guard lock(mutex_);
  return static_cast<int>(std::ranges::count_if(entries_, [&](const Entry& entry) {
    return entry.step->author.person == author.person && entry.is_undone == is_undone;
  }));
}

}  // namespace burin::sculpt
