#include "server/jobs/job.hpp"

#include <nlohmann/json.hpp>

#include "base/limits.hpp"

namespace burin::jobs {

nlohmann::json Job::describe() const {
  using nlohmann::json;
  const auto unless_unset = []<typename Value>(const Value& value) {
    return value == Value() ? json() : json(value);
  };
  return {{"id", id},
          {"name", name},
          {"owner", owner},
          {"project", unless_unset(project)},
          {"state", state_names[static_cast<std::size_t>(state)]},
          {"priority", priority},
          {"retries", retries},
          {"frames", frames},
          {"frames_done", frames_done},
          {"progress", progress()},
          {"seconds_left", seconds_left ? json(std::ceil(*seconds_left)) : json()},
          {"waiting_for", unless_unset(waiting_for)},
          {"has_preview", has_preview},
          {"failures", failures},
          {"error", unless_unset(error)},
          {"created", created},
          {"started", unless_unset(started)},
          {"finished", unless_unset(finished)},
          {"expires", unless_unset(expires)},
          {"settings", spec.describe()},
          {"warnings", warnings}};
}

std::string Job::stored() const {
  nlohmann::json record = describe();
  for (const char* passing : {"progress", "seconds_left", "waiting_for", "has_preview", "expires"})
    record.erase(passing);
  record.update({{"key", key},
                 {"request_digest", request_digest},
                 {"scene_digest", scene_digest},
                 {"bytes", bytes}});
  return dump_json(record);
}

Job Job::parse(std::string_view stored) {
  const nlohmann::json record = parse_json(stored);
  const JsonReader json(record);
  const auto text = [&](const char* field) {
    return json[field] && json[field].dump() != R"("")" ? json[field].text() : "";
  };
  const auto count = [&](const char* field) {
    return json[field] ? json[field].integer(0, std::int64_t{1} << 50U) : 0;
  };
  Job job{.id = count("id"),
          .name = text("name"),
          .owner = text("owner"),
          .project = text("project"),
          .key = text("key"),
          .request_digest = text("request_digest"),
          .scene_digest = text("scene_digest"),
          .spec = RenderSpec::read(json["settings"]),
          .frames = static_cast<int>(json["frames"].integer(1, limits::frames)),
          .priority = static_cast<int>(
              json["priority"].integer(-limits::job_priority, limits::job_priority)),
          .retries = static_cast<int>(count("retries")),
          .state = static_cast<State>(json["state"].choice(state_names)),
          .frames_done = static_cast<int>(count("frames_done")),
          .failures = static_cast<int>(count("failures")),
          .bytes = static_cast<std::uint64_t>(count("bytes")),
          .error = text("error"),
          .created = count("created"),
          .started = count("started"),
          .finished = count("finished")};
  for (const JsonReader& warning : json["warnings"].items(SIZE_MAX))
    job.warnings.push_back(warning.text());
  return job;
}

}  // namespace burin::jobs
