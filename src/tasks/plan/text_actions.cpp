#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/transmission_request.hpp"
#include "kit/own_position.hpp"
#include "mission/hunt_command.hpp"
#include "mission/status_text.hpp"

namespace lutra {
namespace {

constexpr std::string_view all_commands =
    "abort, stop, start, force, go, sk, loiter, rows, listen, hunt, census, sea-trial, info, errors, pos, help";

// Turns an operator's arguments into `key=value;` form. Commas separate both arguments and list items, so a number or a
// tag continues the list before it.
std::string arguments_in(const std::string& text) {
  Names arguments;
  for (const std::string& word : split(text, " ;,")) {
    const bool is_item =
        !arguments.empty() &&
        (to_number(word) || (arguments.back().starts_with("tags=") && word.find('=') == std::string::npos));
    if (is_item) {
      arguments.back() += "," + word;
    } else {
      arguments.push_back(word);
    }
  }
  return join(arguments, ";");
}

class TextActions final : public Task {
public:
  explicit TextActions(Context& context) : Task{context} {
    subscribe<imc::TextMessage>([this](const imc::TextMessage& text, const imc::Message& message) {
      // Answers are TextMessages too, and two boats must not keep answering each other.
      if (!text.origin.starts_with(answer_mark)) obey(text.text, {message.header, message.origin, text.origin});
    });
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
    if (command == "info") return answer(sender, mission::describe_activity(plan_.value_or({}), vehicle_.value_or({})));
    if (command == "errors") return answer(sender, mission::describe_errors(vehicle_.value_or({})));
    if (command == "pos") return answer(sender, mission::describe_position(position_.fresh()));

    if (command == "abort") return pass_on<imc::Aborted>(sender, imc::Abort{});
    if (command == "stop") return pass_on<imc::PlanControl>(sender, imc::PlanControl{.op = imc::PlanControl::Op::stop});
    if (command == "start" || command == "force") {
      const std::uint16_t flags = command == "force" ? imc::PlanControl::Flags::ignore_errors : 0;
      return pass_on<imc::PlanControl>(sender, imc::PlanControl{.plan_id = rest, .flags = flags});
    }
    const std::string arguments = arguments_in(rest);
    try {
      const auto control = command == "hunt" || command == "census"
                               ? mission::hunt_control_of(command, arguments, {.own_position = position_.fresh()})
                               : std::nullopt;
      if (control) return pass_on<imc::HuntControl>(sender, *control);
    } catch (const InputError& error) {
      return answer(sender, fmt::format("Refused: {}.", error.what()));
    }
    pass_on<imc::PlanGeneration>(
        sender, imc::PlanGeneration{.cmd = imc::PlanGeneration::Cmd::execute, .plan_id = command, .params = arguments});
  }

  template <class Outcome, class Order>
  void pass_on(const Sender& sender, Order order) {
    request<Outcome>(std::move(order), 25s,
                     [this, sender](const std::optional<Outcome>& outcome) {
                       answer(sender, outcome ? describe(*outcome) : "No answer came from the task that does that.");
                     },
                     {.to = vessel().id, .role = sender.origin.role});
  }

  static std::string describe(const imc::Aborted& /*reply*/) { return "Aborted."; }
  template <class Control>
  static std::string describe(const Control& reply) {
    return fmt::format("{}{}.", reply.type == Control::Type::success ? "OK: " : "Refused: ", reply.info);
  }
  static std::string describe(const imc::PlanGeneration& reply) {
    return reply.op == imc::PlanGeneration::Op::success ? "OK: started." : fmt::format("Refused: {}.", reply.params);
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
  Latest<imc::PlanControlState> plan_{this};
  Latest<imc::VehicleState> vehicle_{this};
  std::uint16_t request_count_ = 0;
};
LUTRA_TASK(TextActions, "Autonomy.TextActions", "Obeys and answers commands that come as a TextMessage.");

}  // namespace
}  // namespace lutra
