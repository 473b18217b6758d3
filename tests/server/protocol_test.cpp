#include <random>

#include "protocol/client_messages.hpp"
#include "protocol/frame.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using namespace protocol;

std::string refusal_of(std::string_view text) {
  const ClientMessage message = parse_client_message(text);
  const auto* malformed = std::get_if<Malformed>(&message.body);
  return malformed ? malformed->message : "accepted";
}

constexpr std::string_view move =
    R"({"type":"stroke_move","seq":7,"new":1,"points":[{"x":1.5,"y":-2},{"x":3,"y":4,"pressure":0.25}]})";

TEST(Protocol, ReadsAStrokesPoints) {
  const ClientMessage message = parse_client_message(move);
  EXPECT_EQ(message.seq, 7);
  const std::vector<StrokePoint>& points = std::get<StrokeMove>(message.body).points;
  ASSERT_EQ(points.size(), 2U);
  EXPECT_EQ(points[0].pixel, glm::dvec2(1.5, -2));
  EXPECT_EQ(points[0].pressure, 1);
  EXPECT_EQ(points[1].pressure, 0.25);
}

TEST(Protocol, NamesWhatIsWrongAndWhatIsAllowed) {
  EXPECT_THAT(refusal_of("[]"), HasSubstr("use an object"));
  EXPECT_THAT(refusal_of(R"({"type":"jump"})"), HasSubstr(R"(type is "jump"; use one of "hello")"));
  EXPECT_THAT(refusal_of(R"({"type":"undo"})"), HasSubstr("seq is missing"));
  EXPECT_THAT(refusal_of(R"({"type":"hello","protocol":2})"), HasSubstr("this server speaks 1"));
  EXPECT_THAT(refusal_of(R"({"type":"hello","protocol":1,"width":9000,"height":1})"),
              HasSubstr("width is 9000; use a whole number from 1 to 4096"));
  EXPECT_THAT(refusal_of(R"({"type":"stroke_begin","seq":1,"brush":{"strength":2}})"),
              HasSubstr("brush.strength is 2; use 0 to 1"));
  EXPECT_THAT(refusal_of(R"({"type":"camera","seq":1,"position":[1,2,3],"target":[1,2,3]})"),
              HasSubstr("other than the position"));
  EXPECT_THAT(refusal_of(R"({"type":"stroke_move","seq":1,"points":[{"x":1e999,"y":0}]})"),
              HasSubstr("not valid JSON"));
}

TEST(Parsers, RefuseEveryTruncationOfAValidInput) {
  for (const fuzz::Target& target : fuzz::make_targets()) {
    for (const std::string& input : target.valid_inputs) {
      ASSERT_NO_THROW(target.parse(input)) << input;
      for (std::size_t length = 0; length < input.size(); ++length)
        ASSERT_THAT(error_of([&] { target.parse(input.substr(0, length)); }),
                    testing::AnyOf(HasSubstr("not valid JSON"), HasSubstr("cut off")))
            << target.name << " at " << length;
    }
  }
}

TEST(Parsers, SurviveSeededDamage) {
  const std::array<std::string, 10> words{"0",    "-1", "9",  "1e30", "4294967296",
                                          "null", "[]", "{}", "\"\"", std::string(1, '\0')};
  std::mt19937 random(1);
  for (const fuzz::Target& target : fuzz::make_targets()) {
    std::array<int, 2> outcomes{};
    for (int round = 0; round < 4000; ++round) {
      std::string input = target.valid_inputs[random() % target.valid_inputs.size()];
      // Half of the damage is to a digit, where it leaves the syntax whole.
      const std::size_t anywhere = random() % input.size();
      const std::size_t at =
          round % 2 == 0 ? anywhere
                         : std::min(input.find_first_of("0123456789", anywhere), input.size());
      input.replace(at, 1,
                    round % 8 == 0 ? std::string(1, static_cast<char>(random()))
                                   : words[random() % words.size()]);
      ++outcomes[error_of([&] { target.parse(input); }) == "no error was thrown" ? 1 : 0];
    }
    EXPECT_THAT(outcomes, testing::Each(testing::Gt(50))) << target.name;
  }
}

TEST(Protocol, AFrameIsALengthAHeaderAndAJpeg) {
  const Frame frame{{.frame = 3,
                     .seq = 9,
                     .region = {16, 32, 48, 64},
                     .view_width = 99,
                     .view_height = 98,
                     .samples = 5,
                     .is_preview = true,
                     .final = true},
                    "jpeg"};
  const std::string bytes = encode(frame);
  EXPECT_EQ(bytes.substr(0, 5), std::string({static_cast<char>(bytes.size() - 8), 0, 0, 0, '{'}));
  EXPECT_EQ(decode_frame(bytes).header, frame.header);
  EXPECT_THAT(bytes, HasSubstr(R"("shading":"preview")"));
  EXPECT_THAT(encode(Frame{}), HasSubstr(R"("shading":"paths")"));
  EXPECT_EQ(decode_frame(bytes).jpeg, "jpeg");
  for (std::size_t length = 0; length < bytes.size() - 4; ++length)
    ASSERT_THROW(decode_frame(bytes.substr(0, length)), Error);
}

}  // namespace
}  // namespace burin::test
