#include "world/emulators/nmea_devices.hpp"

#include <utility>

#include <fmt/format.h>

namespace lutra::world {
namespace {

constexpr double report_period_s = 0.2;

std::string degrees_and_minutes(double angle_rad, int degree_digits, char positive, char negative) {
  constexpr long long per_minute = 10'000'000;
  const long long count = std::llround(std::abs(degrees(angle_rad)) * 60 * per_minute);
  return fmt::format("{:0{}}{:02}.{:07},{}", count / (60 * per_minute), degree_digits, count / per_minute % 60,
                     count % per_minute, angle_rad < 0 ? negative : positive);
}

double compass_deg(double angle_rad) { return std::fmod(degrees(angle_rad) + 720, 360); }

class AisPayload {
public:
  AisPayload& add(long long value, int bit_count) {
    for (int bit = bit_count - 1; bit >= 0; --bit) bits_ += (value >> bit & 1) != 0 ? '1' : '0';
    return *this;
  }

  AisPayload& add(std::string text, std::size_t letters) {
    text.resize(letters, '@');
    for (const char letter : text) {
      const int upper = letter >= 'a' && letter <= 'z' ? letter - 32 : letter;
      add((upper >= ' ' && upper <= '_' ? upper : '?') % 64, 6);
    }
    return *this;
  }

  AisPayload& add(Position position) {
    return add(std::llround(degrees(position.lon_rad) * 600000), 28)
        .add(std::llround(degrees(position.lat_rad) * 600000), 27);
  }

