#pragma once

#include <utility>

#include "devices/clock_step_detector.hpp"
#include "devices/receiver_clock.hpp"
#include "devices/thelma.hpp"
#include "kit/device_line.hpp"
#include "paced_writer.hpp"
#include "receiver_commands.hpp"

namespace lutra {

/// Sends a Thelma receiver its commands, in a cycle: initialise it if needed, set its clock, and wait.
///
/// A receiver with a pulse input is told only the second, by `UT=`. Any other gets `(+)` at a multiple of ten seconds.
/// Some add half a second to that, so the clock is read back once.
class ReceiverSetup {
public:
  /// @param on_change the receiver's health may have changed.
  ReceiverSetup(Task* task, kit::DeviceLine& line, const devices::ThelmaDecoder& decoder,
                std::function<void()> on_change);

  /// Call it when the line has been opened or lost.
  void follow_line() { start_over(line_.is_open() ? from_seconds(power_up_s_) : Duration{24h}); }

  void hear(std::string_view text) { dialogue_.hear(text); }
  void hear(const imc::ClockQuality& quality);

  /// A stamp was far off, so the receiver may have lost power without the line showing it.
  void doubt_clock();

  devices::ReceiverClock& clock() { return clock_; }
  bool is_silent() const { return is_silent_; }
  bool has_answered() const { return has_answered_; }
  const ReceiverCommands& commands() const { return commands_; }

private:
  void detect_clock_step();
  void start_over(Duration delay);
  void next(Duration delay, std::function<void()> step);
  bool uses_pps() const { return clock_.settings.uses_pps; }
  bool has_good_clock() const { return clock_.computer_error_s(task_.now()) < 0.05; }
  void choose_method();
  void initialise();
  void plan_sync(double rest_s);
  void sync(std::int64_t second, double due_s);
  void go_on_after_sync();
  void check_half_second();
  void rest();
  void miss_acknowledgement();
  void send_character(char character);

  Task& task_;
  kit::DeviceLine& line_;
  const devices::ThelmaDecoder& decoder_;
  std::function<void()> on_change_;
  Parameter<double> power_up_s_{
      &task_, "Power Up Time", {.initial = 5, .unit = "s", .about = "Wait before the first command", .min = 0}};
  Parameter<bool> wants_pps_{&task_,
                             "Use PPS",
                             {.about = "The pulse per second is wired to the receiver. One that has no pulse input is "
                                       "set over the line all the same",
                              .change = Change::restart}};
  Parameter<double> sync_period_s_{&task_,
                                   "Sync Period",
                                   {.initial = 10,
                                    .unit = "s",
                                    .about = "Time between settings of its clock, which also show that it is there; at "
                                             "most 10 s if it follows no pulses",
                                    .min = 1}};
  Parameter<double> ack_timeout_s_{
      &task_,
      "Sync Period Ack Timeout",
      {.initial = 5, .unit = "s", .about = "Longest wait for a setting's acknowledgement", .min = 0.2}};
  Parameter<int> short_syncs_{
      &task_,
      "Write full timestamp divider",
      {.initial = 6, .about = "Without PPS: how many short settings come between whole ones", .min = 0, .max = 100000}};
  Parameter<double> offset_s_{&task_,
                              "Sync Offset",
                              {.unit = "s",
                               .about = "Without PPS: how long after the ten seconds a setting is sent. Half a second "
                                        "that the receiver adds is found and allowed for, if it tells its time",
                               .min = 0,
                               .max = 0.9}};
  Parameter<double> drift_ppm_{
      &task_,
      "Clock Drift",
      {.initial = 30, .unit = "ppm", .about = "The most that its clock drifts", .min = 0, .change = Change::restart}};

  devices::ReceiverClock clock_;
  devices::ClockStepDetector steps_;
  PacedWriter writer_{&task_, [this](char character) { send_character(character); }};
  std::optional<Instant> first_character_at_;
  Dialogue dialogue_{&task_, [this](const std::string& text) {
                       writer_.write(text, std::exchange(first_character_at_, std::nullopt));
                     }};
  ReceiverCommands commands_{&task_, dialogue_};
  TimerId timer_{};
  bool is_resting_ = false;
  bool is_initialised_ = false;
  bool is_silent_ = false;
  bool has_answered_ = false;
  bool has_yielded_ = false;
  int syncs_ = 0;
  Instant initialised_at_;
  Instant synced_at_;
  Instant mark_at_;
  double mark_time_s_ = 0;
  std::string firmware_;          // The last that was told.
  bool has_pulse_input_ = false;  // It has acknowledged `UT=`.
  int unanswered_seconds_ = 0;    // How often it has not, before that.
  bool shifts_half_second_ = false;
  int unanswered_checks_ = 0;
  Instant next_check_;
};

}  // namespace lutra
