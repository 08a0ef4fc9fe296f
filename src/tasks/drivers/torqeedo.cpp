#include <utility>

#include "devices/drive_health.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/power_operation.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "kit/ramp_keys.hpp"
#include "power_channels.hpp"
#include "runtime/device_port.hpp"

namespace lutra {
namespace {

namespace torqeedo = devices::torqeedo;

class Torqeedo final : public Task {
public:
  explicit Torqeedo(Context& context) : Task{context} {
    mark_critical();
    add_parts(Part::motor, "Motor", torqeedo::motor_count);
    add_parts(Part::battery, "Battery", torqeedo::battery_count);
    add_parts(Part::rail, "Rail", torqeedo::rail_count);
    subscribe<imc::SetThrusterActuation>([this](const imc::SetThrusterActuation& order) { take(order); });
    subscribe<imc::PowerOperation>(
        [this](const imc::PowerOperation& operation) {
          if (operation.op == imc::PowerOperation::Op::pwr_down_ip) channels_.switch_motors_off();
        },
        {.from = From::own});
    // The board stops the motors after a second without an order.
    every(from_seconds(std::clamp(divider_ / rate_hz_, 0.01, 0.5)), [this] { drive(); });
    every(1s, [this] { recover(); });
  }

  void on_start() override {
    report_boot("waiting for the board on {}", *interface_);
    restart_board_timeout();
    open();
  }

  void on_stop() override {
    orders_ = {};
    drive();
  }

private:
  using Part = torqeedo::BoardReport::Part;

  struct Order {
    double actuation = 0;
    Instant until;
  };

  void add_parts(Part part, const std::string& kind, std::size_t count) {
    for (std::size_t index = 0; index < count; ++index) {
      const auto& label = labels_.emplace_back(
          this, fmt::format("{} {} - Label", kind, index),
          Declaration<std::string>{
              .about = "Of that part's entity, likewise for the higher numbers; by default as in 'Torqeedo - Motor 0'",
              .change = Change::never});
      labels_.back().info.is_listed = index == 0;
      parts_[{part, index}] =
          add_entity(label->empty() ? fmt::format("{} - {} {}", entities().label_of(entity()), kind, index) : *label);
    }
  }

  void open() {
    try {
      bus_.reset();
      bus_ = port<Devices>().open_can(interface_, bit_rate_,
                                      callback<CanFrame>([this](const CanFrame& frame) { hear(frame); }));
      bus_problem_.reset();
      channels_.order_all();
      drive();
    } catch (const Error& error) {
      bus_problem_ = error.what();
      report_health();
    }
  }

  void take(const imc::SetThrusterActuation& order) {
    if (order.id >= orders_.size()) return;
    Order& kept = orders_.at(order.id);
    const bool is_news = kept.actuation != order.value;
    kept = {order.value, now() + from_seconds(thrust_timeout_s_)};
    // The other motor's order follows at once, so the frame waits for it and carries both.
    if (is_news) after({}, [this] { drive_if_changed(); });
    cancel(expiry_timer_);
    if (orders_[0].actuation != 0 || orders_[1].actuation != 0)
      expiry_timer_ = after(from_seconds(thrust_timeout_s_), [this] { drive_if_changed(); });
  }

  // The helm's orders are ramped already, and pass unchanged. The ramp here acts after a stop that the helm knows
  // nothing of, such as a restart of the board.
  double next_actuation(std::size_t side) {
    const Order& order = orders_.at(side);
    // A board that cannot be heard may still obey, so it is told to stop.
    const double ordered = board_is_heard_ && now() < order.until ? order.actuation : 0;
    return ramps_.at(side).step(health_.motor(side).filter(ordered, now()), now());
  }

  CanFrame next_frame() {
    const double port = next_actuation(0);
    const double starboard = next_actuation(1);
    return swaps_motors_ ? torqeedo::motor_frame(starboard, port) : torqeedo::motor_frame(port, starboard);
  }