  std::string armoured() const {
    constexpr std::string_view alphabet = "0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVW`abcdefghijklmnopqrstuvw";
    std::string text;
    for (std::size_t at = 0; at < bits_.size(); at += 6)
      text += alphabet[std::stoul((bits_ + "00000").substr(at, 6), nullptr, 2)];
    return text;
  }

private:
  std::string bits_;
};

}  // namespace

void GnssCompass::start() {
  constexpr Duration latency = 50ms;
  repeat(report_period_s, latency, [this](double time_s) { report(time_s); });
}

void GnssCompass::hear(char letter) {
  if (letter == '$') command_.clear();
  if (letter != '\n' && command_.size() < 200) {
    command_ += letter;
    return;
  }
  const Names words = split(std::exchange(command_, {}));
  if (words.size() == 3 && words[0] == "$JASC" && rates_hz_.size() < 50)
    rates_hz_[words[1]] = to_number(words[2]).value_or(0);
  if (!words.empty() && words[0].starts_with("$J")) say("$>\r\n");
  if (words.size() == 2 && words[0] == "$JBAUD" && contains(split("4800, 9600, 19200, 38400, 57600, 115200"), words[1]))
    baud = std::stoi(words[1]);
}

void GnssCompass::report(double time_s) {
  if (!boat_.is_placed()) return;
  const Truth truth = boat_.truth();
  const double deviation_m = truth.conditions.gnss_noise_m.value_or(noise_m);
  GnssReading reading = model_.read(truth, deviation_m, report_period_s, random_);
  // The fix is for `time_s`, which is slightly in the past, so move the position back to that time.
  reading.position = displaced(reading.position, truth.velocity_mps() * (time_s - scheduler_.unix_time_s()));

  const long long fifths = std::llround(time_s / report_period_s);
  const long long seconds = fifths / 5;
  const auto whole_s = static_cast<double>(seconds - (has_week_rollover ? 1024LL * 7 * 86400 : 0));
  const std::string clock = fmt::format("{}.{:02}", format_utc(whole_s, "%H%M%S"), fifths % 5 * 20);
  const bool has_fix = truth.conditions.has_gnss;
  const std::string heading =
      truth.conditions.has_compass ? fmt::format("{:.2f}", compass_deg(reading.heading_rad)) : "";
  const double speed_mps = reading.velocity_mps.length();

  constexpr double buffer_bytes = 512;
  constexpr double bits_per_byte = 10;
  std::string text;
  const auto is_due = [&](const std::string& name) {
    const double rate_hz = rates_hz_.contains(name) ? rates_hz_.at(name) : 0;
    return (rate_hz >= 5 && !truth.conditions.is_gnss_slow) || (rate_hz > 0 && fifths % 5 == 0);
  };
  const auto add = [&](const std::string& name, const std::string& fields, const std::string& talker = {}) {
    if (!is_due(name)) return;
    const std::string sentence = nmea('$', fmt::format("{},{}", talker.empty() ? name : talker, fields));
    if (unsent_bytes_ + static_cast<double>(text.size() + sentence.size()) <= buffer_bytes) text += sentence;
  };
  if (is_due("GPZDA")) add("GPZDA", fmt::format("{},{},00,00", clock, format_utc(whole_s, "%d,%m,%Y")));
  add("GPHDT", heading + ",T");
  add("GPTHS", heading + (heading.empty() ? ",V" : ",A"));
  if (is_due("GPHPR")) add("GPHPR", fmt::format("{},{},0.0,0.0,N", clock, heading), "PSAT,HPR");
  if (is_due("PASHR")) add("PASHR", fmt::format("{},{},T,0.0,0.0,0.0,0.1,0.1,0.1,1", clock, heading));
  add("GPROT", heading.empty() ? ",V" : fmt::format("{:.1f},A", 60 * degrees(reading.turn_rate_radps)));
  if (is_due("GPGST"))
    add("GPGST",
        fmt::format("{0},{1:.2f},{1:.2f},{1:.2f},0,{1:.2f},{1:.2f},{2:.2f}", clock, deviation_m, 2 * deviation_m));
  add("GPGGA", has_fix ? fmt::format("{},{},{},2,11,0.8,0.4,M,39.6,M,,", clock,
                                     degrees_and_minutes(reading.position.lat_rad, 2, 'N', 'S'),
                                     degrees_and_minutes(reading.position.lon_rad, 3, 'E', 'W'))
                       : ",,,,,0,,,,M,,M,,");
  add("GPVTG", has_fix ? fmt::format("{:.2f},T,,M,{:.2f},N,{:.2f},K,D", compass_deg(reading.velocity_mps.bearing_rad()),
                                     speed_mps * 3.6 / 1.852, speed_mps * 3.6)
                       : ",T,,M,,N,,K,N");
  unsent_bytes_ =
      std::max(0.0, unsent_bytes_ + static_cast<double>(text.size()) - baud / bits_per_byte * report_period_s);
  if (!text.empty()) say(text);
}

Ship AisReceiver::invented_ship() {
  return {.name = "Simulated ship", .mmsi = mmsi, .origin = boat_.truth().origin, .route_m = {{800, 0}}};
}

void AisReceiver::start() {
  repeat(3, 400ms, [this](double) {
    const Ship ship = invented_ship();
    if (invents_ship) return hear_position(ship, ship.state_at(0));
    heard_.insert(mmsi);
    AisPayload report;
    report.add(4, 6).add(0, 2).add(mmsi, 30).add(0, 40).add(1, 1);
    report.add(displaced(ship.origin, ship.route_m.front())).add(0, 34);
    say(nmea('!', fmt::format("AIVDM,1,1,,A,{},0", report.armoured())));
  });
  repeat(30, 900ms, [this](double) {
    if (invents_ship) hear_voyage(invented_ship());
  });
}

bool AisReceiver::has_heard(const std::string& number) const {
  return std::ranges::any_of(heard_, [&](std::uint32_t each) { return fmt::format("{:09}", each) == number; });
}

void AisReceiver::hear_position(const Ship& ship, const Ship::State& state) {
  constexpr int under_way = 0;
  constexpr int at_anchor = 1;
  constexpr int no_course = 3600;
  heard_.insert(ship.mmsi);
  const Position position = displaced(ship.origin, state.position_m);
  // North at the ship differs slightly from north at the origin, so the course is measured at the ship.
  const Position ahead = displaced(ship.origin, state.position_m + NorthEast::polar(10, state.heading_rad));
  const double course_deg = compass_deg(offset_between(position, ahead).bearing_rad());
  AisPayload report;
  report.add(1, 6).add(0, 2).add(ship.mmsi, 30).add(state.is_at_anchor ? at_anchor : under_way, 4).add(0, 8);
  report.add(std::llround(state.speed_mps * 36 / 1.852), 10).add(1, 1).add(position);
  report.add(state.speed_mps > 0 ? std::llround(10 * course_deg) % 3600 : no_course, 12);
  report.add(std::llround(course_deg) % 360, 9).add(std::llround(scheduler_.unix_time_s()) % 60, 6).add(0, 25);
  say(nmea('!', fmt::format("AIVDM,1,1,,A,{},0", report.armoured())));
}

void AisReceiver::hear_voyage(const Ship& ship) {
  constexpr int cargo_ship = 70;
  const auto half = [](double size_m) { return std::llround(std::ceil(size_m / 2)); };
  AisPayload voyage;
  voyage.add(5, 6).add(0, 2).add(ship.mmsi, 30).add(0, 32).add(std::string{"LXYZ"}, 7).add(ship.name, 20);
  voyage.add(cargo_ship, 8).add(half(ship.length_m), 9).add(half(ship.length_m), 9);
  voyage.add(half(ship.beam_m), 6).add(half(ship.beam_m), 6).add(0, 24).add(45, 8).add(std::string{}, 20).add(0, 2);
  const std::string payload = voyage.armoured();
  say(nmea('!', fmt::format("AIVDM,2,1,3,B,{},0", payload.substr(0, 60))) +
      nmea('!', fmt::format("AIVDM,2,2,3,B,{},2", payload.substr(60))));
}

double EchoSounder::true_range_m() const {
  constexpr double transducer_depth_m = 0.2;
  constexpr double shortest_range_m = 0.2;
  return std::max(boat_.depth_m(depth_m + transducer_depth_m) - transducer_depth_m, shortest_range_m);
}

void EchoSounder::start() {
  repeat(1, 50ms,
         [this](double) { say(nmea('$', fmt::format("SDDPT,{:.2f},0.2", true_range_m() + random_.normal(0.03)))); });
}

}  // namespace lutra::world
