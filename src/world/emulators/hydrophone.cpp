#include "world/emulators/hydrophone.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/text.hpp"

namespace lutra::world {
namespace {

// Commands have no terminator, so a pause ends one.
constexpr Duration command_pause = 50ms;

bool has_luhn_digit(const std::string& digits) {
  constexpr std::array doubled{0, 2, 4, 6, 8, 1, 3, 5, 7, 9};
  int sum = 0;
  for (std::size_t i = 0; i < digits.size(); ++i) sum += i % 2 == 0 ? doubled.at(digits[i] - '0') : digits[i] - '0';
  return sum % 10 == 0;
}

bool is_ten_digits(const std::string& text) {
  return text.size() == 10 && text.find_first_not_of("0123456789") == std::string::npos;
}

}  // namespace

void Hydrophone::start() {
  on_plugged();
  repeat(300, 0s, [this](double time_s) {
    const std::map<std::string, long long> intervals_s{{"01", 300},  {"02", 600},   {"03", 1800}, {"04", 3600},
                                                       {"05", 7200}, {"06", 43200}, {"07", 86400}};
    const auto interval = intervals_s.find(settings_.at("LI"));
    if (interval == intervals_s.end() || std::llround(time_s) % interval->second != 0) return;
    // The maker gives no scale for the noise. These are like the published samples, and a count is taken to be a dB.
    constexpr double calm_mean = 12;
    constexpr double calm_peak = 25;
    const auto count = [](double level) { return std::lround(std::clamp(level, 0.0, 255.0)); };
    const Noise noise = std::exchange(noise_, {});
    send_sentence(fmt::format("{:010},{} Sensor,{},{},{},{}", std::llround(clock_s()),
                              firmware == "1.0.2" ? "Live" : "TBR", std::lround(10 * water_c + 50),
                              count(calm_mean + noise.sum_db / std::max(noise.samples, 1)),
                              count(calm_peak + noise.peak_db), settings_.at("FC")));
  });
}

void Hydrophone::hear_noise(double noise_db) {
  noise_.sum_db += noise_db;
  noise_.peak_db = noise_.samples++ == 0 ? noise_db : std::max(noise_.peak_db, noise_db);
}

void Hydrophone::on_plugged() {
  powered_at_ = scheduler_.elapsed();
  set_clock(0);
  is_in_command_mode_ = false;
  // The TBR 700 RT counts places in its flash memory.
  if (firmware != "TBR700RT") counter_ = 0;
}

double Hydrophone::clock_s() const {
  return set_to_s_ + to_seconds(scheduler_.elapsed() - set_at_) * (1 + drift_ppm * 1e-6);
}

void Hydrophone::set_clock(double time_s) {
  set_to_s_ = time_s;
  set_at_ = scheduler_.elapsed();
}

void Hydrophone::pulse() {
  if (has_pulse_input()) set_clock(std::round(clock_s()));
}

bool Hydrophone::listens_for(std::string_view protocol, int frequency_khz) const {
  constexpr std::array<std::string_view, 9> sets{"R256, R04K, R64K, S256",
                                                 "R64K, R01M, S256, S64K",
                                                 "R01M, S64K",
                                                 "R01M",
                                                 "S64K",
                                                 "HS256",
                                                 "DS256",
                                                 "OPi, OPs",
                                                 "R64K, R01M, OPi, S256, S64K, OPs"};
  const auto mode = static_cast<std::size_t>(std::abs(to_number(settings_.at("LM")).value_or(0)));
  const int above_khz = frequency_khz - static_cast<int>(to_number(settings_.at("FC")).value_or(0));
  const auto further_channels = static_cast<int>(mode / 30);
  return mode % 30 < sets.size() && contains(split(sets.at(mode % 30)), protocol) && above_khz >= 0 &&
         above_khz % 2 == 0 && above_khz / 2 <= further_channels;
}

void Hydrophone::hear_ping(const Ping& ping) {
  if (!is_ready() || is_in_command_mode_) return;
  const auto stamp_ms = static_cast<std::int64_t>(std::floor(clock_s() * 1000));
  scheduler_.after(ping.code_time, [this, ping, stamp_ms, time_s = scheduler_.unix_time_s(), powered_at = powered_at_] {
    Ping heard = ping;
    if (powered_at != powered_at_ || (ping.decode && !ping.decode(heard))) return;
    const std::string fields =
        fmt::format("{:010},{:03},{},{},{},{},{}", stamp_ms / 1000, stamp_ms % 1000, heard.protocol, heard.tag,
                    heard.data ? std::to_string(*heard.data) : "", heard.snr_db,
                    heard.frequency_khz ? std::to_string(*heard.frequency_khz) : settings_.at("FC"));
    if (!send_sentence(fields)) return;
    if (on_delivered) on_delivered({heard.tag, time_s, stamp_ms});
    if (heard.on_delivered) heard.on_delivered();
  });
}

bool Hydrophone::send_sentence(const std::string& fields) {
  if (!is_ready() || is_in_command_mode_) return false;
  return say(
      fmt::format("${},{}{}\r", serial_number, fields, firmware == "1.0.2" ? "" : fmt::format(",{}", ++counter_)));
}

void Hydrophone::hear(char letter) {
  // It misses a letter that comes less than a millisecond after the last.
  const Duration now = scheduler_.elapsed();
  if (!is_ready() || now - std::exchange(last_letter_at_, now) < 1ms) return;
  if (command_.size() < 64) command_ += letter;
  if (command_ == "(+)") sync_mark_at_ = now;
  scheduler_.after(command_pause, [this, now] {
    if (last_letter_at_ == now) obey(std::exchange(command_, {}));
  });
}

void Hydrophone::obey(const std::string& command) {
  if (is_in_command_mode_) return obey_in_command_mode(command);
  if (firmware != "TBR700RT" && command == (firmware == "1.0.2" ? "TBRC" : "LIVECM")) {
    is_in_command_mode_ = true;
    say(firmware == "1.0.6" ? command + '\r' : command);
  } else if (command.starts_with("(+)")) {
    set_clock_by_tens(command.substr(3));
  } else if (has_pulse_input() && command.starts_with("UT=") && is_ten_digits(command.substr(3))) {
    set_clock(std::stod(command.substr(3)) + std::fmod(clock_s(), 1.0));
    scheduler_.after(800ms, [this] { say("ack03\r"); });
  }
}

void Hydrophone::set_clock_by_tens(const std::string& digits) {
  if (!digits.empty() && !(is_ten_digits(digits) && has_luhn_digit(digits))) return;
  const double since_mark_s = to_seconds(scheduler_.elapsed() - sync_mark_at_);
  const double tens = digits.empty() ? std::round((clock_s() - since_mark_s) / 10) : std::stod(digits.substr(0, 9));
  const double offset_s = sync_offset_s.value_or(firmware == "1.0.1" || firmware == "1.0.2" ? 0.5 : 0);
  set_clock(10 * tens + offset_s + since_mark_s);
  say(digits.empty() ? "ack01\r" : "ack02\r");
}

void Hydrophone::obey_in_command_mode(const std::string& command) {
  const std::string key = command.substr(0, 2);
  const std::string rest = command.substr(key.size());
  std::string reply = command;
  if (command == "EX!") {
    is_in_command_mode_ = false;
  } else if (command == "RR!") {
    on_plugged();
  } else if (command == "UT?") {
    reply = fmt::format("UT={:010.0f}", std::floor(clock_s()));
  } else if (command == "FV?" || command == "SN?") {
    reply = key == "FV" ? "FV=v" + firmware : fmt::format("SN={}", serial_number);
  } else if (settings_.contains(key) && (rest == "?" || (rest.size() == 3 && rest[0] == '='))) {
    if (rest != "?") settings_[key] = rest.substr(1);
    reply = fmt::format("{}={}", key, settings_[key]);
  } else {
    return;
  }
  say(firmware == "1.0.6" ? reply + '\r' : reply);
}

}  // namespace lutra::world
