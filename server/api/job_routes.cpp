// Render jobs.
#include <fmt/format.h>

#include "base/digest.hpp"
#include "server/api/call.hpp"

namespace burin::api {
namespace {

using nlohmann::json;

bool may_see(const Call& call, const jobs::Job& job) {
  return call.identity.is_admin() || job.owner == call.identity.name;
}

/// Another person's job is as if it were not there.
jobs::Job named_job(const Call& call) {
  const std::string& name = call.names.at(0);
  if (name.empty() || name.size() > 15 || name.find_first_not_of("0123456789") != std::string::npos)
    throw NotFound("no_job", "there is no job \"{}\"", name);
  jobs::Job job = call.services.jobs.find(std::stoll(name));
  if (!may_see(call, job)) throw NotFound("no_job", "there is no job {}", job.id);
  return job;
}

int read_priority(const JsonReader& value) {
  return static_cast<int>(value.integer(-limits::job_priority, limits::job_priority));
}

/// All that can be checked without the scene.
jobs::Job read_job(const Call& call) {
  const JsonReader body = call.body();
  std::vector<std::string_view> keys = jobs::RenderSpec::keys;
  keys.insert(keys.end(), {"project", "upload", "name", "camera", "cameras", "turntable",
                           "priority", "retries"});
  body.require_keys(keys);
  if (static_cast<bool>(body["project"]) == static_cast<bool>(body["upload"]))
    throw Error("give either project or upload");
  if (body["cameras"] && body["turntable"]) throw Error("give either cameras or turntable");
  if (call.idempotency_key.size() > limits::name_bytes)
    throw Error("the Idempotency-Key may have {} bytes", limits::name_bytes);

  // A client that has lost its connection may have uploaded the same files again.
  json request = call.document;
  request.erase("upload");
  jobs::Job job{.name = body["name"] ? body["name"].name() : "",
                .owner = call.identity.name,
                .project = body["project"] ? body["project"].text() : "",
                .key = call.idempotency_key.empty() ? "" : to_hex(digest(call.idempotency_key)),
                .request_digest = to_hex(digest(dump_json(request))),
                .spec = jobs::RenderSpec::read(body)};
  if (body["turntable"])
    job.frames = static_cast<int>(body["turntable"].integer(1, limits::frames));
  if (body["priority"]) job.priority = read_priority(body["priority"]);
  if (body["retries"])
    job.retries = static_cast<int>(body["retries"].integer(0, limits::job_retries));
  return job;
}

std::string version_of(const std::filesystem::path& file) {
  return fmt::format("{} {} {};", file.filename().string(), file_size(file),
                     last_write_time(file).time_since_epoch().count());
}

Reply in_parts(Reply reply, jobs::Parts parts) {
  reply.parts = std::move(parts);
  return reply;
}

}  // namespace

Answer submit_job(Call& call) {
  jobs::Job job = read_job(call);
  const JsonReader body = call.body();
  std::optional<jobs::Job> result = call.services.jobs.find_repeat(job);
  bool is_new = false;
  if (!result) {
    std::string archive;
    sculpt::Snapshot document;
    if (body["upload"]) {
      archive = import_upload(call, imports::ImportKind::scene);
      document = std::make_shared<sculpt::Document>(store::ArchiveReader(archive).current());
      job.warnings = document->warnings;
    } else {
      call.require(job.project, Right::edit);
      document = call.services.projects.open(job.project)->snapshot();
    }
    if (job.name.empty()) job.name = document->name;
    job.spec = job.spec.completed(document->render);
    const scene::Camera camera = jobs::changed_camera(document->camera, body["camera"]);
    const std::vector<scene::Camera> cameras = body["cameras"]
                                                   ? jobs::read_cameras(camera, body["cameras"])
                                                   : jobs::turntable(camera, job.frames);
    if (archive.empty()) archive = store::ArchiveWriter(*document).finish();
    call.require_presence();
    std::tie(result, is_new) =
        call.services.jobs.submit(std::move(job), archive, cameras, !call.identity.is_admin());
  }
  use_up_upload(call);
  return json_reply(result.value().describe(), is_new ? 201 : 200);
}

Answer list_jobs(Call& call) {
  const auto count = [&](const char* name, std::int64_t most, std::int64_t otherwise) {
    const std::string_view text = call.target.parameter(name);
    return text.empty() ? otherwise : parse_count(name, text, 1, most);
  };
  const std::string_view project = call.target.parameter("project");
  const std::string_view state = call.target.parameter("state");
  if (!state.empty() && std::ranges::count(jobs::state_names, state) == 0)
    throw Error("state is \"{}\"; use {}", state, fmt::join(jobs::state_names, ", "));
  const auto fits = [&](const jobs::Job& job) {
    return may_see(call, job) && (project.empty() || job.project == project) &&
           (state.empty() || jobs::state_names[static_cast<std::size_t>(job.state)] == state);
  };
  const std::size_t limit = count("limit", limits::jobs_per_page, jobs::default_jobs_per_page);
  const std::vector<jobs::Job> found = call.services.jobs.list(
      fits, count("before", limits::largest_count, limits::largest_count), limit + 1);
  json page{{"jobs", json::array()},
            {"next", found.size() > limit ? json(found[limit - 1].id) : json()}};
  for (std::size_t i = 0; i < std::min(found.size(), limit); ++i)
    page["jobs"].push_back(found[i].describe());
  return json_reply(page);
}

Answer get_job(Call& call) {
  return json_reply(named_job(call).describe());
}

Answer change_job(Call& call) {
  const std::int64_t id = named_job(call).id;
  call.body().require_keys({"priority"});
  return json_reply(
      call.services.jobs.set_priority(id, read_priority(call.body()["priority"])).describe());
}

Answer cancel_job(Call& call) {
  const std::int64_t id = named_job(call).id;
  const std::string_view remove = call.target.parameter("remove");
  if (remove.empty() || parse_count("remove", remove, 0, 1) == 0)
    return json_reply(call.services.jobs.cancel(id).describe());
  call.services.jobs.remove(id);
  return Reply{.status = 204};
}

Answer retry_job(Call& call) {
  const jobs::Job job = named_job(call);
  call.services.check_quota(job.owner, 0);
  return json_reply(call.services.jobs.retry(job.id).describe());
}

Answer get_job_preview(Call& call) {
  return in_parts({.content_type = "image/jpeg"},
                  jobs::read_in_parts(call.services.jobs.folder(named_job(call).id).preview()));
}

Answer get_job_stats(Call& call) {
  return json_reply(call.services.jobs.folder(named_job(call).id).stats());
}

Answer list_results(Call& call) {
  const jobs::Job job = named_job(call);
  json list = json::array();
  for (const jobs::Result& result : call.services.jobs.folder(job.id).results(job))
    list.push_back(
        {{"frame", result.frame}, {"pass", jobs::name_of(result.pass)}, {"name", result.name}});
  return json_reply({{"results", list}});
}

Answer download_result(Call& call) {
  const jobs::Job job = named_job(call);
  const jobs::JobFolder folder = call.services.jobs.folder(job.id);
  const std::vector<jobs::Result> results = folder.results(job);
  const auto found = std::ranges::find(results, call.names[1], &jobs::Result::name);
  if (found == results.end())
    throw NotFound("not_found", "job {} has no result \"{}\"", job.id, call.names[1]);
  const char* type = job.spec.format == "png"   ? "image/png"
                     : job.spec.format == "jpg" ? "image/jpeg"
                                                : "image/x-exr";
  const std::filesystem::path file = folder.picture(*found);
  Reply reply =
      in_parts(attachment(type, job.name + "_" + found->name, ""), jobs::read_in_parts(file));
  reply.version = version_of(file);
  reply.length = file_size(file);
  return reply;
}

Answer download_results(Call& call) {
  const jobs::Job job = named_job(call);
  const jobs::JobFolder folder = call.services.jobs.folder(job.id);
  const std::vector<jobs::Result> results = folder.results(job);
  Reply reply = in_parts(attachment("application/zip", job.name + ".zip", ""), folder.zip(results));
  for (const jobs::Result& result : results) reply.version += version_of(folder.picture(result));
  reply.measure = [folder, results] {
    const jobs::Parts parts = folder.zip(results);
    std::uint64_t length = 0;
    while (const std::size_t more = parts().size()) length += more;
    return length;
  };
  return reply;
}

}  // namespace burin::api
