#include "imc/msg/abort.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/power_operation.hpp"
#include "imc/msg/restart_system.hpp"
#include "runtime/claim.hpp"
#include "runtime/device_port.hpp"
#include "storage/file.hpp"
#include "task_liveness.hpp"

namespace lutra {
namespace {

// Both kinds stop last, so that they stay armed while the thrust is being stopped.
class KernelWatchdog final : public Task {
public:
  explicit KernelWatchdog(Context& context) : Task{context} {
    context.set_stop_phase(StopPhase::last);
    claim(*this, resource::watchdog(path_), path_);
    every(1s, [this] { feed(); });
  }

  void on_start() override { feed(); }

  void on_stop() override {
    if (device_) device_->disarm();
  }

private:
  void feed() {
    if (const auto trouble = liveness_.trouble()) return report_error("{}", *trouble);
    const auto problem = storage::attempt([this] {
      if (!device_) device_ = port<Devices>().open_watchdog(path_, timeout_s_);
      device_->feed();
    });
    if (problem) device_.reset();
    problem ? report_error("{}", *problem) : report_ok();
  }

  Parameter<std::string> path_{
      this, "Device", {.initial = "/dev/watchdog", .about = "The kernel's watchdog", .change = Change::never}};
  Parameter<int> timeout_s_{this,
                            "Timeout",
                            {.initial = 15,
                             .unit = "s",
                             .about = "Unfed for so long, it restarts the computer",
                             .min = 3,
                             .max = 600,
                             .change = Change::never}};
  TaskLiveness liveness_{this};
  std::unique_ptr<WatchdogDevice> device_;
};
LUTRA_TASK(KernelWatchdog, "Supervisors.Watchdog",
           "Feeds /dev/watchdog while every critical task answers, and disarms it at a clean stop.");

class StratoPiWatchdog final : public Task {
public:
  explicit StratoPiWatchdog(Context& context) : Task{context} {
    context.set_stop_phase(StopPhase::last);
    claim(*this, resource::gpio_lines(chip_, {heartbeat_pin, enable_pin, expired_pin, shutdown_pin}));
    subscribe<imc::PowerOperation>(
        [this](const imc::PowerOperation& operation) {
          if (operation.op == imc::PowerOperation::Op::pwr_down_ip && cycles_power_)
            work_pins([](Pins& pins) { pins.shutdown->set(true); });
        },
        {.from = From::own});
    every(rate_hz_, [this] { beat(); });
  }

  void on_start() override { beat(); }

  void on_stop() override {
    if (pins_) pins_->enable->set(false);
  }

private:
  static constexpr int heartbeat_pin = 5;
  static constexpr int enable_pin = 6;
  static constexpr int expired_pin = 12;
  static constexpr int shutdown_pin = 16;

  struct Pins {
    std::unique_ptr<GpioLine> heartbeat;
    std::unique_ptr<GpioLine> enable;
    std::unique_ptr<GpioLine> expired;
    std::unique_ptr<GpioLine> shutdown;
  };

  void work_pins(const std::function<void(Pins&)>& work) {
    const auto problem = storage::attempt([&] {
      if (!pins_) {
        const auto open = [this](int line, bool is_output) {
          return port<Devices>().open_gpio(chip_, line, is_output);
        };
        pins_ =
            Pins{open(heartbeat_pin, true), open(enable_pin, true), open(expired_pin, false), open(shutdown_pin, true)};
        pins_->enable->set(true);
      }
      work(*pins_);
    });
    if (!problem) return;
    pins_.reset();
    report_error("{}", *problem);
  }

  void beat() {
    work_pins([this](Pins& pins) {
      const auto trouble = liveness_.trouble();
      if (!trouble) {
        pins.heartbeat->set(true);
        after(from_seconds(std::min(*pulse_s_, 0.5 / rate_hz_)),
              [this] { work_pins([](Pins& again) { again.heartbeat->set(false); }); });
      }
      if (pins.expired->get())
        return report(entity(), Health::failure, "the watchdog has expired, and is about to cycle the power");
      trouble ? report_error("{}", *trouble) : report_ok();
    });
  }

