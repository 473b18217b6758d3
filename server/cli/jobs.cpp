// `burin submit` and `burin jobs`.
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "base/digest.hpp"
#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/picture_file.hpp"
#include "server/api/url.hpp"
#include "server/cli/remote.hpp"
#include "server/store/archive.hpp"

namespace burin::cli {
namespace {

using nlohmann::json;

constexpr std::string_view stored_prefix = "project:";
constexpr int upload_attempts = 5;
/// Short jobs are asked about often, and long ones once a second.
constexpr std::chrono::milliseconds quickest_poll{30};
constexpr std::chrono::milliseconds slowest_poll{1000};

std::string job_path(const json& id) {
  return "jobs/" + id.dump();
}

std::string_view format_of(const std::string& output) {
  return jobs::format_names[static_cast<std::size_t>(formats::picture_format(output))];
}

/// The scene with all that it refers to, as one file. So files of one name in different folders
/// stay apart, and a fault in them is found before anything is sent.
std::string pack_scene(const JobOptions& options) {
  std::optional<sculpt::Document> document = read_archive(options.scene);
  if (!document) {
    scene::Scene scene = load_scene(options.scene);
    log_warnings(scene.warnings);
    require_writable(options.pictures.output, scene);
    require_writable(options.pictures.stats, scene);
    document = sculpt::make_document(std::move(scene));
  }
  return store::ArchiveWriter(*document).finish();
}

json request_for(const JobOptions& options) {
  const PictureOptions& pictures = options.pictures;
  json request = pictures.spec.describe();
  if (!pictures.output.empty()) request["format"] = format_of(pictures.output);
  if (!pictures.cameras.empty()) request["cameras"] = read_json(pictures.cameras);
  if (pictures.turntable) request["turntable"] = *pictures.turntable;
  if (!options.name.empty()) request["name"] = options.name;
  if (options.priority) request["priority"] = *options.priority;
  if (options.retries) request["retries"] = *options.retries;
  return request;
}

json send_job(Remote& remote, const JobOptions& options) {
  json request = request_for(options);
  const std::string key = options.key.empty() ? random_token() : api::percent_encode(options.key);
  remote.call("GET", "me");  // A wrong address or token shows before the scene has loaded.
  if (options.scene.starts_with(stored_prefix)) {
    request["project"] = options.scene.substr(stored_prefix.size());
    return remote.call("POST", "jobs", dump_json(request), key);
  }
  const std::string archive = pack_scene(options);
  for (int attempt = 1;; ++attempt) {
    const std::string upload = remote.call("POST", "uploads").at("id");
    request["upload"] = upload;
    try {
      remote.send("PUT", "uploads/" + upload + "/scene.burin", archive);
      return remote.call("POST", "jobs", dump_json(request), key);
    } catch (const Refusal& refusal) {
      // A server forgets its uploads when it restarts.
      if (refusal.code == "no_upload" && attempt < upload_attempts) continue;
      if (refusal.code != "no_upload") remote.send("DELETE", "uploads/" + upload);
      throw;
    }
  }
}

/// Returns the job once it has ended.
json await_end(Remote& remote, ProgressBar& bar, json job) {
  for (const Stopwatch waiting; job.at("finished").is_null();
       job = remote.call("GET", job_path(job["id"]))) {
    std::string label = fmt::format("{}, {} of {} frames", job["state"].get<std::string>(),
                                    job["frames_done"].dump(), job["frames"].dump());
    if (job["waiting_for"].is_string())
      label += ", waiting for " + job["waiting_for"].get<std::string>();
    bar.show(job.at("progress"),
             job["seconds_left"].is_null() ? std::nullopt
                                           : std::optional(job["seconds_left"].get<double>()),
             label);
    std::this_thread::sleep_for(
        std::clamp<std::chrono::nanoseconds>(waiting.elapsed() / 100, quickest_poll, slowest_poll));
  }
  return job;
}

/// Returns the names of the files. They are made here, and never taken from the server.
json download(Remote& remote, ProgressBar& bar, const json& job, const PictureOptions& pictures) {
  const jobs::RenderSpec spec = jobs::RenderSpec::read(JsonReader(job)["settings"]);
  const bool is_numbered = job["frames"] > 1 || pictures.turntable || !pictures.cameras.empty();
  const std::string path = job_path(job["id"]);
  const json listing = remote.call("GET", path + "/results");
  const auto results =
      JsonReader(listing)["results"].items(limits::frames * jobs::pass_names.size());
  json files = json::array();
  for (const JsonReader& result : results) {
    bar.show(static_cast<double>(files.size()) / static_cast<double>(results.size()), std::nullopt,
             "downloading");
    const std::optional<int> frame = result["frame"].integer(1, limits::frames);
    const std::string file =
        spec.file_for(pictures.output, is_numbered ? frame : std::nullopt,
                      static_cast<tracer::Pass>(result["pass"].choice(jobs::pass_names)));
    formats::write_file(
        file, remote.send("GET", path + "/results/" + api::percent_encode(result["name"].text())));
    files.push_back(file);
  }
  bar.clear();
  if (!files.empty())
    spdlog::info("wrote {}{}", files[0].get<std::string>(),
                 files.size() > 1 ? fmt::format(" and {} more", files.size() - 1) : "");
  return files;
}

/// Waits for the job, fetches what it has made, and fails unless it is done.
void follow(Remote& remote, ProgressBar& bar, json job, const JobOptions& options) {
  const PictureOptions& pictures = options.pictures;
  job = await_end(remote, bar, std::move(job));
  if (!pictures.output.empty()) job["files"] = download(remote, bar, job, pictures);
  if (!pictures.stats.empty())
    formats::write_file(pictures.stats, remote.send("GET", job_path(job["id"]) + "/stats") + "\n");
  bar.clear();
  if (options.json) fmt::print("{}\n", dump_json(job));
  if (job["state"] == "cancelled") throw Error("job {} was cancelled", job["id"].dump());
  if (job["state"] != "done")
    throw Error("job {} failed: {}", job["id"].dump(), printable(job.at("error")));
}

void print_row(const json& job) {
  fmt::print("{:<7} {:<9} {:>3}% {:>11}  {:<14} {}\n", job.at("id").dump(),
             printable(job.at("state")), static_cast<int>(100 * job.at("progress").get<double>()),
             job.at("frames_done").dump() + "/" + job.at("frames").dump(),
             printable(job.at("owner")), printable(job.at("name")));
}

void act_on_job(const JobOptions& options, const char* method, const char* suffix) {
  ProgressBar bar;
  const json job = Remote(options, bar).call(method, job_path(options.id) + suffix);
  if (!options.json) return print_row(job);
  fmt::print("{}\n", dump_json(job));
}

}  // namespace

void submit(const JobOptions& options) {
  require_writable(options.pictures.output);
  require_writable(options.pictures.stats);
  ProgressBar bar;
  Remote remote(options, bar);
  const json job = send_job(remote, options);
  bar.clear();
  if (options.detach) return fmt::print("{}\n", dump_json(options.json ? job : job.at("id")));
  spdlog::info("job {} is submitted; it goes on if this command is stopped", job.at("id").dump());
  follow(remote, bar, job, options);
}

void watch_job(const JobOptions& options) {
  const std::string& output = options.pictures.output;
  require_writable(output);
  ProgressBar bar;
  Remote remote(options, bar);
  const json job = remote.call("GET", job_path(options.id));
  if (const std::string format = job.at("settings").at("format");
      !output.empty() && format_of(output) != format)
    throw Error("job {} makes .{} files; give -o that ending", options.id, format);
  follow(remote, bar, job, options);
}

void list_jobs(const JobOptions& options) {
  ProgressBar bar;
  Remote remote(options, bar);
  json all = json::array();
  for (json before = std::int64_t{1} << 50U; !before.is_null() && all.size() < limits::jobs;) {
    const json page =
        remote.call("GET", fmt::format("jobs?limit={}&before={}&state={}", limits::jobs_per_page,
                                       before.dump(), api::percent_encode(options.state)));
    all.insert(all.end(), page.at("jobs").begin(), page.at("jobs").end());
    before = page.at("jobs").empty() ? json() : page.at("next");
  }
  if (options.json) return fmt::print("{}\n", dump_json({{"jobs", all}}));
  fmt::print("{:<7} {:<9} {:>4} {:>11}  {:<14} {}\n", "ID", "STATE", "DONE", "FRAMES", "OWNER",
             "NAME");
  for (const json& job : all) print_row(job);
}

void cancel_job(const JobOptions& options) {
  act_on_job(options, "DELETE", "");
}

void retry_job(const JobOptions& options) {
  act_on_job(options, "POST", "/retry");
}

void remove_job(const JobOptions& options) {
  ProgressBar bar;
  Remote(options, bar).send("DELETE", job_path(options.id) + "?remove=1");
}

}  // namespace burin::cli
