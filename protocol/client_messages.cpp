#include "protocol/client_messages.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace burin::protocol {
namespace {

/// The types of MessageBody's alternatives, and a reader for each.
struct MessageTable {
  template <typename... Body>
  explicit MessageTable(std::type_identity<std::variant<Body...>> /*bodies*/) {
    (add<Body>(), ...);
  }

  template <typename Body>
  void add() {
    if constexpr (std::is_same_v<Body, Edit>) {
      for (const std::string_view name : Edit::names) {
        types.push_back({name, MessageKind::input, Right::edit});
        readers.push_back([](const JsonReader& json) -> MessageBody {
          return Edit{.continues = read_flag(json["continues"])};
        });
      }
    } else if constexpr (std::is_empty_v<Body>) {
      types.push_back(Body::type);
      readers.push_back([](const JsonReader& /*json*/) -> MessageBody { return Body{}; });
    } else if constexpr (!std::is_same_v<Body, Malformed>) {
      types.push_back(Body::type);
      readers.push_back([](const JsonReader& json) -> MessageBody { return Body::read(json); });
    }
  }

  std::vector<MessageType> types;
  std::vector<MessageBody (*)(const JsonReader&)> readers;
};

const MessageTable& message_table() {
  static const MessageTable table{std::type_identity<MessageBody>()};
  return table;
}

}  // namespace

const std::vector<MessageType>& message_types() {
  return message_table().types;
}

std::vector<std::string_view> message_names() {
  std::vector<std::string_view> names(message_types().size());
  std::ranges::transform(message_types(), names.begin(), &MessageType::name);
  return names;
}

ClientMessage parse_client_message(std::string_view text) {
  ClientMessage message;
  try {
    const auto document = std::make_shared<const nlohmann::json>(parse_json(text));
    const JsonReader json(*document);
    // Read first, so that any other fault is reported with it.
    if (json["seq"]) message.seq = read_count(json["seq"]);
    const std::size_t index = json["type"].choice(message_names());
    const MessageType& type = message_types()[index];
    if (type.kind == MessageKind::query) {
      message.seq.reset();
    } else if (!message.seq) {
      json["seq"].refuse("a whole number that rises with each input");
    }
    if (type.name == Hello::type.name && read_count(json["protocol"]) != version) {
      message.body =
          Malformed{"unsupported_protocol", fmt::format("protocol is {}; this server speaks {}",
                                                        read_count(json["protocol"]), version)};
      return message;
    }
    message.body = message_table().readers[index](json);
    message.needs = type.needs;
    if (auto* edit = std::get_if<Edit>(&message.body)) edit->message = document;
    if (auto* move = std::get_if<CameraMove>(&message.body)) move->message = document;
  } catch (const Error& error) {
    message.body = Malformed{"bad_message", error.what()};
  }
  return message;
}

}  // namespace burin::protocol
