// The server as a client sees it, over real sockets.
#include "renderer/formats/codecs.hpp"
#include "server/view/dirty_region.hpp"
#include "tests/harness.hpp"
#include "tests/support/client.hpp"
#include "tests/support/local_server.hpp"

namespace burin::test {
namespace {

using nlohmann::json;
using protocol::Frame;

constexpr int view_side = 400;
constexpr Rect whole{0, 0, view_side, view_side};

class Stream : public testing::Test {
 protected:
  void SetUp() override { welcome = client->hello(view_side, view_side); }

  std::unique_ptr<Client> connect() const {
    return std::make_unique<Client>(server.port(), LocalServer::socket_target());
  }
  void begin() {
    client->input(
        {{"type", "stroke_begin"}, {"brush", {{"tool", "draw"}, {"radius", 20}, {"strength", 1}}}});
  }
  std::int64_t move(double x, double y) {
    return client->input({{"type", "stroke_move"}, {"points", {{{"x", x}, {"y", y}}}}});
  }
  std::int64_t send(const char* type) { return client->input({{"type", type}}); }
  std::int64_t look_from(double x) {
    return client->input({{"type", "camera"}, {"position", {x, 50, 0}}, {"target", {0, 0, 0}}});
  }
  scene::HeightMap map() { return flatten(server.document()->objects[0]).displacement.value().map; }

  /// Whether nothing comes, even after the server has surely had its turn.
  bool is_silent() {
    client->send({{"type", "pick"}, {"id", 1}, {"x", 0}, {"y", 0}});
    const auto answer = client->receive(Client::patience);
    return answer && std::holds_alternative<json>(*answer) &&
           !client->receive(std::chrono::milliseconds(400));
  }

