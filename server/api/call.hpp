// What the routes' handlers share. A handler throws, and `reply_to_exception` finds the status.
#pragma once

#include <nlohmann/json.hpp>

#include "server/api/routes.hpp"
#include "server/api/services.hpp"
#include "server/api/url.hpp"

namespace burin::api {

class Forbidden : public Error {
 public:
  using Error::Error;
};

struct Call {
  Services& services;
  Identity identity;
  Target target;
  std::vector<std::string> names;  ///< What stood for the stars in the route's path.
  std::optional<std::uint64_t> body_bytes;
  bool wants_websocket = false;
  std::string idempotency_key;
  std::string range;
  std::string if_range;
  nlohmann::json document;  ///< The body.

  JsonReader body() const { return JsonReader(document); }
  sculpt::Author author() const { return {identity.name}; }
  Right right(const store::ProjectFile& file) const {
    return services.access.right(identity, *file.sharing());
  }
  /// Throws Forbidden, or NotFound as if there were no such project where the right is none.
  std::shared_ptr<store::ProjectFile> require(const std::string& project, Right needed) const;
  /// Throws unless the disk can spare this much, and the person's quota allows it.
  void require_room(const std::string& person, std::uint64_t bytes) const;
  /// After slow work: throws Forbidden if the caller has been removed meanwhile.
  void require_presence() const;
  /// For the routes of one project, whose id is the first name.
  std::shared_ptr<projects::OpenProject> open_project() const {
    return services.projects.open(names.at(0));
  }
  std::shared_ptr<store::ProjectFile> file() const {
    return services.projects.library().find(names.at(0));
  }
};

Reply json_reply(const nlohmann::json& value, unsigned status = 200);
Reply attachment(const char* content_type, const std::string& name, std::string bytes);
/// Cuts a download to the part that the call's `Range` asks for. Other replies pass unchanged.
Reply within_range(Reply reply, const Call& call);
/// Throws NotFound. `sculpted` is the call's second name.
const sculpt::SculptObject& find_object(const sculpt::Document& document,
                                        const std::string& sculpted);
/// Throws an Error that names `what` and the range, unless the text is a number in it.
std::int64_t parse_count(std::string_view what, std::string_view text, std::int64_t low,
                         std::int64_t high);

// project_routes.cpp
Answer connect(Call& call);
Answer list_projects(Call& call);
Answer create_project(Call& call);
Answer get_project(Call& call);
Answer rename_project(Call& call);
Answer delete_project(Call& call);
Answer get_thumbnail(Call& call);
Answer list_versions(Call& call);
Answer add_version(Call& call);
Answer delete_version(Call& call);
Answer list_bin(Call& call);
Answer empty_bin(Call& call);
Answer restore_from_bin(Call& call);
Answer delete_from_bin(Call& call);
/// A project's summary with its description.
nlohmann::json describe_project(const Call& call, projects::OpenProject& open_project);

// change_routes.cpp
Answer create_upload(Call& call);
Answer receive_file(Call& call);
Answer get_upload(Call& call);
Answer inspect_upload(Call& call);
Answer delete_upload(Call& call);
Answer add_objects(Call& call);
Answer replace_map(Call& call);
Answer replace_mesh(Call& call);
Answer add_fill(Call& call);
Answer replace_layer_map(Call& call);
Answer resample_object(Call& call);
Answer replace_environment(Call& call);
Answer add_stamp(Call& call);
Answer delete_stamp(Call& call);
Answer restore_version(Call& call);
Answer get_source(Call& call);
Answer reload_source(Call& call);
/// The archive that the body's `upload` gives.
std::string import_upload(Call& call, imports::ImportKind kind);
/// Removes the body's upload, if it names one.
void use_up_upload(Call& call);
sculpt::Document make_primitive(const JsonReader& body);

// people_routes.cpp
Answer get_me(Call& call);
Answer list_people(Call& call);
Answer add_person(Call& call);
Answer change_person(Call& call);
Answer remove_person(Call& call);
Answer replace_token(Call& call);
Answer get_sharing(Call& call);
Answer change_sharing(Call& call);
Answer make_link(Call& call);
Answer withdraw_link(Call& call);

// status_routes.cpp
Answer get_status(Call& call);
Answer get_metrics(Call& call);

// job_routes.cpp
Answer submit_job(Call& call);
Answer list_jobs(Call& call);
Answer get_job(Call& call);
Answer change_job(Call& call);
Answer cancel_job(Call& call);
Answer retry_job(Call& call);
Answer get_job_preview(Call& call);
Answer get_job_stats(Call& call);
Answer list_results(Call& call);
Answer download_result(Call& call);
Answer download_results(Call& call);

// download_routes.cpp
Answer download_from_object(Call& call);
Answer download_archive(Call& call);
Answer download_stamp(Call& call);
Answer download_shape(Call& call);
Answer download_pattern(Call& call);

}  // namespace burin::api