  void drive_if_changed() {
    if (next_frame() != sent_frame_) drive();
  }

  void drive() {
    sent_frame_ = next_frame();
    if (send(sent_frame_)) channels_.flush();
  }

  bool send(const CanFrame& frame) {
    if (!bus_) return false;
    const CanBus::Sent sent = bus_->send(frame);
    if (std::exchange(last_sent_, sent) != sent) report_health();
    return sent == CanBus::Sent::yes;
  }

  void recover() {
    if (!bus_ || last_sent_ == CanBus::Sent::interface_down) return open();
    bus_problem_.reset();
    if (!board_is_heard_ && bus_->is_bus_off()) {
      bus_problem_ = fmt::format(
          "{} is bus-off{}", *interface_,
          bus_->restart() ? ": check the cable, its ends and the bit rate" : ", and restarting it needs CAP_NET_ADMIN");
    }
    report_health();
  }

  void restart_board_timeout() {
    cancel(silence_timer_);
    silence_timer_ = after(from_seconds(board_timeout_s_), [this] {
      board_is_heard_ = false;
      is_overdue_ = true;
      health_ = {};
      tell_errors();
      drive();
      report_health();
    });
  }

  void hear(const CanFrame& frame) {
    std::optional<torqeedo::BoardReport> report;
    try {
      report = torqeedo::read_frame(frame);
    } catch (const InputError& error) {
      log_debug("{}", error.what());
    }
    if (!report) return;
    restart_board_timeout();
    const bool has_restarted = report->uptime_s && *report->uptime_s < std::exchange(uptime_s_, *report->uptime_s);
    if (has_restarted) log_warning("the board has restarted");
    if (!std::exchange(board_is_heard_, true) || has_restarted) {
      bus_problem_.reset();
      for (control::ThrustRamp& ramp : ramps_) ramp.step(0, now());
      channels_.order_all();
      report_health();
    }
    report->part == Part::board ? tell_once(report->text) : publish_report(*report);
  }

  // The board repeats who it is, and what is wrong, several times a second.
  void tell_once(const std::string& text) {
    constexpr std::size_t max_texts = 64;
    if (text.empty() || contains(told_, text) || told_.size() == max_texts) return;
    told_.push_back(text);
    log_info("the board says: {}", text);
  }

  void publish_report(const torqeedo::BoardReport& news) {
    // The first two rails feed the motors.
    const bool is_of_motor = news.part != Part::battery && news.index < torqeedo::motor_count;
    const std::size_t index = is_of_motor && swaps_motors_ ? 1 - news.index : news.index;
    const Part kind = news.part == Part::supply ? Part::motor : news.part;
    const imc::EntityId part = parts_.at({kind, index});
    for (const imc::Any& reading : news.readings) {
      publish(reading, {.from = part});
      if (const auto* level = reading.as<imc::FuelLevel>()) publish_total_charge(index, level->value);
      if (const auto* rpm = reading.as<imc::Rpm>()) health_.hear_rpm(index, rpm->value);
    }
    if (news.output_bits) channels_.hear(news.index, *news.output_bits);
    if (news.errors) {
      health_.hear_errors(news.part, index, *news.errors);
      tell_errors();
    }
    if (!news.text.empty() && news.part == Part::motor) descriptions_[part] = news.text;
    if (!news.text.empty()) descriptions_.try_emplace(part, news.text);
    const torqeedo::DriveErrors errors = health_.errors_of(kind, index);
    errors.empty() ? report(part, Health::normal, descriptions_.try_emplace(part, "active").first->second)
                   : report(part, Health::fault, torqeedo::describe(errors));
  }

  void tell_errors() {
    const imc::DriveErrors errors = health_.summary();
    if (errors.motor != told_errors_.motor || errors.battery != told_errors_.battery ||
        errors.warning != told_errors_.warning)
      publish(told_errors_ = errors);
  }

