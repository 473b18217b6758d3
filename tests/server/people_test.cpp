// People who join and leave, and what is deleted.
#include "server/store/names.hpp"
#include "tests/server/cluster.hpp"
#include "tests/server/team.hpp"

namespace burin::test {
namespace {

using nlohmann::json;

TEST(Names, AreTrimmedAndCannotPassForOthers) {
  EXPECT_EQ(store::tidy_name("\u00A0Ana  Lima\t\n"), "Ana Lima");
  for (const char* bad : {"", " ", "\u200B", "a\nb", "a\x1B", "\xFF"})
    EXPECT_THROW(store::tidy_name(bad), Error) << bad;
  for (const char* twin : {"ALICE", "AIice", "\u0410lice", "Al\u200Bice", "\uFF21lice"})
    EXPECT_TRUE(store::look_alike("Alice", twin)) << twin;
  EXPECT_TRUE(store::look_alike("Zo\u00EB", "Zoe\u0308"));
  for (const char* other : {"Alicia", "Alice 2", "\u0410\u043B\u0438\u0441\u0430"})
    EXPECT_FALSE(store::look_alike("Alice", other)) << other;
}

TEST(Names, GiveReadableIdsInAnyScript) {
  EXPECT_EQ(store::id_for("Камень 2"), "kamen-2");
  EXPECT_EQ(store::id_for("石头"), "shi-tou");
  EXPECT_EQ(store::id_for("Röck"), "rock");
  EXPECT_EQ(store::id_for("🐉"), "dragon");
  EXPECT_EQ(store::id_for("../"), "project");
}

class Leaving : public Team {
 protected:
  std::string make_project(const std::string& token, const std::string& name) const {
    return call(token, "POST", "projects",
                {{"primitive", "plane"}, {"resolution", 16}, {"name", name}})
        .at("id");
  }

  std::string ana = add("Ana");
  std::string ben = add("Ben");
};

TEST_F(Leaving, EndsLinksSharesAndJobsEvenIfANamesakeComesAtOnce) {
  make_project(ana, "own");
  make_project(ben, "private");
  share({{"people", {{{"name", "Ana"}, {"right", "edit"}}}}}, "private");
  const std::string link = call(ana, "POST", "projects/own/link")["token"];
  call(ana, "POST", "jobs", {{"project", "private"}, {"samples", limits::samples}});

  store::People(server.data()).remove("Ana");
  const std::string namesake = add("Ana");
  EXPECT_EQ(send(namesake, "GET", "projects/private").status, 404U);
  EXPECT_EQ(call(namesake, "GET", "jobs")["jobs"], json::array());
  EXPECT_EQ(call(namesake, "GET", "projects/own")["right"], "own");
  EXPECT_EQ(send(link, "GET", "projects/own").status, 401U);
  EXPECT_EQ(call(admin, "GET", "jobs/1")["state"], "cancelled");
  await("the store", [&] { return store::People(server.data()).departures().empty(); });
  EXPECT_TRUE(store::ProjectFile(server.data() + "/projects/private/project.sqlite", "")
                  .sharing()
                  ->people.empty());
}

TEST_F(Leaving, AnHeirGetsTheProjectsAndTheBin) {
  make_project(ana, "own");
  send(ana, "DELETE", "projects/" + make_project(ana, "old"));
  EXPECT_EQ(call(admin, "DELETE", "people/Ana?give_to=Nobody")["code"], "no_person");
  EXPECT_EQ(call(admin, "DELETE", "people/Ana?give_to=Ben")["projects"], json({"own"}));
  EXPECT_EQ(call(ben, "GET", "projects/own")["owner"], "Ben");
  EXPECT_EQ(call(ben, "GET", "bin")["projects"].size(), 1U);
  EXPECT_EQ(call(add("Ana"), "GET", "projects")["projects"], json::array());
}

TEST_F(Leaving, ANewTokenKeepsAllElse) {
  share({{"people", {{{"name", "Ana"}, {"right", "edit"}}}}});
  const std::string token = call(admin, "POST", "people/Ana/token")["token"];
  EXPECT_EQ(send(ana, "GET", "me").status, 401U);
  EXPECT_EQ(call(token, "GET", "projects/test")["right"], "edit");
}

TEST_F(Leaving, ADeletedProjectWaitsInItsOwnersBin) {
  share({{"owner", "Ana"}, {"everyone", "edit"}});
  {
    const auto artist = join(ben);
    press(*artist, 30, 30);
    finish(*artist);
  }
  const scene::HeightMap sculpted = map();
  send(ana, "DELETE", "projects/test");
  const json entry = call(ana, "GET", "bin")["projects"].at(0);
  const std::string path = "bin/" + entry["id"].get<std::string>();
  EXPECT_EQ(entry["expires"].get<int>() - entry["deleted"].get<int>(), 30 * 86400);
  EXPECT_EQ(send(ben, "DELETE", path).status, 404U);
  EXPECT_EQ(send(ben, "DELETE", "bin").status, 204U);
  EXPECT_EQ(call(ana, "POST", path + "/restore")["id"], "test");
  EXPECT_EQ(texels_differing(map(), sculpted), 0);

  send(ana, "DELETE", "projects/test");
  send(admin, "DELETE", "bin");
  EXPECT_TRUE(std::filesystem::is_empty(server.data() + "/bin"));
}

}  // namespace
}  // namespace burin::test
