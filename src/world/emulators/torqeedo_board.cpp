#include "world/emulators/torqeedo_board.hpp"

#include <utility>

namespace lutra::world {

void TorqeedoBoard::start() {
  reset();
  report();
}

void TorqeedoBoard::reset() {
  // Only the 5 V output, at both of its addresses.
  outputs_ = {0, 0, 0, 1 << 5, 1};
  reset_at_ = scheduler_.elapsed();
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
  for (const std::size_t motor : {0, 1}) {
    const auto thousandths = static_cast<std::int16_t>(bytes.at(2 * motor) + 256 * bytes.at(2 * motor + 1));
    boat_.set_actuation(motor, is_on(motor, 0) ? thousandths / 1000.0 : 0);
  }
}

// Five frames, five times a second.
void TorqeedoBoard::report() {
  const Truth truth = boat_.truth();
  const long round = round_++;
  const auto watts = [&](long motor) { return motor_draw_w(truth.build, truth.rpm.at(motor)); };
  const double volts = truth.battery_v();
  const long motor = round % 2;
  const long rail = round % 5;
  const double rail_v = rail < 3 ? volts : rail == 3 ? 12 : 5;
  // An idle rail's sensor reads a little below zero.
  const double rail_ma = rail < 2 ? 1000 * watts(rail) / volts - 1 : rail == 3 ? 2500 : rail == 4 ? 2000 : -1;

  send(12, {{motor, 1},
            {std::lround(watts(motor)), 2},
            {std::lround(10 * truth.conditions.motor_temperature_c), 2},
            {std::lround(7 * truth.rpm.at(motor)), 2}});
  send(3, {{rail, 1}, {std::lround(1000 * rail_v), 2}, {std::lround(rail_ma), 3}, {60, 1}, {0, 1}});
  send(8, {{rail, 1}, {outputs_.at(rail), 4}});
  send(14, {{round % 4, 1},
            {14, 1},
            {std::lround(100 * volts), 2},
            {std::lround(10 * truth.power_w / volts / 4), 2},
            {std::lround(100 * truth.charge), 1},
            {error_code, 1}});
  if (rail < 2) send(16, {{rail, 1}, {error_code, 2}, {0, 1}});
  if (rail == 2) send(10, {{(scheduler_.elapsed() - reset_at_) / 1s, 3}, {0, 1}});
  if (rail == 3) send(15, {{motor, 1}, {0, 1}, {0, 1}, {1, 1}});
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