  Parameter<std::string> chip_{
      this,
      "GPIO Chip",
      {.initial = "gpiochip0", .about = "The chip with the Pi's header pins", .change = Change::never}};
  Parameter<double> rate_hz_{this,
                             "Execution Frequency",
                             {.initial = 0.5, .unit = "Hz", .about = "Rate of heartbeats", .min = 0.05, .max = 10}};
  Parameter<double> pulse_s_{
      this,
      "TimeToggled",
      {.initial = 0.25, .unit = "s", .about = "Length of each, up to half the period", .min = 0.001}};
  Parameter<bool> cycles_power_{
      this,
      "Power Cycle After Shutdown",
      {.about = "At a power-off, has the board start the computer again a minute later", .change = Change::never}};
  TaskLiveness liveness_{this};
  std::optional<Pins> pins_;
};
LUTRA_TASK(StratoPiWatchdog, "Supervisors.StratoPIWatchdog, Safety.StratoPIWatchdog",
           "Feeds the Strato Pi's watchdog while every critical task answers, and disarms it at a clean stop.");

class PowerOff final : public Task {
public:
  explicit PowerOff(Context& context) : Task{context} {
    ignore_keys("Main Power Channel, Command - On Power Down Abort",
                "they are for a power board that Lutra does not drive");
    subscribe<imc::PowerOperation>([this](const imc::PowerOperation& operation, const imc::Message& message) {
      if (message.header.destination == vessel().id) obey(operation, message.header);
    });
    subscribe<imc::RestartSystem>([this](const imc::RestartSystem& restart, const imc::Message& message) {
      if (message.header.destination == vessel().id && restart.type == imc::RestartSystem::Type::system &&
          !is_under_way_)
        begin(message.header, true);
    });
  }

private:
  using Op = imc::PowerOperation::Op;

  void obey(const imc::PowerOperation& operation, const imc::Header& asker) {
    if (is_under_way_ ||
        (operation.op != Op::pwr_down && operation.op != Op::sched_pwr_down && operation.op != Op::pwr_down_aborted))
      return;
    cancel(timer_);
    if (operation.op == Op::pwr_down_aborted) return log_info("no power-off is planned any more");
    const double delay_s = operation.op == Op::sched_pwr_down ? operation.sched_time - wall_time_s() : 0;
    if (!std::isfinite(delay_s)) return log_warning("a power-off needs a time");
    timer_ = after(from_seconds(delay_s), [this, asker] { begin(asker, false); });
  }

  // The boat is stopped and the others are told. The command then stops this program, which closes the log.
  void begin(const imc::Header& asker, bool restarts) {
    constexpr Duration notice = 2s;
    constexpr Duration longest_restart_wait = 60s;
    is_under_way_ = true;
    cancel(timer_);
    log_warning("{}, as {} asks", restarts ? "restarting the computer" : "powering off",
                vessel().name_of(asker.source));
    if (restarts) {
      // An Abort would leave a boat at sea disarmed and adrift afterwards.
      publish(imc::HelmClaim{imc::HelmRank::restart, "the computer is restarting"});
      timer_ = after(longest_restart_wait, [this] { give_up("the computer has not restarted"); });
    } else {
      publish(imc::Abort{}, {.to = vessel().id});
      reply(asker, imc::PowerOperation{Op::pwr_down_ip, static_cast<float>(to_seconds(notice))});
    }
    after(notice, [this, restarts] {
      try_offload(
          [&system = port<SystemControl>(), restarts, words = split(restarts ? *restart_command_ : *command_, " \t")] {
            restarts ? system.run(words) : system.power_off(words);
          },
          [this](const std::optional<std::string>& problem) {
            if (problem) give_up("the command failed: " + *problem);
          });
    });
  }

  void give_up(const std::string& reason) {
    is_under_way_ = false;
    cancel(timer_);
    publish(imc::HelmClaim{});
    publish(imc::PowerOperation{Op::pwr_down_aborted});
    report_fault("{}", reason);
  }

  Parameter<std::string> command_{
      this,
      "Command - On Power Down",
      {.initial = "systemctl --no-block poweroff", .about = "Run without a shell", .change = Change::never}};
  Parameter<std::string> restart_command_{
      this,
      "Command - On Restart",
      {.initial = "systemctl --no-block reboot", .about = "The same for RestartSystem", .change = Change::never}};
  TimerId timer_{};
  bool is_under_way_ = false;
};
LUTRA_TASK(PowerOff, "Supervisors.Power",
           "On PowerOperation, disarms the boat, cuts the motors' power and shuts the computer down. On RestartSystem, "
           "stops the thrust and restarts the computer.");

}  // namespace
}  // namespace lutra
