#include "scenario/action.hpp"

#include "config/value.hpp"
#include "imc/json.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/census.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "scenario/keys.hpp"
#include "scenario/simulated_vessel.hpp"
#include "study/tag.hpp"

namespace lutra::scenario {
namespace {

using world::Conditions;

struct Arguments {
  std::string text;
  const Plans& plans;
  Position origin;

  bool is_on() const {
    if (text != "on" && text != "off") throw InputError{"'{}' is neither on nor off", text};
    return text == "on";
  }

  double number(double low, double high) const { return parse_number(text, low, high); }

  const imc::PlanSpecification& plan() const {
    if (plans.contains(text)) return plans.at(text);
    Names known;
    for (const auto& [name, plan] : plans) known.push_back(name);
    throw InputError{"there is no [Plan {}]{}", text, suggestion(text, known)};
  }

  Action alone(Action action) const {
    if (!text.empty()) throw InputError{"'{}' is not expected after it", text};
    return action;
  }
};

template <class T>
Action setting(T Conditions::* member, T value) {
  return [member, value](SimulatedVessel& vessel) {
    vessel.boat().change([&](Conditions& conditions) { conditions.*member = value; });
  };
}

Action motor(std::size_t side, bool works) {
  return [side, works](SimulatedVessel& vessel) {
    vessel.boat().change([&](Conditions& conditions) { conditions.motor_works.at(side) = works; });
  };
}

Action sending(imc::Any message) {
  return [message = std::move(message)](SimulatedVessel& vessel) { vessel.send(message); };
}

template <class T>
Action calling(void (SimulatedVessel::*method)(T), T value) {
  return [method, value](SimulatedVessel& vessel) { (vessel.*method)(value); };
}

// The arguments are "DEVICE" for a lasting fault, or "DEVICE SECONDS".
Action breaking(const Arguments& arguments, world::Fault fault) {
  const Names words = split(arguments.text, " \t");
  const Names& devices = world::Deck::device_names();
  if (words.empty() || words.size() > 2 || !contains(devices, words[0]))
    throw InputError{"'{}' is not one of {}, perhaps with seconds", arguments.text, join(devices)};
  const auto span = words.size() == 2 ? std::optional{from_seconds(parse_value<double>(words[1]))} : std::nullopt;
  return [device = words[0], fault, span](SimulatedVessel& vessel) { vessel.set_fault(device, fault, span); };
}

Action hanging(const Arguments& arguments) {
  const std::size_t space = arguments.text.find_last_of(" \t");
  if (space == std::string::npos) throw InputError{"write 'hang LABEL SECONDS'"};
  const Duration span = from_seconds(parse_value<double>(arguments.text.substr(space)));
  return [label = std::string{trim(arguments.text.substr(0, space))}, span](SimulatedVessel& vessel) {
    vessel.hang(label, span);
  };
}

Action ordering(const Arguments& arguments, TaskBoard::Order order) {
  if (arguments.text.empty()) throw InputError{"a task's label must follow"};
  return [label = arguments.text, order](SimulatedVessel& vessel) { vessel.order_task(label, order); };
}

Action pinging(const Arguments& arguments) {
  const Names words = split(arguments.text, " \t");
  if (words.empty() || words.size() > 3) throw InputError{"write 'ping TAG [DATA [PROTOCOL]]'"};
  const study::Tag tag = study::parse_thelma_tag(words[0]);
  if (!tag.protocol.empty() && words.size() > 2) throw InputError{"{} has its protocol already", tag.name()};
  world::Hydrophone::Ping ping{tag.number};
  if (!tag.protocol.empty()) ping.protocol = tag.protocol;
  if (words.size() > 1) ping.data = parse_value<int>(words[1]);
  if (words.size() > 2) ping.protocol = words[2];
  return [ping](SimulatedVessel& vessel) { vessel.deck().hydrophone.hear_ping(ping); };
}

Action steering(const Arguments& arguments) {
  const auto numbers = parse_value<Numbers>(arguments.text);
  if (numbers.size() != 3) throw InputError{"write 'joystick NORTH, EAST, SECONDS'"};
  return [target = displaced(arguments.origin, {numbers[0], numbers[1]}),
          span = from_seconds(numbers[2])](SimulatedVessel& vessel) { vessel.steer_by_hand(target, span); };
}

template <class T>
Action tuning(T world::RadioConditions::* member, T value) {
  return [member, value](SimulatedVessel& vessel) {
    vessel.change_radio([&](world::RadioConditions& radio) { radio.*member = value; });
  };
}

Action urging(const Arguments& arguments) {
  const auto numbers = parse_value<Numbers>(arguments.text);
  if (numbers.size() != 2 || numbers[0] < 0.01) throw InputError{"write 'urgent PERIOD, SECONDS'"};
  return [period = from_seconds(numbers[0]), span = from_seconds(numbers[1])](SimulatedVessel& vessel) {
    vessel.send_urgent(period, span);
  };
}

template <class T>
Action hosting(T world::ModelledHost::* member, double value) {
  return [member, value](SimulatedVessel& vessel) {
    vessel.change_host([&](world::ModelledHost& host) { host.*member = value; });
  };
}

Action fouling(const Arguments& arguments) {
  const std::string& side = arguments.text;
  if (!contains(Names{"port", "starboard", "none"}, side)) throw InputError{"write 'foul port|starboard|none'"};
  return setting(&Conditions::is_fouled, std::array{side == "port", side == "starboard"});
}

Action failing_motor(const Arguments& arguments) {
  const auto [side, rest] = first_word_and_rest(arguments.text);
  const double word = to_number(rest).value_or(-1);
  if ((side != "port" && side != "starboard") || word < 0 || word > UINT16_MAX || word != std::floor(word))
    throw InputError{"write 'motor-error port|starboard WORD', with a WORD from 0 to 65535"};
  return [index = side == "port" ? 0U : 1U, word](SimulatedVessel& vessel) {
    vessel.boat().change(
        [&](Conditions& conditions) { conditions.motor_errors.at(index) = static_cast<std::uint16_t>(word); });
  };
}

Action changing_key(const Arguments& arguments) {
  const std::string_view text = arguments.text;
  const std::size_t colon = text.find(':');
  const std::size_t equals = text.find('=', colon);
  if (equals == std::string::npos) throw InputError{"write 'set LABEL: KEY = VALUE'"};
  const auto part = [&](std::size_t from, std::size_t to) { return std::string{trim(text.substr(from, to - from))}; };
  return sending(imc::SetEntityParameters{
      part(0, colon), {imc::EntityParameter{part(colon + 1, equals), part(equals + 1, text.size())}}});
}

using Parser = Action (*)(const Arguments&);

const std::map<std::string, Parser>& parsers() {
  using A = const Arguments&;
  static const std::map<std::string, Parser> all{
      {"start", [](A a) { return sending(imc::PlanControl{.plan_id = a.text, .arg = a.plan()}); }},
      {"insist", [](A a) { return Action{[plan = a.plan()](SimulatedVessel& vessel) { vessel.insist(plan); }}; }},
      {"unplug", [](A a) { return breaking(a, world::Fault::unplugged); }},
      {"silence", [](A a) { return breaking(a, world::Fault::silent); }},
      {"garble", [](A a) { return breaking(a, world::Fault::garbled); }},
      {"restore", [](A a) { return breaking(a, world::Fault::none); }},
      {"hang", hanging},
      {"fail", [](A a) { return ordering(a, TaskBoard::Order::fail); }},
      {"restart", [](A a) { return ordering(a, TaskBoard::Order::restart); }},
      {"joystick", steering},
      {"urgent", urging},
      {"radio", [](A a) { return tuning(&world::RadioConditions::is_on, a.is_on()); }},
      {"mesh",
       [](A a) {
         return Action{
             [is_on = a.is_on()](SimulatedVessel& vessel) { vessel.deck().transceiver.is_switched_on = is_on; }};
       }},
      {"radio-rate", [](A a) { return tuning(&world::RadioConditions::rate_bps, a.number(100, 1e10)); }},
      {"radio-loss", [](A a) { return tuning(&world::RadioConditions::loss, a.number(0, 100) / 100); }},
      {"ping", pinging},
      {"store", [](A a) { return sending(imc::PlanDB{.plan_id = a.text, .arg = a.plan()}); }},
      {"stop", [](A a) { return a.alone(sending(imc::PlanControl{.op = imc::PlanControl::Op::stop})); }},
      {"abort", [](A a) { return a.alone(sending(imc::Abort{})); }},
      {"send", [](A a) { return sending(parse_placed_message(a.text, a.origin)); }},
      {"link", [](A a) { return calling(&SimulatedVessel::set_link, a.is_on()); }},
      {"power", [](A a) { return calling(&SimulatedVessel::set_power, a.is_on()); }},
      {"reboot", [](A a) { return a.alone(&SimulatedVessel::reboot); }},
      {"clock-step", [](A a) { return calling(&SimulatedVessel::step_clock, a.number(-1e9, 1e9)); }},
      {"disk", [](A a) { return calling(&SimulatedVessel::set_free_disk_mib, a.number(0, 1e7)); }},
      {"charge", [](A a) { return calling(&SimulatedVessel::set_charge, a.number(0, 100) / 100); }},
      {"gnss", [](A a) { return setting(&Conditions::has_gnss, a.is_on()); }},
      {"set", changing_key},
      {"foul", fouling},
      {"motor-error", failing_motor},
      {"battery-error",
       [](A a) { return setting(&Conditions::battery_error, static_cast<std::uint8_t>(a.number(0, 255))); }},
      {"swap-motors", [](A a) { return setting(&Conditions::has_swapped_motors, a.is_on()); }},
      {"snag", [](A a) { return setting(&Conditions::is_snagged, a.is_on()); }},
      {"battery-health", [](A a) { return setting(&Conditions::battery_health, a.number(0.1, 100) / 100); }},
      {"battery-sag", [](A a) { return setting(&Conditions::battery_sag_v, a.number(0, 20)); }},
      {"motor-temperature", [](A a) { return setting(&Conditions::motor_temperature_c, a.number(-50, 300)); }},
      {"cpu-temperature", [](A a) { return hosting(&world::ModelledHost::core_temperature_c, a.number(-50, 150)); }},
      {"cpu-load", [](A a) { return hosting(&world::ModelledHost::busy_share, a.number(0, 100) / 100); }},
      {"memory", [](A a) { return hosting(&world::ModelledHost::memory_share, a.number(0, 100) / 100); }},
      {"gnss-slow", [](A a) { return setting(&Conditions::is_gnss_slow, a.is_on()); }},
      {"gnss-error", [](A a) { return setting(&Conditions::gnss_error_m, parse_north_east(a.text)); }},
      {"compass", [](A a) { return setting(&Conditions::has_compass, a.is_on()); }},
      {"compass-error", [](A a) { return setting(&Conditions::compass_error_rad, radians(a.number(-180, 180))); }},
      {"port-motor", [](A a) { return motor(0, a.is_on()); }},
      {"starboard-motor", [](A a) { return motor(1, a.is_on()); }},
      {"current", [](A a) { return setting(&Conditions::current_mps, parse_water_or_air(a.text)); }},
      {"tide", [](A a) { return setting(&Conditions::tide, parse_tide(a.text)); }},
      {"waves", [](A a) { return setting(&Conditions::waves, parse_waves(a.text)); }},
      {"gusts", [](A a) { return setting(&Conditions::gust_share, a.number(0, 100) / 100); }},
      {"wind", [](A a) { return setting(&Conditions::wind_mps, parse_water_or_air(a.text)); }},
  };
  return all;
}

}  // namespace

Action parse_action(std::string_view text, const Plans& plans, Position origin) {
  const auto [first, rest] = first_word_and_rest(text);
  const std::string verb = to_lower(first);
  if (parsers().contains(verb)) return parsers().at(verb)({rest, plans, origin});
  Names known;
  for (const auto& [name, parser] : parsers()) known.push_back(name);
  throw InputError{"'{}' is none of {}{}", verb, join(known), suggestion(verb, known)};
}

imc::Any parse_placed_message(std::string_view text, Position origin) {
  if (text.starts_with('{')) return imc::parse_message(text).body;
  return parse_placed_words(imc::split_words(text), origin);
}

imc::Any parse_placed_words(Names words, Position origin) {
  std::optional<NorthEast> offset_m;
  std::map<std::string, std::vector<imc::Any>> places;
  std::erase_if(words, [&](const std::string& word) {
    const bool is_census = words.front() == "Census";
    if (((is_census || words.front() == "Hunt") && word.starts_with("area=")) ||
        (is_census && word.starts_with("hot_spots="))) {
      const std::string name = word.substr(0, word.find('='));
      const auto numbers_m = parse_value<Numbers>(word.substr(name.size() + 1));
      if (numbers_m.size() % 2 != 0)
        throw InputError{"{} are NORTH,EAST each", name == "area" ? "an area's corners" : "hot spots"};
      for (const NorthEast place_m : to_points(numbers_m)) {
        const Position place = displaced(origin, place_m);
        places[name].emplace_back(imc::PolygonVertex{place.lat_rad, place.lon_rad});
      }
      return true;
    }
    const bool is_north = word.starts_with("north=");
    if (!is_north && !word.starts_with("east=")) return false;
    if (!offset_m) offset_m.emplace();
    (is_north ? offset_m->north : offset_m->east) = parse_value<double>(word.substr(word.find('=') + 1));
    return true;
  });
  if (offset_m) {
    const Position position = displaced(origin, *offset_m);
    words.insert(words.end(), {fmt::format("lat={}", position.lat_rad), fmt::format("lon={}", position.lon_rad)});
  }
  imc::Any body = imc::parse_message(words).body;
  if (places.empty()) return body;
  if (const auto* given = body.as<imc::Census>()) {
    imc::Census census = *given;
    census.area = places["area"];
    census.hot_spots = places["hot_spots"];
    return census;
  }
  imc::Hunt hunt = *body.as<imc::Hunt>();
  hunt.area = places["area"];
  return hunt;
}

NorthEast parse_north_east(std::string_view text) {
  const auto numbers = parse_value<Numbers>(text);
  if (numbers.size() != 2) throw InputError{"'{}' is not NORTH, EAST", text};
  return {numbers[0], numbers[1]};
}

NorthEast parse_water_or_air(std::string_view text) {
  constexpr double fastest_mps = 50;
  const NorthEast velocity_mps = parse_north_east(text);
  if (velocity_mps.length() > fastest_mps) throw InputError{"'{}' is faster than {} m/s", text, fastest_mps};
  return velocity_mps;
}

world::Tide parse_tide(std::string_view text) {
  constexpr double fastest_mps = 10;
  constexpr double shortest_period_s = 60;
  const auto numbers = parse_value<Numbers>(text);
  if (numbers.size() != 2 && numbers.size() != 3) throw InputError{"'{}' is not NORTH, EAST and perhaps PERIOD", text};
  // Someone who writes decimal commas means two numbers by "0, 0,75", so do not read it as three.
  if (split(text, " \t").size() == 2 && numbers.size() == 3 && text.find('.') == std::string_view::npos)
    throw InputError{"'{}' may have a decimal comma; write decimals with a point, and a space after each comma", text};
  world::Tide tide{{numbers[0], numbers[1]}};
  if (numbers.size() == 3) tide.period_s = numbers[2];
  if (tide.flood_mps.length() > fastest_mps) throw InputError{"'{}' is faster than {} m/s", text, fastest_mps};
  if (tide.period_s < shortest_period_s) throw InputError{"a tide's period is at least {} s", shortest_period_s};
  return tide;
}

world::Waves parse_waves(std::string_view text) {
  constexpr double highest_m = 2;
  const auto numbers = parse_value<Numbers>(text);
  if (numbers.size() != 2) throw InputError{"'{}' is not HEIGHT, DEGREES", text};
  if (numbers[0] == 0 && numbers[1] != 0 && text.find(' ') == std::string_view::npos)
    throw InputError{"'{}' is not HEIGHT, DEGREES; write decimals with a point", text};
  if (numbers[0] < 0 || numbers[0] > highest_m) throw InputError{"waves are from 0 to {} m high", highest_m};
  return {numbers[0], radians(numbers[1])};
}

}  // namespace lutra::scenario