  // The mean of all packs is published after each pack's own level, so a task that keeps only the latest FuelLevel gets
  // the whole boat's.
  void publish_total_charge(std::size_t battery, float percent) {
    charges_percent_[battery] = percent;
    float sum = 0;
    for (const auto& [index, charge] : charges_percent_) sum += charge;
    publish(imc::FuelLevel{sum / static_cast<float>(charges_percent_.size()), 100});
  }

  void report_health() {
    if (bus_problem_) return report_error("{}", *bus_problem_);
    if (last_sent_ == CanBus::Sent::interface_down) return report_error("{} is down", *interface_);
    if (last_sent_ == CanBus::Sent::queue_full)
      return report_error("nothing on {} takes our frames: is the cable in and the board on?", *interface_);
    if (board_is_heard_) return report_ok();
    if (is_overdue_) report_error("the board on {} is silent", *interface_);
  }

  Parameter<std::string> interface_{
      this, "CAN Port - Device", {.initial = "can0", .about = "The SocketCAN interface", .change = Change::never}};
  Parameter<int> bit_rate_{this,
                           "CAN Port - Bit Rate",
                           {.unit = "bit/s",
                            .about = "0 leaves the interface as it is found",
                            .min = 0,
                            .max = 1000000,
                            .change = Change::never}};
  Parameter<double> rate_hz_{
      this,
      "Execution Frequency",
      {.initial = 40,
       .unit = "Hz",
       .about = "Over the next key, the rate at which the thrust is repeated, at least 2 Hz; a change goes at once",
       .min = 0.1,
       .change = Change::restart}};
  Parameter<int> divider_{
      this, "Motor write divider", {.initial = 10, .about = "See above", .min = 1, .change = Change::restart}};
  Parameter<double> thrust_timeout_s_{
      this,
      "Thrust Timeout",
      {.initial = 0.5, .unit = "s", .about = "An order that is not renewed becomes zero", .min = 0.2, .max = 2}};
  Parameter<double> board_timeout_s_{this,
                                     "Board Timeout",
                                     {.initial = 1,
                                      .unit = "s",
                                      .about = "A longer silence is an error, and stops the motors",
                                      .min = 0.3,
                                      .max = 10}};
  Parameter<bool> swaps_motors_{
      this,
      "Swap Motors",
      {.about = "The board's motor 0 is the starboard one. Motor 0 and Rail 0 still name the port side",
       .change = Change::never}};
  kit::RampKeys ramp_keys_{this};
  std::list<Parameter<std::string>> labels_;
  PowerChannels channels_{this, [this](const CanFrame& frame) { return send(frame); }};
  std::map<std::pair<Part, std::size_t>, imc::EntityId> parts_;
  torqeedo::DriveHealth health_;
  imc::DriveErrors told_errors_;
  std::map<imc::EntityId, std::string> descriptions_;
  std::map<std::size_t, float> charges_percent_;
  std::unique_ptr<CanBus> bus_;
  std::optional<std::string> bus_problem_;
  CanBus::Sent last_sent_ = CanBus::Sent::yes;
  std::array<Order, torqeedo::motor_count> orders_{};  // Port first.
  std::array<control::ThrustRamp, torqeedo::motor_count> ramps_{control::ThrustRamp{ramp_keys_.settings()},
                                                                control::ThrustRamp{ramp_keys_.settings()}};
  CanFrame sent_frame_;
  bool board_is_heard_ = false;
  bool is_overdue_ = false;
  std::uint32_t uptime_s_ = 0;
  Names told_;
  TimerId silence_timer_{};
  TimerId expiry_timer_{};
};
LUTRA_TASK(Torqeedo, "Actuators.Torqeedo",
           "The Torqeedo board on CAN: thrust, power channels, and the readings of motors, batteries and rails.");

}  // namespace
}  // namespace lutra
