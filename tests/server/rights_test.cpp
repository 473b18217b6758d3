// Every route and message, as every kind of person, against a table of what each needs.
#include <boost/algorithm/string/replace.hpp>

#include "server/api/routes.hpp"
#include "tests/server/team.hpp"

namespace burin::test {
namespace {

using nlohmann::json;
using protocol::Role;

/// What each route and message must need: a role, a right, or to be the artist who owns the job. It
/// is stated apart from the server's own tables, so that a slip in those is noticed.
const std::map<std::string, std::vector<std::string>> required_needs{
    {"anyone",
     {"GET /api/v1/me", "GET /api/v1/projects", "GET /api/v1/shapes/*", "GET /api/v1/patterns/*",
      "GET /api/v1/openapi.json"}},
    {"viewer", {"GET /metrics"}},
    {"artist",
     {"GET /api/v1/people", "POST /api/v1/projects", "POST /api/v1/uploads",
      "PUT /api/v1/uploads/*/*", "DELETE /api/v1/uploads/*", "GET /api/v1/uploads/*",
      "POST /api/v1/uploads/*/inspect", "POST /api/v1/jobs", "GET /api/v1/jobs", "GET /api/v1/bin",
      "DELETE /api/v1/bin", "DELETE /api/v1/bin/*", "POST /api/v1/bin/*/restore"}},
    {"their job",
     {"GET /api/v1/jobs/*", "PATCH /api/v1/jobs/*", "DELETE /api/v1/jobs/*",
      "POST /api/v1/jobs/*/retry", "GET /api/v1/jobs/*/preview.jpg", "GET /api/v1/jobs/*/stats",
      "GET /api/v1/jobs/*/results", "GET /api/v1/jobs/*/results/*",
      "GET /api/v1/jobs/*/results.zip"}},
    {"admin",
     {"GET /api/v1/status", "POST /api/v1/people", "PATCH /api/v1/people/*",
      "DELETE /api/v1/people/*", "POST /api/v1/people/*/token"}},
    {"view",
     {"GET /ws", "GET /api/v1/projects/*", "GET /api/v1/projects/*/thumbnail.jpg", "hello",
      "resize", "camera", "view", "show_mask", "follow", "cursor", "pick", "ack", "stroke_end"}},
    {"edit",
     {"GET /api/v1/projects/*/objects/*/*",
      "GET /api/v1/projects/*/archive.burin",
      "GET /api/v1/projects/*/stamps/*",
      "GET /api/v1/projects/*/versions",
      "POST /api/v1/projects/*/objects",
      "POST /api/v1/projects/*/objects/*/maps",
      "POST /api/v1/projects/*/objects/*/mesh",
      "POST /api/v1/projects/*/objects/*/fills",
      "POST /api/v1/projects/*/layers/*/maps",
      "POST /api/v1/projects/*/objects/*/resample",
      "POST /api/v1/projects/*/environment",
      "POST /api/v1/projects/*/stamps",
      "DELETE /api/v1/projects/*/stamps/*",
      "POST /api/v1/projects/*/versions",
      "POST /api/v1/projects/*/versions/*/restore",
      "GET /api/v1/projects/*/source",
      "POST /api/v1/projects/*/source/reload",
      "stroke_begin",
      "stroke_move",
      "undo",
      "redo",
      "layer_add",
      "layer_set",
      "layer_move",
      "layer_merge",
      "layer_remove",
      "mask",
      "mask_region",
      "object_set",
      "object_remove",
      "scene_set"}},
    {"own",
     {"PATCH /api/v1/projects/*", "DELETE /api/v1/projects/*",
      "DELETE /api/v1/projects/*/versions/*", "GET /api/v1/projects/*/sharing",
      "PATCH /api/v1/projects/*/sharing", "POST /api/v1/projects/*/link",
      "DELETE /api/v1/projects/*/link"}},
};

std::map<std::string, std::string> needs_by_name() {
  std::map<std::string, std::string> needs;
  for (const auto& [need, names] : required_needs) {
    for (const std::string& name : names) needs[name] = need;
  }
  return needs;
}

struct Visitor {
  std::string who;
  std::string token;
  int role;   ///< -1 without a token, 0 for a guest, then viewer, artist and admin.
  int right;  ///< 0 for none, then view, edit and own.

