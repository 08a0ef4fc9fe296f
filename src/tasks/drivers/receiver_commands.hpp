#pragma once

#include "devices/thelma.hpp"
#include "devices/thelma_listening.hpp"
#include "kit/device_line.hpp"
#include "kit/tag_sheet_key.hpp"

namespace lutra {

/// The jobs that take a Thelma receiver into its command mode. It hears no tags there, so each job leaves it again.
class ReceiverCommands {
public:
  /// The dialogue is shared with the caller, who ends a job by cancelling it or starting another.
  ReceiverCommands(Task* task, Dialogue& dialogue) : task_{*task}, dialogue_{dialogue} {}

  /// Reads the firmware's version, sends the initialisation strings, and sets what the receiver listens to.
  void initialise(std::function<void()> done);

  /// Measures how far its clock is ahead of the computer's, to the nearest half second. Empty if it does not tell.
  void measure_lead(std::function<void(std::optional<double> lead_s)> done);

  /// @name What the last initialisation found
  /// @{
  bool takes_commands() const { return takes_commands_; }
  const std::string& firmware() const { return firmware_; }
  const std::optional<devices::ThelmaListening>& listening() const { return listening_; }
  const std::optional<std::string>& problem() const { return problem_; }
  const std::string& unheard() const { return unheard_; }  ///< Of the tag sheet; empty if it hears all.
  /// @}

private:
  static void check_frequencies(const Integers& frequencies_khz) { devices::choose_listening(frequencies_khz, {}); }
  static void check_protocols(const Names& protocols) { devices::choose_listening({}, protocols); }

  Dialogue::Exchange entry() const { return {is_firmware_102_ ? "TBRC" : "LIVECM", "", 200ms}; }
  Duration timeout() const { return from_seconds(reply_timeout_s_); }
  bool has_listening_keys() const { return !frequencies_khz_->empty() || !protocols_->empty() || !sheet_->empty(); }
  void enter(int attempt);
  void send_strings();
  void read_listening(const std::function<void()>& then);
  void set_listening();
  void read_second(double fraction, const std::function<void(std::optional<double> lead_s)>& then);
  void leave();

  Task& task_;
  Dialogue& dialogue_;
  Parameter<Integers> frequencies_khz_{&task_,
                                       "Frequencies",
                                       {.unit = "kHz",
                                        .about = "The tags' frequencies: up to three, 2 kHz apart. Empty leaves them "
                                                 "to the tag sheet and the initialisation strings",
                                        .change = Change::restart,
                                        .for_operators = true,
                                        .check = check_frequencies}};
  Parameter<Names> protocols_{
      &task_,
      "Protocols",
      {.about =
           "The tags' protocols, such as S256, R64K. Empty leaves them to the tag sheet and the initialisation strings",
       .change = Change::restart,
       .for_operators = true,
       .check = check_protocols}};
  kit::TagSheetKey sheet_{&task_};
  kit::InitialisationKeys strings_{&task_, devices::check_thelma_command};
  Parameter<double> reply_timeout_s_{
      &task_, "Input Timeout", {.initial = 4, .unit = "s", .about = "Longest wait for a command's reply", .min = 0.2}};

  std::function<void()> done_;
  bool is_firmware_102_ = false;
  bool takes_commands_ = false;
  std::string firmware_;
  std::optional<devices::ThelmaListening> listening_;
  std::optional<std::string> problem_;
  std::string unheard_;
};

}  // namespace lutra
