#include "link/send_rule.hpp"

#include <array>
#include <functional>

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/schema.hpp"

namespace lutra::link {
namespace {

const Names carrier_names{"udp", "tcp"};
const Names compression_names{"none", "zlib", "gzip", "bzip2"};

constexpr std::string_view for_state = "latest, rate 1, lifetime 30";
constexpr std::string_view for_addressed = "priority 70, reliable, queue 64, rate off, lifetime 30, compression zlib";

// The built-in rules: a list of types, and the settings that they get on top of the two defaults above.
constexpr std::array<std::pair<std::string_view, std::string_view>, 29> built_in{{
    {"Abort", "priority 100, lifetime 30"},
    {"Aborted, DeliveryFailure", "priority 99"},
    {"LinkInterests", "priority 98, latest, ordered, lifetime off"},
    {"RemoteActions", "priority 95, latest, reliable off, lifetime 1"},
    {"MeshPacket", "priority 92, queue 256, lifetime 10, compression none, mesh off"},
    {"Reference", "priority 90, latest, reliable off, lifetime 3"},
    {"PlanControl, PlanGeneration, HuntControl, TextMessage, VehicleCommand, TeleoperationDone",
     "priority 90, ordered, queue 16"},
    {"BoatTrack", "priority 88, rate off, lifetime 5"},
    {"Heartbeat, OperatorPresent", "priority 85, latest, reliable off, rate 1, lifetime 5"},
    {"SetEntityParameters, ParameterForm, OperationalLimits, PowerChannelControl, PowerOperation, LinkRule, "
     "SaveLinkRule, ZonesControl",
     "ordered"},
    {"PlanDB", "ordered, lifetime 120"},
    {"TBRFishTag, TBRTiming, TBRSensor, TagDescription, TrackingSettings",
     "priority 80, spool, queue 1000, lifetime off"},
    {"VehicleState, PlanControlState, HelmState, HuntOrder, HuntState, HuntTarget, CensusCall", "priority 65"},
    {"CensusFinding, CensusStop", "priority 55, queue 32, lifetime 60"},
    {"EstimatedState, StateReport, RemoteSensorInfo, ReliefState, ZonesState", "priority 60"},
    {"StateReport", "latest"},
    {"RemoteSensorInfo, AisInfo", "queue 32"},
    {"LogBookEntry", "priority 50, reliable, queue 100, lifetime 600, compression zlib"},
    {"EntityState, FuelLevel, Voltage, Current, Temperature, StorageUsage, ClockQuality", "rate 0.2"},
    {"HearingRange", "priority 45, rate 0.034, lifetime 120"},
    {"HeldDigests, ExpectedDigests", "priority 45, latest, ordered, lifetime off"},
    {"CpuUsage", "priority 15, rate 0.02"},
    {"CompressedImage", "priority 20, latest, reliable off, lifetime 5, compression none, mesh off"},
    {"LogIndex", "priority 40, lifetime 120"},
    {"Statistics, ConnectionStatistics", "priority 10, aging off, rate 0.02, lifetime 120, mesh off"},
    {"FailsafeState, HealthSummary, Checklist, HuntOrder", "compression zlib"},
    {"RuleFiring", "priority 50, reliable, queue 32, lifetime 600, compression zlib"},
    {"HealthReport", "priority 25"},
    {"LogRead", "priority 10, queue 4, lifetime 600"},
}};

std::size_t choose(std::string_view setting, const std::string& value, const Names& names) {
  const auto found = std::ranges::find(names, value);
  if (found == names.end()) throw InputError{"{} is '{}', which is none of {}", setting, value, join(names)};
  return found - names.begin();
}

double number(std::string_view setting, const std::string& value, double low, double high) {
  const auto found = to_number(value);
  if (!found || *found < low || *found > high)
    throw InputError{"{} is '{}', not a number from {} to {}", setting, value, low, high};
  return *found;
}

void apply_one(SendRule& rule, const std::string& setting, const std::string& value) {
  const auto is_on = [&] { return value.empty() || choose(setting, value, {"off", "on"}) == 1; };
  const auto number_or_off = [&](double low) { return value == "off" ? 0 : number(setting, value, low, 1e6); };
  const std::map<std::string, std::function<void()>> settings{
      {"send", [&] { rule.is_sent = is_on(); }},
      {"priority", [&] { rule.priority = static_cast<int>(number(setting, value, 0, SendRule::urgent)); }},
      {"aging", [&] { rule.ages = is_on(); }},
      {"latest", [&] { rule.keeps_latest = is_on(); }},
      {"queue",
       [&] {
         rule.queue_length = static_cast<std::size_t>(number(setting, value, 1, 1000));
         rule.keeps_latest = false;
       }},
      {"lifetime", [&] { rule.lifetime_s = number_or_off(0.1); }},
      {"rate", [&] { rule.rate_hz = number_or_off(1e-4); }},
      {"reliable", [&] { rule.is_reliable = is_on(); }},
      {"ordered", [&] { rule.is_ordered = is_on(); }},
      {"spool", [&] { rule.is_spooled = is_on(); }},
      {"carrier", [&] { rule.carrier = static_cast<Carrier>(choose(setting, value, carrier_names)); }},
      {"mesh", [&] { rule.takes_mesh = is_on(); }},
      {"compression", [&] { rule.compression = static_cast<Compression>(choose(setting, value, compression_names)); }}};
  if (settings.contains(setting)) return settings.at(setting)();
  Names known;
  for (const auto& [name, action] : settings) known.push_back(name);
  throw InputError{"'{}' is none of {}{}", setting, join(known), suggestion(setting, known)};
}

void check(std::uint16_t type, const std::string& words) {
  constexpr std::size_t longest = 1000;
  if (words.size() > longest) throw InputError{"a rule has at most {} letters", longest};
  SendRule rule;
  rule.apply(words);
  if (can_start_motion(type) && (rule.is_spooled || rule.lifetime_s == 0))
    throw InputError{"an order that can start the boat must have a lifetime, and cannot be spooled"};
  if ((type == imc::Abort::message_id || type == type_id("LinkInterests")) && !rule.is_sent)
    throw InputError{"it cannot be switched off"};
}

}  // namespace

void SendRule::apply(std::string_view words) {
  for (const std::string& item : split(to_lower(words))) {
    const Names parts = split(item, " \t=");
    if (parts.empty() || parts.size() > 2) throw InputError{"'{}' is not one setting; put commas between them", item};
    apply_one(*this, parts[0], parts.size() == 2 ? parts[1] : "");
  }
}

std::string SendRule::text() const {
  const auto or_off = [](double value) { return value > 0 ? fmt::format("{:g}", value) : "off"; };
  if (!is_sent) return "send off";
  std::string words = fmt::format("priority {}{}", priority, ages ? "" : ", aging off");
  words += is_spooled
               ? ", spool"
               : fmt::format(", {}, lifetime {}", keeps_latest ? "latest" : fmt::format("queue {}", queue_length),
                             or_off(lifetime_s));
  if (rate_hz > 0) words += ", rate " + or_off(rate_hz);
  if (wants_receipt() && !is_spooled) words += is_ordered ? ", ordered" : ", reliable";
  if (carrier != Carrier::udp) words += ", carrier " + carrier_names.at(static_cast<std::size_t>(carrier));
  if (!takes_mesh) words += ", mesh off";
  if (compression != Compression::none)
    words += ", compression " + compression_names.at(static_cast<std::size_t>(compression));
  return words;
}

double SendRule::priority_after(Duration waited) const {
  constexpr double highest_by_age = urgent - 1;
  return ages && priority < highest_by_age ? std::min(priority * (1 + to_seconds(waited) / 60), highest_by_age)
                                           : priority;
}

void SendRules::configure(std::uint16_t type, const std::string& words) {
  check(type, words);
  configured_[type] += "," + words;
}

void SendRules::override_with(std::uint16_t type, const std::string& words) {
  check(type, words);
  overridden_[type] = words;
  if (trim(words).empty()) overridden_.erase(type);
}

SendRule SendRules::for_type(std::uint16_t type, bool is_addressed) const {
  SendRule rule;
  const imc::MessageType* known = imc::Schema::built_in().find(type);
  if (known != nullptr && known->delivery.is_state) rule.apply(for_state);
  if (is_addressed) rule.apply(for_addressed);
  if (!is_addressed && known != nullptr && known->name == "MeshStatus") rule.apply("priority 20, latest, rate 0.02");
  for (const auto& [types, words] : built_in) {
    if (known != nullptr && contains(split(types), known->name)) rule.apply(words);
  }
  for (const auto* layer : {&configured_, &overridden_}) {
    if (layer->contains(type)) rule.apply(layer->at(type));
  }
  return rule;
}

std::uint16_t type_id(std::string_view name) {
  const auto id = to_number(name);
  if (id && *id >= 0 && *id < imc::no_message) return static_cast<std::uint16_t>(*id);
  return imc::Schema::built_in().get(name).id;
}

bool is_stop_order(const imc::Any& body) {
  const auto* control = body.as<imc::PlanControl>();
  return body.as<imc::Abort>() != nullptr || (control != nullptr && control->type == imc::PlanControl::Type::request &&
                                              control->op == imc::PlanControl::Op::stop);
}

bool can_start_motion(std::uint16_t type) {
  static const std::array types{type_id("PlanControl"), type_id("PlanGeneration"),   type_id("VehicleCommand"),
                                type_id("TextMessage"), type_id("RemoteActions"),    type_id("Reference"),
                                type_id("Reaction"),    type_id("ChecklistControl"), type_id("HuntControl")};
  return std::ranges::find(types, type) != types.end();
}

}  // namespace lutra::link