  /// The code of the refusal that is due, or "passes".
  std::string due(const std::string& need) const {
    const std::vector<std::string> roles{"anyone", "viewer", "artist", "admin"};
    const std::vector<std::string> rights{"none", "view", "edit", "own"};
    if (role < 0) return "401 unauthorized";
    if (need == "their job")
      return role < 2 ? "403 forbidden" : right < 3 ? "404 no_job" : "passes";
    if (const auto found = std::ranges::find(roles, need); found != roles.end())
      return role >= found - roles.begin() ? "passes" : "403 forbidden";
    if (right == 0) return "404 no_project";
    return right >= std::ranges::find(rights, need) - rights.begin() ? "passes" : "403 forbidden";
  }
};

class Rights : public Team {
 protected:
  Rights() {
    const std::string other = call(admin, "POST", "projects", {{"copy_of", "test"}})["id"];
    visitors = {{"a guest", "", 0, 1},
                {"a stranger", "", -1, 0},
                {"a guesser", "wrong", -1, 0},
                {"another project's guest",
                 call(admin, "POST", "projects/" + other + "/link")["token"], 0, 0},
                {"an unshared viewer", add("Outsider", Role::viewer), 1, 0},
                {"a viewer who was given edit", add("Director", Role::viewer), 1, 1},
                {"an unshared artist", add("Rival"), 2, 0},
                {"an artist who may view", add("Reader"), 2, 1},
                {"an artist who may edit", add("Partner"), 2, 2},
                {"the owner", add("Owner"), 2, 3},
                {"a named admin", add("Boss", Role::admin), 3, 3},
                {"the start-up token", admin, 3, 3}};
    restore();
  }

  /// Puts back the project "p", its sharing and its link.
  void restore() {
    if (send(admin, "GET", "projects/p").status != 200)
      send(admin, "POST", "projects", {{"copy_of", "test"}, {"name", "p"}});
    share({{"owner", "Owner"},
           {"people",
            {{{"name", "Director"}, {"right", "edit"}},
             {{"name", "Reader"}, {"right", "view"}},
             {{"name", "Partner"}, {"right", "edit"}}}}},
          "p");
    visitors[0].token = call(admin, "POST", "projects/p/link")["token"];
  }

  std::string token_of(const std::string& who) const {
    return std::ranges::find(visitors, who, &Visitor::who)->token;
  }

  std::string outcome(const Visitor& visitor, const std::string& route) const {
    std::string path = route.substr(route.find(' ') + 1);
    boost::replace_first(path, "/projects/*", "/projects/p");
    boost::replace_all(path, "*", "1");
    const Response response = send(visitor.token, route.substr(0, route.find(' ')),
                                   path == "/ws" ? "/ws?project=p" : path);
    if (response.status < 400) return "passes";
    const std::string code = json::parse(response.body)["code"];
    // Any other complaint is about the empty body, or the made-up names.
    const bool is_refusal = response.status == 401 || response.status == 403 ||
                            response.status >= 429 || code == "no_project" || code == "no_job";
    return is_refusal ? fmt::format("{} {}", response.status, code) : "passes";
  }