  LocalServer server{square_from_above(256), {.device = device_options()}};
  std::unique_ptr<Client> client = connect();
  json welcome;
};

TEST_F(Stream, ConvergesAndFallsSilent) {
  EXPECT_EQ(welcome["type"], "welcome");
  EXPECT_EQ(welcome["project"], "test");
  EXPECT_EQ(welcome["objects"][0]["name"], "thing");
  EXPECT_EQ(welcome["camera"]["position"], json({0, 50, 0}));
  EXPECT_EQ(client->frame().header.region, whole);
  const Frame last = client->frame_for(0, true);
  EXPECT_EQ(last.header.samples, 4);
  EXPECT_EQ(formats::decode_jpeg(last.jpeg).width(), view_side);
  EXPECT_TRUE(is_silent());
}

TEST_F(Stream, AStrokeSendsOnlyTheRegionAroundTheCursor) {
  client->frame_for(0, true);
  const scene::HeightMap flat = map();
  begin();
  for (int x = 60; x < 340; x += 35) {
    const std::int64_t seq = move(x, 300);
    Frame frame;
    do {
      frame = client->frame();
      ASSERT_LE(std::max(frame.header.region.width, frame.header.region.height), view::window_side);
      ASSERT_FALSE(frame.header.final);
    } while (frame.header.seq < seq);
    EXPECT_FALSE(frame.header.region.clipped({x, 300, 1, 1}).empty());
    EXPECT_GT(map().at(x * 256 / view_side, 64), 0.5F);
  }
  const Frame last = client->frame_for(send("stroke_end"), true);
  EXPECT_EQ(last.header.region, whole);
  EXPECT_EQ(last.header.undo, 1);
  EXPECT_EQ(client->frame_for(send("undo")).header.redo, 1);
  EXPECT_EQ(texels_differing(map(), flat), 0);
}

TEST(StreamShading, AFrameSaysWhetherItIsPathTraced) {
  // With no time for a frame it is a preview, and with all the time it is not.
  for (const double frame_ms : {1e-6, 1e6}) {
    const LocalServer server(square_from_above(64),
                             {.device = device_options(), .frame_ms = frame_ms});
    Client client(server.port(), LocalServer::socket_target());
    client.hello(64, 64);
    EXPECT_FALSE(client.frame_for(0, true).header.is_preview);
    client.input({{"type", "stroke_begin"}, {"brush", json::object()}});
    const std::int64_t seq =
        client.input({{"type", "stroke_move"}, {"points", {{{"x", 32}, {"y", 32}}}}});
    EXPECT_EQ(client.frame_for(seq).header.is_preview, frame_ms < 1);
    EXPECT_FALSE(client.frame_for(client.input({{"type", "stroke_end"}}), true).header.is_preview);
  }
}

TEST_F(Stream, AFinalFrameOwesNothingToEarlierViews) {
  const std::string first = client->frame_for(0, true).jpeg;
  for (const double x : {1.0, 2.0, 3.0}) client->frame_for(look_from(x));
  EXPECT_EQ(client->frame_for(look_from(0), true).jpeg, first);
}

TEST_F(Stream, ACameraWithAWrongKeyIsRefusedWhole) {
  const std::string first = client->frame_for(0, true).jpeg;
  client->input({{"type", "camera"},
                 {"position", {9, 9, 9}},
                 {"target", {0, 0, 0}},
                 {"projection", "fisheye"}});
  const json error = client->text();
  EXPECT_EQ(error["code"], "bad_message");
  EXPECT_THAT(error["message"].get<std::string>(), HasSubstr("orthographic"));
  EXPECT_EQ(client->frame_for(send("undo"), true).jpeg, first);
}

TEST_F(Stream, InputsThatChangeNothingGetAFrameToo) {
  client->frame_for(0, true);
  EXPECT_TRUE(client->frame_for(send("undo")).header.final);
  EXPECT_TRUE(client->frame_for(look_from(0)).header.final);
  begin();
  EXPECT_FALSE(client->frame_for(move(-900, 0)).header.final);
  EXPECT_EQ(client->frame_for(send("stroke_end"), true).header.undo, 0);
}

TEST_F(Stream, WithoutCreditNothingIsSentAndNoSampleIsLost) {
  client->frame_for(0, true);
  client->acknowledges = false;
  std::int64_t last_frame = 0;
  for (int i = 1; i <= limits::frame_credit; ++i)
    last_frame = client->frame_for(look_from(0.01 * i)).header.frame;
  while (const auto late = client->receive(std::chrono::milliseconds(100)))
    last_frame = std::get<Frame>(*late).header.frame;
  begin();
  // More than the inbox holds.
  for (int i = 0; i <= 1000; ++i) move(100 + 0.2 * i, 200);
  const std::int64_t end = send("stroke_end");
  EXPECT_TRUE(is_silent());
  EXPECT_GT(map().at(190, 128), 0.5F);
  client->acknowledges = true;
  client->send({{"type", "ack"}, {"frame", last_frame}});
  EXPECT_EQ(client->frame_for(end).header.undo, 1);
}

TEST_F(Stream, ABadMessageIsNamedAndTheConnectionGoesOn) {
  const auto code_for = [&](const std::string& bytes, bool binary = false) {
    client->send_bytes(bytes, binary);
    return client->text()["code"];
  };
  EXPECT_EQ(code_for("{oops"), "bad_message");
  EXPECT_EQ(code_for("{}", true), "bad_message");
  EXPECT_EQ(code_for(std::string(2 * limits::message_bytes, ' ')), "too_large");
  EXPECT_EQ(code_for(R"({"type":"stroke_end","seq":1})"), "bad_order");
  EXPECT_EQ(code_for(R"({"type":"ack","frame":99999})"), "bad_order");
  EXPECT_EQ(code_for(R"({"type":"hello","protocol":1,"width":9,"height":9})"), "bad_order");
  const std::int64_t refused =
      client->input({{"type", "stroke_begin"}, {"brush", {{"radius", 0}}}});
  EXPECT_EQ(client->text(), json({{"type", "error"},
                                  {"code", "bad_message"},
                                  {"seq", refused},
                                  {"message", "brush.radius is 0; use 1 to 512"}}));
  EXPECT_EQ(client->frame_for(look_from(1)).header.region, whole);

  const auto stranger = connect();
  stranger->input({{"type", "undo"}});
  EXPECT_EQ(stranger->text()["message"], "send hello first");
}

TEST_F(Stream, AnotherViewerSeesTheStrokeAndCanUndoItAfterACutConnection) {
  const auto watcher = connect();
  watcher->hello(64, 64);
  const std::string before = watcher->frame_for(0, true).jpeg;
  begin();
  client->frame_for(move(200, 200));
  EXPECT_NE(watcher->frame_for(0, true).jpeg, before);
  client.reset();
  while (watcher->frame().header.undo == 0) {
  }
  EXPECT_EQ(watcher->frame_for(watcher->input({{"type", "undo"}}), true).jpeg, before);
}

TEST_F(Stream, AnEditIsToldToAllAndSavedAndShown) {
  const auto watcher = connect();
  watcher->hello(32, 32);
  const std::string before = watcher->frame_for(0, true).jpeg;
  const std::int64_t seq = client->input(
      {{"type", "object_set"}, {"object", "thing"}, {"material", {{"color", {1, 0, 0}}}}});
  EXPECT_EQ(client->frame_for(seq).header.undo, 1);
  EXPECT_EQ(client->notice("saved")["seq"], seq);
  EXPECT_EQ(watcher->notice("scene")["scene"]["objects"][0]["materials"][0]["color"],
            json({1, 0, 0}));
  EXPECT_NE(watcher->frame_for(0, true).jpeg, before);

  const std::int64_t refused = client->input({{"type", "layer_remove"}, {"layer", 77}});
  EXPECT_EQ(client->text(), json({{"type", "error"},
                                  {"code", "bad_edit"},
                                  {"seq", refused},
                                  {"message", "there is no layer 77"}}));
  begin();
  client->input({{"type", "layer_add"}, {"object", "thing"}});
  EXPECT_EQ(client->text()["code"], "bad_order");
  for (const std::int64_t each : {send("stroke_end"), send("undo"), send("undo")})
    EXPECT_EQ(client->notice("saved")["seq"], each);
}

TEST_F(Stream, ALostDeviceCostsNoWork) {
  begin();
  client->frame_for(move(150, 200));
  server.scheduler().simulate_device_loss();
  move(250, 200);
  const std::string recovered = client->frame_for(send("stroke_end"), true).jpeg;
  EXPECT_GT(map().at(96, 128), 0.5F);
  EXPECT_GT(map().at(160, 128), 0.5F);
  send("undo");
  EXPECT_EQ(client->frame_for(send("redo"), true).jpeg, recovered);
}

TEST_F(Stream, ViewersBeyondTheLimitAreToldSo) {
  std::vector<std::unique_ptr<Client>> others;
  while (others.size() + 1 < limits::viewers) {
    others.push_back(connect());
    others.back()->hello(1, 1);
  }
  EXPECT_EQ(connect()->text()["code"], "too_many_viewers");
  EXPECT_EQ(client->frame_for(look_from(1)).header.region, whole);
}

TEST(StreamMemory, AnEditThatDoesNotFitIsToldAndCanBeUndone) {
  scheduling::SchedulerOptions options{.device = vulkan_options()};
  options.device.memory_limit_bytes = std::uint64_t{400} << 20U;
  const LocalServer server(square_from_above(8192), options);
  Client client(server.port(), LocalServer::socket_target());
  client.hello(16, 16);
  client.frame_for(0, true);
  client.input({{"type", "mask"}, {"object", "thing"}, {"action", "invert"}});
  EXPECT_EQ(client.text()["code"], "no_room");
  EXPECT_TRUE(client.frame_for(client.input({{"type", "undo"}}), true).header.final);
}

TEST(StreamMemory, AViewThatDoesNotFitIsRefusedAndTheOldOneStays) {
  scheduling::SchedulerOptions options{.device = device_options()};
  options.device.memory_limit_bytes = std::uint64_t{400} << 20U;
  const LocalServer server(square_from_above(16), options);
  Client client(server.port(), LocalServer::socket_target());
  client.hello(32, 32);
  client.input({{"type", "resize"}, {"width", 4096}, {"height", 4096}});
  EXPECT_THAT(client.text()["message"].get<std::string>(),
              HasSubstr("a 4096x4096 picture: it needs 640 MiB"));
  EXPECT_EQ(client.frame_for(client.input({{"type", "undo"}}), true).header.view_width, 32);
}

}  // namespace
}  // namespace burin::test
