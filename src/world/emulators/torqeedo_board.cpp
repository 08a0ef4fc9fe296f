#include "world/emulators/torqeedo_board.hpp"

#include <utility>

namespace lutra::world {
namespace {

constexpr std::uint16_t overcurrent_bit = 1;
constexpr std::uint16_t stopping_bits = 0x05FF;  // All that are defined, but for the broken temperature sensor.
constexpr long running_bit = 8;

std::size_t side_of(std::size_t motor, const Truth& truth) {
  return truth.conditions.has_swapped_motors ? 1 - motor : motor;
}

}  // namespace

void TorqeedoBoard::start() {
  reset();
  report();
}

void TorqeedoBoard::reset() {
  // Only the 5 V output, at both of its addresses.
  outputs_ = {0, 0, 0, 1 << 5, 1};
  reset_at_ = scheduler_.elapsed();
  motors_ = {};
  for (const std::size_t motor : {0, 1}) boat_.set_actuation(motor, 0);
}

void TorqeedoBoard::set_fault(Fault fault) {
  fault_ = fault;
  is_bus_off_ = is_bus_off_ || fault == Fault::garbled;
  if (fault == Fault::unplugged || is_bus_off_) return;
  for (const CanFrame& frame : std::exchange(queue_, {})) obey(frame);
}

CanBus::Sent TorqeedoBoard::write(const CanFrame& frame) {
  constexpr std::size_t queue_length = 10;
  if (fault_ != Fault::unplugged && !is_bus_off_) {
    obey(frame);
  } else if (queue_.size() < queue_length) {
    queue_.push_back(frame);
  } else {
    return CanBus::Sent::queue_full;
  }
  return CanBus::Sent::yes;
}

void TorqeedoBoard::restart_controller() {
  queue_.clear();
  is_bus_off_ = fault_ == Fault::garbled;
}

void TorqeedoBoard::obey(const CanFrame& frame) {
  const auto& bytes = frame.data;
  if (frame.id == 0x0090FEAB && frame.size == 3 && bytes[0] < outputs_.size() && bytes[1] < 32) {
    outputs_.at(bytes[0]) = (outputs_.at(bytes[0]) & ~(1U << bytes[1])) | (bytes[2] != 0 ? 1U : 0U) << bytes[1];
  }
  if (frame.id != 0x00D0FEAB || frame.size != 4) return;
  const Truth truth = boat_.truth();
  for (const std::size_t motor : {0, 1}) {
    const auto thousandths = static_cast<std::int16_t>(bytes.at(2 * motor) + 256 * bytes.at(2 * motor + 1));
    drive(motor, is_on(motor, 0) ? thousandths / 1000.0 : 0, truth);
  }
}

void TorqeedoBoard::drive(std::size_t motor, double throttle, const Truth& truth) {
  constexpr double most_jump = 0.6;
  constexpr double most_reversed_rpm = 200;
  const std::size_t side = side_of(motor, truth);
  Motor& state = motors_.at(motor);
  const double before = scheduler_.elapsed() - state.ordered_at < Boat::thrust_lifetime ? state.throttle : 0;
  const bool is_rough = std::abs(throttle) - std::abs(before) > most_jump ||
                        (throttle * truth.rpm.at(side) < 0 && std::abs(truth.rpm.at(side)) > most_reversed_rpm);
  if (is_rough && state.latched_errors == 0) {
    state.latched_errors = overcurrent_bit;
    ++overcurrent_trips_;
  }
  if (throttle == 0) state.latched_errors = 0;
  state.latched_errors |= truth.conditions.motor_errors.at(side) & stopping_bits;
  state.throttle = throttle;
  state.ordered_at = scheduler_.elapsed();
  boat_.set_actuation(side, state.latched_errors == 0 ? throttle : 0);
}

// Five frames, five times a second.
void TorqeedoBoard::report() {
  const Truth truth = boat_.truth();
  const long round = round_++;
  const auto rpm = [&](long motor) { return truth.rpm.at(side_of(motor, truth)); };
  const auto watts = [&](long motor) { return motor_draw_w(truth.build, rpm(motor)); };
  const double volts = truth.battery_v();
  const long motor = round % 2;
  const long rail = round % 5;
  const double rail_v = rail < 3 ? volts : rail == 3 ? 12 : 5;
  // An idle rail's sensor reads a little below zero.
  const double rail_ma = rail < 2 ? 1000 * watts(rail) / volts - 1 : rail == 3 ? 2500 : rail == 4 ? 2000 : -1;

  send(12, {{motor, 1},
            {std::lround(watts(motor)), 2},
            {std::lround(10 * truth.conditions.motor_temperature_c), 2},
            {std::lround(7 * rpm(motor)), 2}});
  send(3, {{rail, 1}, {std::lround(1000 * rail_v), 2}, {std::lround(rail_ma), 3}, {60, 1}, {0, 1}});
  send(8, {{rail, 1}, {outputs_.at(rail), 4}});
  send(14, {{round % 4, 1},
            {14, 1},
            {std::lround(100 * volts), 2},
            {std::lround(10 * truth.power_w / volts / 4), 2},
            {std::lround(100 * truth.charge), 1},
            {0, 1}});
  if (rail < 2) {
    const long errors = motors_.at(rail).latched_errors | truth.conditions.motor_errors.at(side_of(rail, truth));
    send(16, {{rail, 1}, {errors, 2}, {rpm(rail) != 0 ? running_bit : 0, 1}});
  }
  if (rail == 2) send(10, {{(scheduler_.elapsed() - reset_at_) / 1s, 3}, {0, 1}});
  if (rail == 3) send(15, {{motor, 1}, {truth.conditions.battery_error, 1}, {0, 1}, {1, 1}});
  if (rail == 4) send(21, {{1, 2}, {1, 2}, {42, 2}, {1, 2}});
  // In step with the compass, which saves a real-time simulation five wake-ups a second.
  scheduler_.after(next_multiple(scheduler_, 0.2).second + 50ms, [this] { report(); });
}

void TorqeedoBoard::send(std::uint32_t type, std::initializer_list<std::pair<long, int>> values_and_sizes) {
  if (fault_ != Fault::none || is_bus_off_) return;
  CanFrame frame{type * 0x100000 + 0xABFF};
  for (const auto& [value, size] : values_and_sizes) {
    for (int byte = 0; byte < size; ++byte)
      frame.data.at(frame.size++) = static_cast<std::uint8_t>(value >> (8 * byte));
  }
  listener.offer(frame);
}

}  // namespace lutra::world
