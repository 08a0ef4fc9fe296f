#include "world/emulators/serial_device.hpp"

#include <utility>

#include <fmt/format.h>

namespace lutra::world {

void SerialDevice::set_fault(Fault fault) {
  const bool was_plugged = is_plugged();
  fault_ = fault;
  if (!is_plugged() && events_) std::exchange(events_, std::nullopt)->lost.answer(name_ + " has gone");
  if (is_plugged() && !was_plugged) on_plugged();
  if (fault_ == Fault::garbled && !is_babbling_) babble();
}

bool SerialDevice::say(std::string text) {
  if (fault_ == Fault::unplugged || fault_ == Fault::silent) return false;
  constexpr double corrupted_share = 0.15;
  const std::string meant = text;
  // A port that runs faster takes each edge for the start of a byte, and a slower one misses most of them.
  if (has_wrong_baud()) text.resize(1 + text.size() * std::min(port_baud_, 3 * baud) / baud);
  for (char& letter : text) {
    if (has_wrong_baud() || (fault_ == Fault::garbled && random_.uniform() < corrupted_share))
      letter = static_cast<char>(random_.next());
  }
  if (events_) events_->received.offer(to_bytes(text));
  return text == meant;
}

void SerialDevice::open(const LineEvents& events, const LineAddress& address) {
  name_ = address.text();
  if (!is_plugged()) return events.lost.answer(fmt::format("cannot open {}: it is not there", name_));
  events_ = events;
  port_baud_ = address.tcp_port != 0 ? 0 : address.baud;
  if (port_baud_ != 0 && std::exchange(is_set_to_match_, false)) baud = port_baud_;
  events.opened.answer();
}

void SerialDevice::write(std::string_view text) {
  for (const char letter : events_ ? text : "") hear(has_wrong_baud() ? static_cast<char>(random_.next()) : letter);
}

std::string SerialDevice::nmea(char start, const std::string& body) {
  int parity = 0;
  for (const char letter : body) parity ^= letter;
  return fmt::format("{}{}*{:02X}\r\n", start, body, parity);
}

void SerialDevice::repeat(double period_s, Duration latency, const std::function<void(double)>& action) {
  const auto [time_s, wait] = next_multiple(scheduler_, period_s);
  scheduler_.after(wait + latency, [this, period_s, latency, action, time_s = time_s] {
    action(time_s);
    repeat(period_s, latency, action);
  });
}

void SerialDevice::babble() {
  is_babbling_ = fault_ == Fault::garbled;
  if (!is_babbling_) return;
  std::string noise(40, 0);
  for (char& letter : noise) letter = static_cast<char>(random_.next());
  say(noise);
  scheduler_.after(170ms, [this] { babble(); });
}

std::pair<double, Duration> next_multiple(const Scheduler& scheduler, double period_s) {
  const double now_s = scheduler.unix_time_s();
  const double time_s = (std::floor(now_s / period_s + 0.01) + 1) * period_s;
  return {time_s, from_seconds(time_s - now_s)};
}

}  // namespace lutra::world
