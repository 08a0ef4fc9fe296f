#include "gateway.hpp"

#include "imc/codec.hpp"
#include "imc/msg/announce_service.hpp"

namespace lutra {
namespace {

std::optional<imc::EntityId> no_entity_known(const std::string& /*label*/) { return std::nullopt; }

// Whether a message from the link may be passed on to its destination. Only consoles get those, since a vehicle would
// obey anything that comes by plain IMC as an operator's order.
bool is_for_console(const imc::Message& message) {
  constexpr imc::SystemId first_id_after_vehicles = 0x4000;
  return message.origin.is_authenticated && message.header.destination >= first_id_after_vehicles;
}

void check_rates(const Names& rates) { std::ignore = link::TrafficFilter{rates, {}, no_entity_known}; }

void check_entities(const Names& entities) { std::ignore = link::TrafficFilter{{}, entities, no_entity_known}; }

}  // namespace

Selection::Selection(Task* task, std::string_view about_list)
    : types{task, "Transports", {.about = about_list, .holds = Holds::message_names, .for_operators = true}},
      task_{*task},
      rates_{
          task,
          "Rate Limiters",
          {.about = "Each Message:Hz, counted for each entity", .holds = Holds::message_names, .check = check_rates}},
      entities_{task,
                "Filtered Entities",
                {.about = "Each Message:Label+Label; other entities' are held back",
                 .holds = Holds::message_names,
                 .check = check_entities}} {
  task->ignore_keys("Loopback Internal Messages", "a task always hears its own messages");
  types.on_change([this] { ids_.reset(); });
  rates_.on_change([this] { filter_.reset(); });
  entities_.on_change([this] { filter_.reset(); });
}

bool Selection::lists(const imc::Message& message) {
  if (!ids_) ids_ = message_ids(types);
  return std::ranges::find(*ids_, message.body.id()) != ids_->end();
}

bool Selection::passes(const imc::Message& message) {
  if (!filter_)
    filter_.emplace(rates_, entities_, [this](const std::string& label) { return task_.entities().find(label); });
  return filter_->passes(message, task_.now());
}

Gateway::Gateway(Task* task, std::string_view print_in_key, std::string_view print_out_key,
                 std::function<void(const Outgoing&)> send)
    : task_{*task},
      send_{std::move(send)},
      selection_{task, "The message types to send, by name or number; answers go back regardless"},
      local_only_{task, "Local Messages Only", {.about = "Does not relay what other transports received"}},
      prints_in_{task, print_in_key, {.about = "Writes a log book line for each message received"}},
      prints_out_{task, print_out_key, {.about = "Writes a log book line for each message sent"}},
      subscription_{task->subscribe({}, [this](const imc::Message& message) { pass_on(message); },
                                    {.from = From::anyone, .capacity = 2048, .replies = true})} {
  selection_.types.on_change([this] { follow_keys(); });
}

void Gateway::set_has_listeners(bool has_listeners) {
  if (std::exchange(has_listeners_, has_listeners) != has_listeners) follow_keys();
}

void Gateway::follow_keys() {
  task_.retarget(subscription_, message_ids(has_listeners_ ? *selection_.types : Names{}));
}

void Gateway::receive(imc::Message message) {
  if (message.header.source == task_.vessel().id) return;
  const auto sender = [&] { return task_.vessel().name_of(message.header.source); };
  if (!by_type_.allows(message.body.id(), task_.now()))
    return warn_seldom(fmt::format("too many {} come from {}; some are dropped", message.body.name(), sender()));
  if (prints_in_) task_.log_info("received {} from {}", message.body.name(), sender());
  if (const auto* opaque = message.body.as<imc::Opaque>(); opaque != nullptr && !opaque->problem.empty())
    warn_seldom(fmt::format("cannot read {} from {}: {}", message.body.name(), sender(), opaque->problem));
  message.origin = {task_.entity(), imc::Role::operator_};
  task_.forward(message);
}

void Gateway::warn_seldom(const std::string& text) {
  if (task_.now() < next_warning_) return;
  next_warning_ = task_.now() + 10s;
  task_.log_warning("{}", text);
}

void Gateway::announce(const std::string& service) {
  using Type = imc::AnnounceService::ServiceType;
  task_.publish(imc::AnnounceService{service, Type::external | Type::local});
}

void Gateway::pass_on(const imc::Message& message) {
  const bool is_local = message.origin.is_local();
  if (message.origin.link == task_.entity() || (!is_local && local_only_)) return;
  // Neptus would take a plan that the engine fetches from the database for one that it had asked for itself.
  if (message.header.destination == task_.vessel().id && message.header.destination_entity != imc::no_entity &&
      is_local)
    return;
  const bool is_answer = (is_local || is_for_console(message)) && imc::is_one_system(message.header.destination) &&
                         message.header.destination != task_.vessel().id;
  const bool is_for_all = selection_.lists(message) && selection_.passes(message);
  if (!is_for_all && !is_answer) return;

  Outgoing outgoing{message, {}, is_for_all};
  try {
    outgoing.packet = imc::encode(message);
  } catch (const InputError& error) {
    return task_.log_warning("not sent: {}", error.what());
  }
  if (!is_local && was_relayed(outgoing.packet)) return;
  // Logging the sending of a log book line would make another such line, without end.
  if (prints_out_ && message.body.as<imc::LogBookEntry>() == nullptr) task_.log_info("sent {}", message.body.name());
  send_(outgoing);
}

// Two vessels that share two links would otherwise pass a third's packet round for ever.
bool Gateway::was_relayed(ByteView packet) {
  constexpr std::size_t remembered = 512;
  const std::size_t digest = std::hash<std::string_view>{}(as_text(packet));
  if (std::ranges::find(relayed_, digest) != relayed_.end()) return true;
  if (relayed_.size() == remembered) relayed_.pop_front();
  relayed_.push_back(digest);
  return false;
}

}  // namespace lutra
