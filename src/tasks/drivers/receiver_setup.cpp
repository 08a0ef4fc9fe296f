#include "receiver_setup.hpp"

namespace lutra {

ReceiverSetup::ReceiverSetup(Task* task, kit::DeviceLine& line, const devices::ThelmaDecoder& decoder,
                             std::function<void()> on_change)
    : task_{*task}, line_{line}, decoder_{decoder}, on_change_{std::move(on_change)} {
  clock_.settings = {uses_pps_, drift_ppm_};
}

void ReceiverSetup::hear(const imc::ClockQuality& quality) {
  detect_clock_step();
  clock_.hear(quality, task_.now());
  if (is_resting_ && !clock_.knows_seconds() && clock_.computer_error_s(task_.now()) < 0.05) plan_sync(0);
}

void ReceiverSetup::doubt_clock() {
  if (is_resting_ && clock_.knows_seconds() && task_.now() - synced_at_ > 8s) start_over({});
}

void ReceiverSetup::detect_clock_step() {
  if (steps_.look(task_.wall_time_s(), task_.now())) clock_.note_step(task_.now());
}

void ReceiverSetup::start_over(Duration delay) {
  dialogue_.cancel();
  clock_.forget();
  syncs_ = 0;
  is_initialised_ = false;
  next(delay, [this] { initialise(0); });
}

void ReceiverSetup::next(Duration delay, std::function<void()> step) {
  is_resting_ = false;
  task_.cancel(timer_);
  timer_ = task_.after(delay, std::move(step));
}

// The firmwares enter command mode by different commands, so the attempts alternate between them. The first is tried
// twice, since the receiver may have been slow to wake. Its echo is not relied on, and command mode is always left
// again.
void ReceiverSetup::initialise(int attempt) {
  const Duration timeout = from_seconds(reply_timeout_s_);
  dialogue_.start({{is_firmware_102_ ? "TBRC" : "LIVECM", "", 200ms}, {"FV?", "FV=", timeout}, {"", "", 100ms}},
                  [this, attempt, timeout](const auto& silence) {
                    if (silence) is_firmware_102_ = !is_firmware_102_;
                    if (silence)
                      return attempt < 2 ? initialise(attempt + 1)
                                         : leave_command_mode("it does not enter command mode");
                    firmware_ = trim(printable(dialogue_.heard().substr(0, 16)));
                    dialogue_.start(initialisation_.exchanges(timeout),
                                    [this](const auto& problem) { leave_command_mode(problem); });
                  });
}

void ReceiverSetup::leave_command_mode(const std::optional<std::string>& problem) {
  is_initialised_ = !problem;
  initialisation_problem_ = problem;
  initialised_at_ = task_.now();
  dialogue_.start({{"", "", 100ms}, {"EX!", "", 200ms}}, [this](const auto&) { plan_sync(0); });
}

// With PPS, the command only has to name the current second, so it is sent 0.1 s into that second. Without PPS, the
// receiver sets its clock at the moment that the command arrives.
void ReceiverSetup::plan_sync(double rest_s) {
  constexpr double lead_s = 0.02;
  const double grid_s = uses_pps_ ? 1 : 10;
  const double into_s = uses_pps_ ? 0.1 : *offset_s_;
  next(from_seconds(std::max(0.0, rest_s - grid_s)), [=, this] {
    const double second = std::ceil((task_.wall_time_s() + 2 * lead_s - into_s) / grid_s) * grid_s;
    next(from_seconds(second + into_s - lead_s - task_.wall_time_s()),
         [=, this] { sync(static_cast<std::int64_t>(second), second + into_s); });
  });
  is_resting_ = rest_s > grid_s;
}

void ReceiverSetup::sync(std::int64_t second, double due_s) {
  detect_clock_step();
  // Try again later if the receiver is sending, since the line is half duplex, or if the computer's clock was set
  // during the wait.
  const double early_s = due_s - task_.wall_time_s();
  const bool is_busy = decoder_.is_in_sentence() && !std::exchange(has_yielded_, true);
  if (is_busy || early_s < 0 || early_s > 0.1) return plan_sync(0);
  has_yielded_ = false;

  const bool is_whole = uses_pps_ || !clock_.knows_seconds() || syncs_++ % (short_syncs_ + 1) == 0;
  const std::string command = uses_pps_  ? fmt::format("UT={}", second)
                              : is_whole ? devices::thelma_set_clock_command(second)
                                         : "(+)";
  first_character_at_ = task_.now() + from_seconds(early_s) - 2 * PacedWriter::step;
  const double computer_error_s = clock_.computer_error_s(task_.now());
  dialogue_.start({{command,
                    uses_pps_  ? "ack03"
                    : is_whole ? "ack02"
                               : "ack01",
                    from_seconds(ack_timeout_s_)}},
                  [=, this](const auto& silence) {
                    if (silence) return miss_acknowledgement();
                    // The kernel and the wire add to what can be measured here.
                    constexpr double unseen_delay_s = 100e-6;
                    clock_.set(mark_at_,
                               computer_error_s + (uses_pps_ ? 0 : std::abs(mark_time_s_ - due_s) + unseen_delay_s),
                               is_whole);
                    go_on_after_sync();
                  });
}

void ReceiverSetup::go_on_after_sync() {
  constexpr Duration retry_period = 300s;
  const bool was_silent = std::exchange(is_silent_, false);
  const bool is_first = !std::exchange(has_answered_, true);
  line_.note_valid_input();
  synced_at_ = task_.now();
  on_change_();
  // It hears no tags in command mode, so an initialisation that keeps failing is tried seldom.
  if (!is_initialised_ && (was_silent || is_first || task_.now() - initialised_at_ > retry_period))
    return initialise(0);
  plan_sync(sync_period_s_ - to_seconds(task_.now() - mark_at_));
}

void ReceiverSetup::miss_acknowledgement() {
  is_silent_ = true;
  start_over({});
  on_change_();
}

void ReceiverSetup::send_character(char character) {
  line_.write({&character, 1});
  if (character != ')' && character != '=') return;
  mark_at_ = task_.now();
  mark_time_s_ = task_.wall_time_s();
}

}  // namespace lutra
