#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/transmission_request.hpp"
#include "kit/own_position.hpp"
#include "mission/status_text.hpp"

namespace lutra {
namespace {

constexpr std::string_view all_commands =
    "abort, stop, start, force, go, sk, loiter, rows, listen, hunt, info, errors, pos, help";

class TextActions final : public Task {
public:
  explicit TextActions(Context& context) : Task{context} {
    subscribe<imc::TextMessage>([this](const imc::TextMessage& text, const imc::Message& message) {
      // Answers are TextMessages too, and two boats must not keep answering each other.
      if (!text.origin.starts_with(answer_mark)) obey(text.text, {message.header, message.origin, text.origin});
    });
    hear_outcome<imc::Aborted>([](const auto&) { return "Aborted."; });
    hear_outcome<imc::PlanControl>([](const imc::PlanControl& reply) {
      return fmt::format("{}{}.", reply.type == imc::PlanControl::Type::success ? "OK: " : "Refused: ", reply.info);
    });
    hear_outcome<imc::PlanGeneration>([](const imc::PlanGeneration& reply) {
      return reply.op == imc::PlanGeneration::Op::success ? "OK: started." : fmt::format("Refused: {}.", reply.params);
    });
    subscribe<imc::PlanControlState>([this](const auto& state) { plan_ = state; }, {.unhurried = true});
    subscribe<imc::VehicleState>([this](const auto& state) { vehicle_ = state; }, {.unhurried = true});
  }

private:
  static constexpr std::string_view answer_mark = "answer from ";

  struct Sender {
    imc::Header header;
    imc::Origin origin;
    std::string address;
  };

  void obey(std::string_view text, const Sender& sender) {
    text = trim(text);
    const std::size_t end = std::min(text.find_first_of(" \t\n"), text.size());
    const std::string command = to_lower(text.substr(0, end));
    const std::string rest{trim(text.substr(end))};
    log_info("'{}' from {}", text, sender.address.empty() ? vessel().name_of(sender.header.source) : sender.address);

    if (!contains(*commands_, command) || !contains(split(all_commands), command)) {
      return answer(sender, fmt::format("'{}' is no command{}", command, suggestion(command, *commands_)));
    }
    if (command == "help") return answer(sender, fmt::format("Commands: {}. {}", join(*commands_), *help_url_));
    if (command == "info") return answer(sender, mission::describe_activity(plan_, vehicle_));
    if (command == "errors") return answer(sender, mission::describe_errors(vehicle_));
    if (command == "pos") return answer(sender, mission::describe_position(position_.fresh()));

    awaiting_ = sender;
    publish(order_for(command, rest), {.to = vessel().id, .role = sender.origin.role});
  }

  static imc::Any order_for(const std::string& command, const std::string& rest) {
    if (command == "abort") return imc::Abort{};
    if (command == "stop") return imc::PlanControl{.op = imc::PlanControl::Op::stop};
    if (command == "start") return imc::PlanControl{.plan_id = rest};
    if (command == "force") return imc::PlanControl{.plan_id = rest, .flags = imc::PlanControl::Flags::ignore_errors};
    // Commas part both arguments and the numbers of a list.
    std::string arguments;
    for (const std::string& word : split(rest, " ;,")) arguments += (to_number(word) ? "," : ";") + word;
    return imc::PlanGeneration{.cmd = imc::PlanGeneration::Cmd::execute,
                               .plan_id = command,
                               .params = arguments.empty() ? "" : arguments.substr(1)};
  }

  template <class T, class Describe>
  void hear_outcome(Describe describe) {
    subscribe<T>(
        [this, describe](const T& outcome, const imc::Message& message) {
          const bool is_ours =
              message.header.destination == vessel().id && message.header.destination_entity == entity();
          if (is_ours && awaiting_) answer(*std::exchange(awaiting_, std::nullopt), describe(outcome));
        },
        {.from = From::own});
  }

  // A text from aboard came through a modem's task, which sends the answer on.
  void answer(const Sender& sender, const std::string& text) {
    if (!sender.origin.is_local())
      return reply(sender.header, imc::TextMessage{std::string{answer_mark} + vessel().name, text});
    using Request = imc::TransmissionRequest;
    publish(Request{.req_id = ++request_count_,
                    .comm_mean = Request::CommMean::gsm,
                    .destination = sender.address,
                    .deadline = wall_time_s() + reply_timeout_s_,
                    .data_mode = Request::DataMode::text,
                    .txt_data = text});
  }

  Parameter<Names> commands_{
      this,
      "Valid Commands",
      {.initial = split(all_commands), .about = "The commands that are obeyed", .change = Change::never}};
  Parameter<double> reply_timeout_s_{
      this,
      "Reply timeout",
      {.initial = 60, .unit = "s", .about = "How long a modem may try to send an answer", .min = 1}};
  Parameter<std::string> help_url_{this, "Documentation URL", {.about = "Added to the answer to 'help'"}};
  kit::OwnPosition position_{this};
  imc::PlanControlState plan_;
  imc::VehicleState vehicle_;
  std::optional<Sender> awaiting_;
  std::uint16_t request_count_ = 0;
};
LUTRA_TASK(TextActions, "Autonomy.TextActions", "Obeys and answers commands that come as a TextMessage.");

}  // namespace
}  // namespace lutra
