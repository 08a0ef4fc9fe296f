#include <utility>

#include "devices/clock_keeper.hpp"
#include "devices/clock_step_detector.hpp"
#include "imc/msg/logging_control.hpp"
#include "runtime/claim.hpp"
#include "runtime/device_port.hpp"
#include "runtime/task.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

// The base of the only two tasks that set the computer's clock.
class ClockTask : public Task {
protected:
  ClockTask(Context& context, std::string_view count_key, std::string_view command_key)
      : Task{context},
        fix_count_{
            this, count_key, {.initial = 10, .about = "How many fixes must agree on the time", .min = 1, .max = 1000}},
        command_{this,
                 command_key,
                 {.about = "Run, without a shell, after the clock has been stepped", .change = Change::never}} {
    if (sets_clock_) claim(*this, resource::clock(), sets_clock_);
    subscribe_batched<imc::GpsFix>(
        [this](const imc::GpsFix& fix, const imc::Message& message) {
          if (now() >= settled_at_)
            sentences_.add(fix, message.header.time_s, static_cast<std::size_t>(*fix_count_), now());
        },
        {.keep = Keep::queue, .entity = &gps_label_});
  }

  std::optional<double> sentence_offset_s() const { return sentences_.offset_s(now()); }

  /// Does something to the clock, and keeps the reason if that is refused.
  bool adjust(const std::function<void(SystemControl&)>& action) {
    refusal_ = storage::attempt([&] { action(port<SystemControl>()); });
    return !refusal_;
  }

  /// Whether something else has stepped the clock since the last call. The sentences are then forgotten.
  bool notice_foreign_step() {
    const auto step_s = steps_.look(wall_time_s(), now());
    if (!step_s) return false;
    log_warning("something else has set the clock {} by {:.3f} s", *step_s > 0 ? "forward" : "back", std::abs(*step_s));
    forget_sentences();
    return true;
  }

  bool step(double seconds) {
    if (!adjust([&](SystemControl& system) { system.step_clock(seconds); })) return false;
    log_info("the clock is set {} by {:.6f} s", seconds > 0 ? "forward" : "back", std::abs(seconds));
    steps_.look(wall_time_s(), now());
    forget_sentences();
    if (changes_log_) publish(imc::LoggingControl{imc::LoggingControl::Op::request_start}, {.to = vessel().id});
    if (command_->empty() || !can_offload()) return true;
    try_offload([&system = port<SystemControl>(), words = split(*command_, " \t")] { system.run(words); },
                [this](const std::optional<std::string>& problem) {
                  if (problem) log_warning("{}", *problem);
                });
    return true;
  }

  Parameter<bool> sets_clock_{
      this,
      "Set Clock",
      {.initial = true,
       .about = "If false the clock is left to another program, such as chrony, and only watched",
       .change = Change::never}};
  std::optional<std::string> refusal_;

private:
  // Fixes that were stamped before a step may still be on their way, so all are ignored for a second.
  void forget_sentences() {
    sentences_.clear();
    settled_at_ = now() + 1100ms;
  }

  Parameter<int> fix_count_;
  Parameter<std::string> command_;
  Parameter<std::string> gps_label_{
      this,
      "GPS Entity Label",
      {.initial = "GPS", .about = "Whose fixes tell the time", .holds = Holds::entity_labels}};
  Parameter<bool> changes_log_{
      this, "Change Log", {.about = "Starts a new log after a step, so that its name has the right date"}};
  devices::SentenceOffset sentences_;
  devices::ClockStepDetector steps_;
  Instant settled_at_;
};

class Clock final : public ClockTask {
public:
  explicit Clock(Context& context) : ClockTask{context, "Minimum GPS Fixes", "Hardware Clock Synchronization Command"} {
    every(1s, [this] { check(); });
  }

  void on_start() override {
    report_boot("waiting for the time from GNSS");
    boot_ends_ = now() + from_seconds(boot_timeout_s_);
  }

private:
  void check() {
    notice_foreign_step();
    const auto offset_s = sentence_offset_s();
    const bool is_off = offset_s && std::abs(*offset_s) > max_offset_s_;
    if (is_off && sets_clock_ && step(-*offset_s)) {
      boot_ends_ = now() + from_seconds(boot_timeout_s_);
      return publish(devices::quality_by_sentences(std::nullopt));
    }
    publish(devices::quality_by_sentences(offset_s));
    if (is_off) return report_fault("the clock is {:.1f} s off{}", *offset_s, refusal_ ? "; " + *refusal_ : "");
    if (offset_s) return report_ok(fmt::format("{:.2f} s from the GNSS sentences", *offset_s));
    if (now() >= boot_ends_) report_fault("no time from GNSS");
  }

