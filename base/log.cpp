#include "base/log.hpp"

#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "base/json_reader.hpp"

namespace burin {
namespace {

/// An event is logged as its JSON, from this place, which is how the formatter knows it.
constexpr spdlog::source_loc event_source{"event", 1, ""};

class Message : public spdlog::custom_flag_formatter {
 public:
  explicit Message(LogFormat format) : format_(format) {}
  std::unique_ptr<custom_flag_formatter> clone() const override {
    return std::make_unique<Message>(format_);
  }

  void format(const spdlog::details::log_msg& entry, const std::tm& /*time*/,
              spdlog::memory_buf_t& out) override {
    const std::string_view payload(entry.payload.data(), entry.payload.size());
    const bool is_event = !entry.source.empty();
    std::string text;
    if (format_ == LogFormat::json) {
      text = is_event ? payload.substr(1, payload.size() - 2) : "\"message\":" + in_quotes(payload);
    } else if (is_event) {
      nlohmann::json fields = nlohmann::json::parse(payload);
      text = fields["event"];
      fields.erase("event");
      for (const auto& field : fields.items())
        text += fmt::format(" {}={}", field.key(), dump_json(field.value()));
    } else {
      // A name must not be able to forge a line, or to drive the terminal.
      for (const char letter : payload)
        text += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
    out.append(text);
  }

 private:
  LogFormat format_;
};

}  // namespace

void set_log_format(LogFormat format) {
  const bool is_json = format == LogFormat::json;
  auto formatter = std::make_unique<spdlog::pattern_formatter>(
      is_json ? spdlog::pattern_time_type::utc : spdlog::pattern_time_type::local);
  formatter->add_flag<Message>('*', format)
      .set_pattern(is_json ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%*})"
                           : "%H:%M:%S %^%l%$: %*");
  const auto logger = std::make_shared<spdlog::logger>(
      "burin", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
  logger->set_formatter(std::move(formatter));
  spdlog::set_default_logger(logger);
}

void log_event(std::string_view event, const nlohmann::json& fields) {
  nlohmann::json entry = fields;
  entry["event"] = event;
  spdlog::log(event_source, spdlog::level::info, "{}", dump_json(entry));
}

}  // namespace burin