  std::vector<Visitor> visitors;
  const std::map<std::string, std::string> needs = needs_by_name();
};

TEST_F(Rights, TheTableHasEveryRouteAndMessage) {
  std::vector<std::string> built = api::list_routes();
  for (const std::string_view name : protocol::message_names()) built.emplace_back(name);
  std::vector<std::string> listed;
  listed.reserve(needs.size());
  for (const auto& entry : needs) listed.push_back(entry.first);
  EXPECT_THAT(listed, testing::UnorderedElementsAreArray(built));
}

TEST_F(Rights, EachRouteAnswersEachVisitorAsTheTableSays) {
  ASSERT_EQ(call(token_of("the owner"), "POST", "jobs",
                 {{"project", "p"}, {"width", 8}, {"height", 8}})["id"],
            1);
  for (const std::string& route : api::list_routes()) {
    for (const Visitor& visitor : visitors) {
      const std::string got = outcome(visitor, route);
      EXPECT_EQ(got, visitor.due(needs.at(route))) << route << " by " << visitor.who;
      if (got == "passes" && (route.ends_with("link") || route == "DELETE /api/v1/projects/*"))
        restore();
    }
  }
  for (const Visitor& visitor : visitors) {
    EXPECT_EQ(send(visitor.token, "GET", "projects").body.find(R"("id":"p")") != std::string::npos,
              visitor.right > 0)
        << visitor.who;
  }
}

TEST_F(Rights, EachMessageAnswersEachVisitorAsTheTableSays) {
  // Unknown keys are ignored, so one body is well formed for every type.
  json message = json::parse(R"({"protocol": 1, "width": 8, "height": 8, "position": [0, 9, 1],
      "target": [0, 0, 0], "brush": {}, "points": [{"x": 4, "y": 4}], "frame": 0, "id": 0, "x": 1,
      "y": 1, "shading": "clay", "object": "thing", "layer": 999, "action": "clear"})");
  for (const Visitor& visitor : visitors) {
    if (visitor.right == 0) {
      EXPECT_THAT(error_of([&] { join(visitor.token, "p"); }),
                  HasSubstr(visitor.due("view").substr(0, 3)));
      continue;
    }
    const sculpt::Snapshot before = server.document("p");
    const auto client = join(visitor.token, "p", 8);
    for (const std::string_view type : protocol::message_names()) {
      message["type"] = type;
      client->input(message);
      client->send({{"type", "pick"}, {"id", 7}, {"x", 0}, {"y", 0}});
      std::string got = "passes";
      for (json reply; (reply = client->text())["id"] != 7;) {
        if (reply["code"] == "forbidden") got = "403 forbidden";
      }
      EXPECT_EQ(got, visitor.due(needs.at(std::string(type)))) << type << " by " << visitor.who;
    }
    EXPECT_EQ(server.document("p") == before, visitor.right == 1) << visitor.who;
  }
}

TEST_F(Rights, NoCopyJobOrUploadIsAWayRound) {
  const std::string rival = token_of("an unshared artist");
  const json copy{{"copy_of", "p"}};
  EXPECT_EQ(call(rival, "POST", "projects", copy)["code"], "no_project");
  EXPECT_EQ(call(token_of("an artist who may view"), "POST", "projects", copy)["code"],
            "forbidden");
  EXPECT_EQ(call(rival, "POST", "jobs", {{"project", "p"}})["code"], "no_project");
  EXPECT_EQ(call(token_of("an artist who may view"), "POST", "jobs", {{"project", "p"}})["code"],
            "forbidden");
  const json made = call(token_of("an artist who may edit"), "POST", "projects", copy);
  EXPECT_EQ(made["owner"], "Partner");
  EXPECT_EQ(call(token_of("the owner"), "GET", "projects/" + made["id"].get<std::string>())["code"],
            "no_project");

  const std::string upload = call(token_of("the owner"), "POST", "uploads")["id"];
  EXPECT_EQ(call(rival, "PUT", "uploads/" + upload + "/a.obj")["code"], "no_upload");
  EXPECT_EQ(call(rival, "POST", "projects", {{"upload", upload}})["code"], "no_upload");
  EXPECT_EQ(call(rival, "POST", "jobs", {{"upload", upload}})["code"], "no_upload");
  EXPECT_EQ(call(rival, "DELETE", "uploads/" + upload)["code"], "no_upload");
}

}  // namespace
}  // namespace burin::test
