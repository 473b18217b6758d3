// Several people at once: in one project, on one device, and when their access ends.
#include "tests/server/team.hpp"

namespace burin::test {
namespace {

using nlohmann::json;

class Together : public Team {
 protected:
  Together() { share({{"everyone", "edit"}}); }

  /// The first notice of this type for which `fits` holds.
  static json await(Client& client, const std::string& type,
                    const std::function<bool(const json&)>& fits) {
    json notice = client.notice(type);
    while (!fits(notice)) notice = client.notice(type);
    return notice;
  }
  static json peer_named(Client& client, const std::string& name) {
    while (true) {
      const json peers = client.notice("peers")["peers"];
      for (const json& peer : peers) {
        if (peer["name"] == name) return peer;
      }
    }
  }
  static void expect_to_be_dropped(Client& client) {
    EXPECT_EQ(client.text()["code"], "access_ended");
    EXPECT_THAT(error_of([&] { client.text(); }), HasSubstr("the connection has ended"));
  }

  std::string ana_token = add("Ana");
  std::string ben_token = add("<Ben>");
};

TEST_F(Together, UndoTakesBackOnesOwnStrokeAndKeepsTheOthers) {
  const auto ana = join(ana_token);
  const auto ben = join(ben_token);
  press(*ben, 48, 48);
  finish(*ben);
  const scene::HeightMap only_bens = map();
  finish(*ben, "undo");

  // Both strokes are open at once, and share the map's one tile.
  press(*ana, 16, 16);
  press(*ben, 48, 48);
  finish(*ana);
  finish(*ben);
  const scene::HeightMap both = map();
  EXPECT_GT(texels_differing(both, only_bens), 0);
  finish(*ana, "undo");
  EXPECT_EQ(texels_differing(map(), only_bens), 0);
  finish(*ana, "undo");
  EXPECT_EQ(texels_differing(map(), only_bens), 0);
  finish(*ana, "redo");
  EXPECT_EQ(texels_differing(map(), both), 0);
}

TEST_F(Together, EachSeesTheOthersCursorAndCanFollowTheirView) {
  auto ana = join(ana_token);
  const auto ben = join(ben_token);
  const json id = peer_named(*ben, "Ana")["id"];
  ana->send({{"type", "cursor"}, {"x", 48}, {"y", 32}, {"radius", 8}});
  const json cursor = ben->notice("cursor");
  EXPECT_EQ(cursor["peer"], id);
  EXPECT_NEAR(cursor["position"][0], 0.5, 1e-3);
  EXPECT_NEAR(cursor["radius"], 0.25, 1e-3);
  press(*ana, 16, 32);
  EXPECT_NEAR(await(*ben, "cursor", [](const json& at) { return at["sculpting"]; })["position"][0],
              -0.5, 1e-2);
  finish(*ana);

  ben->input({{"type", "follow"}, {"peer", id}});
  const std::int64_t moved =
      ana->input({{"type", "camera"}, {"position", {3, 40, 0}}, {"target", {0, 0, 0}}});
  EXPECT_EQ(ben->notice("camera")["position"], json({3, 40, 0}));
  EXPECT_EQ(ben->frame_for(0, true).jpeg, ana->frame_for(moved, true).jpeg);
  ana.reset();
  await(*ben, "peers", [](const json& all) { return all["peers"].size() == 1; });
  ben->input({{"type", "follow"}, {"peer", id}});
  EXPECT_EQ(ben->text()["code"], "bad_edit");
}

TEST_F(Together, LosingATokenALinkOrAShareEndsTheConnection) {
  const std::string link = call(admin, "POST", "projects/test/link")["token"];
  const auto ana = join(ana_token);
  const auto ben = join(ben_token);
  const auto guest = join(link);
  store::People(server.data()).remove("Ana");
  expect_to_be_dropped(*ana);
  EXPECT_EQ(send(ana_token, "GET", "me").status, 401U);

  send(admin, "DELETE", "projects/test/link");
  expect_to_be_dropped(*guest);
  EXPECT_EQ(send(link, "GET", "me").status, 401U);

  share({{"everyone", "view"}});
  press(*ben, 8, 8);
  EXPECT_EQ(ben->text()["code"], "forbidden");
  EXPECT_EQ(ben->text()["code"], "forbidden");
  share({{"everyone", "none"}});
  expect_to_be_dropped(*ben);
}

TEST_F(Together, AClientThatNeverReadsGetsFourFramesAndHoldsUpNobody) {
  const auto stalled = join(ben_token);
  const auto ana = join(ana_token);
  for (int i = 0; i < 20; ++i) {
    press(*ana, 10 + 2 * i, 32);
    ana->frame_for(ana->input({{"type", "stroke_end"}}));
  }
  const json viewers = call(admin, "GET", "status")["devices"][0]["projects"][0]["viewers"];
  EXPECT_EQ(viewers[0]["name"], "<Ben>");
  EXPECT_LE(viewers[0]["frames"], limits::frame_credit);
  EXPECT_GE(viewers[1]["frames"], 20);
}

TEST_F(Together, OnePersonCannotTakeEveryViewOrFloodTheServer) {
  std::vector<std::unique_ptr<Client>> views;
  while (views.size() < limits::viewers / 2) views.push_back(join(ana_token, "test", 1));
  EXPECT_EQ(Client(server.port(), "/ws?token=" + ana_token).text()["code"], "too_many_viewers");
  views.clear();

  const auto ben = join(ben_token);
  ben->send_bytes(std::string(1000, '['));
  EXPECT_THAT(ben->text()["message"].get<std::string>(), HasSubstr("16 levels"));
  int sent = 0;
  std::optional<Client::Message> reply;
  while (!reply || !std::holds_alternative<json>(*reply)) {
    for (int i = 0; i < 1000; ++i, ++sent) ben->send_bytes(R"({"type":"cursor"})");
    reply = ben->receive(std::chrono::milliseconds(1));
    ASSERT_LT(sent, 100 * limits::query_burst);
  }
  EXPECT_EQ(std::get<json>(*reply)["code"], "too_fast");
  EXPECT_GE(sent, limits::query_burst - 1);
}

TEST_F(Together, ManyHandsLeaveWhatTheyAllUndoAsItWas) {
  const scene::HeightMap flat = map();
  std::vector<std::jthread> hands;
  hands.reserve(4);
  for (int hand = 0; hand < 4; ++hand) {
    hands.emplace_back([&, hand, token = add(std::to_string(hand))] {
      for (int visit = 0; visit < 3; ++visit) {
        const auto client = join(token);
        press(*client, 8 + 16 * hand, 16 + 16 * visit);
        client->frame_for(client->input({{"type", "stroke_end"}}));
        EXPECT_EQ(send(token, "GET", "projects/test/objects/thing/displacement.exr").status, 200U);
        EXPECT_EQ(send(token, "GET", "/metrics").status, 200U);
        finish(*client, "undo");
      }
    });
  }
  hands.clear();
  EXPECT_EQ(texels_differing(map(), flat), 0);
}

TEST_F(Together, TheMetricsCountViewersAndStrokesAndNameNobody) {
  const auto ana = join(ana_token);
  press(*ana, 32, 32);
  ana->frame_for(ana->input({{"type", "stroke_end"}}));
  const std::string metrics = send(ana_token, "GET", "/metrics").body;
  for (const char* line :
       {"burin_viewers{device=\"0\"} 1\n", "burin_stroke_latency_seconds_count 1\n",
        "burin_frame_device_seconds_bucket", "burin_queued_inputs", "burin_device_memory_used"})
    EXPECT_THAT(metrics, HasSubstr(line));
  EXPECT_THAT(metrics, testing::Not(HasSubstr("Ana")));
}

class TwoDevices : public Team {
 protected:
  TwoDevices() : Team({.device = device_options(), .more_devices = {""}}) {}
  json devices() const { return call(admin, "GET", "status")["devices"]; }
};

TEST_F(TwoDevices, ProjectsAreSpreadAndLeaveWhenNobodyViewsThem) {
  send(admin, "POST", "projects", {{"primitive", "cube"}, {"resolution", 1024}});
  const auto first = join(admin);
  const auto second = join(admin);
  auto other = join(admin, "cube", 16);
  other->frame();
  const json busy = devices();
  EXPECT_EQ(busy[0]["projects"][0]["viewers"].size(), 2U);
  EXPECT_EQ(busy[1]["projects"][0]["id"], "cube");
  const std::int64_t its_bytes = busy[1]["projects"][0]["device_bytes"];
  EXPECT_GT(its_bytes, 0);

  other.reset();
  while (!devices()[1]["projects"].empty()) std::this_thread::yield();
  EXPECT_LE(devices()[1]["used_bytes"], busy[1]["used_bytes"].get<std::int64_t>() - its_bytes);
  EXPECT_TRUE(first->frame_for(0, true).header.final);
}

class SmallDevice : public Team {
 protected:
  SmallDevice() : Team(options()) {}
  static scheduling::SchedulerOptions options() {
    scheduling::SchedulerOptions small{.device = vulkan_options()};
    small.device.memory_limit_bytes = 400 * limits::mebibyte;
    return small;
  }
};

TEST_F(SmallDevice, TheNewcomerIsToldAndThoseAtWorkGoOn) {
  const auto at_work = join(admin);
  press(*at_work, 16, 16);
  at_work->frame();
  send(admin, "POST", "projects", {{"primitive", "plane"}, {"resolution", 16384}});
  const auto newcomer = join(admin, "plane", 16);
  const json refusal = newcomer->text();
  EXPECT_EQ(refusal["code"], "no_room");
  EXPECT_THAT(refusal["message"].get<std::string>(), HasSubstr("MiB"));
  EXPECT_EQ(at_work->frame_for(at_work->input({{"type", "stroke_end"}}), true).header.undo, 1);
}

}  // namespace
}  // namespace burin::test