  Parameter<double> max_offset_s_{
      this,
      "Maximum Clock Offset",
      {.initial = 2, .unit = "s", .about = "A clock that is further off is set", .min = 0.5}};
  Parameter<double> boot_timeout_s_{this,
                                    "Boot Synchronization Timeout",
                                    {.initial = 30,
                                     .unit = "s",
                                     .about = "After it, having no time is a fault, and no longer holds a plan back",
                                     .min = 0}};
  Instant boot_ends_;
};
LUTRA_TASK(Clock, "Monitors.Clock", "Sets the computer's clock from GNSS sentences, to a few tenths of a second.");

class ClockPps final : public ClockTask {
public:
  explicit ClockPps(Context& context) : ClockTask{context, "GPS Offset Count", "Execute On Synchronization"} {
    claim(*this, resource::pulse_source(path()), serial_port_->empty() ? device_ : serial_port_);
    every(1s, [this] { check(); });
    on_parameters_changed();
  }

  void on_start() override {
    report_boot("waiting for the time from GNSS");
    boot_ends_ = now() + 30s;
    open();
  }

  void on_stop() override { hold(); }

  void on_parameters_changed() override { lock_.settings = {delay_ns_ * 1e-9, tolerance_us_ * 1e-6, sets_clock_}; }

private:
  using Source = imc::ClockQuality::Source;

  const std::string& path() const { return serial_port_->empty() ? device_ : serial_port_; }

  void open() {
    source_problem_ = storage::attempt([this] {
      source_ = port<Devices>().open_pps(path(), callback<double>([this](double stamp_s) { follow(stamp_s); }),
                                         callback<std::string>([this](const std::string& why) {
                                           source_.reset();
                                           source_problem_ = why;
                                         }));
    });
  }

  void follow(double stamp_s) {
    if (notice_foreign_step()) lock_.forget_time();
    const devices::PulseLock::Correction correction = lock_.add(stamp_s, sentence_offset_s(), now());
    // If the system refuses a correction, the clock is only monitored from then on. The lock would otherwise take the
    // error as corrected.
    if (correction.step_s && !step(*correction.step_s)) stop_steering();
    if (correction.rate_ppm && !adjust([&](SystemControl& system) { system.trim_clock(*correction.rate_ppm); }))
      stop_steering();
    is_trimmed_ = is_trimmed_ || correction.rate_ppm;
  }

  void stop_steering() {
    const auto settings = lock_.settings;
    lock_ = {};
    lock_.settings = {settings.delay_s, settings.tolerance_s, false};
  }

  // Goes back to the steady rate, since the last correction was meant for one second only.
  void hold() {
    if (std::exchange(is_trimmed_, false))
      adjust([this](SystemControl& system) { system.trim_clock(lock_.steady_rate_ppm()); });
  }

  void check() {
    if (!source_) open();
    if (notice_foreign_step()) lock_.forget_time();
    const auto offset_s = sentence_offset_s();
    if (!lock_.has_pulses(now())) hold();
    // Without pulses, sentences are still better than a clock that knows nothing of the date.
    const bool is_far_off = offset_s && std::abs(*offset_s) > 1 && !lock_.has_pulses(now());
    if (is_far_off && lock_.settings.steers) step(-*offset_s);

    const imc::ClockQuality quality = lock_.quality(sentence_offset_s(), now());
    publish(quality);
    const std::string refused = refusal_ ? "; " + *refusal_ : "";
    if (quality.source == Source::pps) {
      const std::string text = fmt::format("{:.0f} µs from the pulses{}", quality.offset * 1e6, refused);
      return std::abs(quality.offset) <= lock_.settings.tolerance_s
                 ? report_ok(text)
                 : report(entity(), now() < boot_ends_ ? Health::boot : Health::fault, text);
    }
    if (source_problem_) return report_fault("{}{}", *source_problem_, refused);
    if (now() < boot_ends_) return;
    if (quality.source == Source::none) return report_fault("no time from GNSS{}", refused);
    report_fault("no steady pulses on {}; the clock may be {:.3g} s off{}", path(), quality.error_bound, refused);
  }

  Parameter<std::string> device_{
      this,
      "PPS - Device",
      {.initial = "/dev/pps0", .about = "The kernel's source of pulses", .change = Change::never}};
  Parameter<std::string> serial_port_{
      this,
      "Serial Port - Device",
      {.about = "In place of that, a serial port with the pulse on DCD", .change = Change::never}};
  Parameter<double> delay_ns_{
      this,
      "PPS - Propagation Delay",
      {.initial = 675, .unit = "ns", .about = "From the true second to the kernel's stamp", .min = 0}};
  Parameter<double> tolerance_us_{
      this,
      "PPS - Maximum Offset",
      {.initial = 50, .unit = "µs", .about = "Within it the clock counts as locked", .min = 1, .max = 100000}};
  devices::PulseLock lock_;
  std::unique_ptr<Opened> source_;
  std::optional<std::string> source_problem_;
  bool is_trimmed_ = false;
  Instant boot_ends_;
};
LUTRA_TASK(ClockPps, "Supervisors.ClockPPS",
           "Sets the computer's clock from GNSS, and keeps it on the pulse per second.");

}  // namespace
}  // namespace lutra
