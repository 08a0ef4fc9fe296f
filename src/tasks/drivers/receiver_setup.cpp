#include "receiver_setup.hpp"

namespace lutra {

using HalfSecond = devices::ReceiverClock::HalfSecond;

ReceiverSetup::ReceiverSetup(Task* task, kit::DeviceLine& line, const devices::ThelmaDecoder& decoder,
                             std::function<void()> on_change)
    : task_{*task}, line_{line}, decoder_{decoder}, on_change_{std::move(on_change)} {
  clock_.settings = {wants_pps_, drift_ppm_};
}

void ReceiverSetup::hear(const imc::ClockQuality& quality) {
  detect_clock_step();
  clock_.hear(quality, task_.now());
  if (is_resting_ && !clock_.knows_seconds() && has_good_clock()) plan_sync(0);
}

void ReceiverSetup::doubt_clock() {
  // A setting that is due soon anyway must be a whole one.
  if (!is_resting_) syncs_ = 0;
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
  next(delay, [this] { initialise(); });
}

void ReceiverSetup::next(Duration delay, std::function<void()> step) {
  is_resting_ = false;
  task_.cancel(timer_);
  timer_ = task_.after(delay, std::move(step));
}

// The firmwares that are known to lack a pulse input are not asked. Any other gets two chances to acknowledge `UT=`.
void ReceiverSetup::choose_method() {
  const bool is_old = firmware_ == "1.0.1" || firmware_ == "1.0.2";
  const bool by_pulses = wants_pps_ && !is_old && unanswered_seconds_ < 2;
  if (std::exchange(clock_.settings.uses_pps, by_pulses) != by_pulses) clock_.forget();
}

void ReceiverSetup::initialise() {
  commands_.initialise([this] {
    is_initialised_ = commands_.takes_commands() && !commands_.problem();
    initialised_at_ = task_.now();
    if (commands_.takes_commands() && std::exchange(firmware_, commands_.firmware()) != firmware_) {
      // It is another receiver, or the first that has answered.
      has_pulse_input_ = shifts_half_second_ = false;
      unanswered_seconds_ = unanswered_checks_ = 0;
      clock_.half_second = HalfSecond::unchecked;
    }
    choose_method();
    plan_sync(0);
  });
}

// With PPS, the command only has to name the current second, so it is sent 0.1 s into that second. Without PPS, the
// receiver sets its clock at the moment that the command arrives.
void ReceiverSetup::plan_sync(double rest_s) {
  constexpr double lead_s = 0.02;
  const double grid_s = uses_pps() ? 1 : 10;
  const double into_s = uses_pps() ? 0.1 : std::fmod(offset_s_ + (shifts_half_second_ ? 0.5 : 0), 1);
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

  const bool is_whole = uses_pps() || !clock_.knows_seconds() || syncs_++ % (short_syncs_ + 1) == 0;
  const std::string command = uses_pps() ? fmt::format("UT={}", second)
                              : is_whole ? devices::thelma_set_clock_command(second)
                                         : "(+)";
  first_character_at_ = task_.now() + from_seconds(early_s) - 2 * PacedWriter::step;
  const double computer_error_s = clock_.computer_error_s(task_.now());
  dialogue_.start({{command,
                    uses_pps() ? "ack03"
                    : is_whole ? "ack02"
                               : "ack01",
                    from_seconds(ack_timeout_s_)}},
                  [=, this](const auto& silence) {
                    if (silence) return miss_acknowledgement();
                    // The kernel and the wire add to what can be measured here.
                    constexpr double unseen_delay_s = 100e-6;
                    clock_.set(mark_at_,
                               computer_error_s + (uses_pps() ? 0 : std::abs(mark_time_s_ - due_s) + unseen_delay_s),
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
  has_pulse_input_ = has_pulse_input_ || uses_pps();
  on_change_();
  // It hears no tags in command mode, so an initialisation that keeps failing is tried seldom.
  if (!is_initialised_ && (was_silent || is_first || task_.now() - initialised_at_ > retry_period)) return initialise();
  check_half_second();
}

void ReceiverSetup::check_half_second() {
  constexpr int most_unanswered = 3;
  if (uses_pps() || clock_.half_second != HalfSecond::unchecked) return rest();
  if (firmware_.empty() || unanswered_checks_ == most_unanswered) {
    clock_.half_second = HalfSecond::assumed;
    return rest();
  }
  if (!clock_.knows_seconds() || !has_good_clock() || task_.now() < next_check_) return rest();
  commands_.measure_lead([this](std::optional<double> lead_s) {
    detect_clock_step();
    if (!has_good_clock()) return plan_sync(0);
    if (!lead_s) {
      ++unanswered_checks_;
      return plan_sync(0);
    }
    if (*lead_s == 0) {
      clock_.half_second = HalfSecond::checked;
      on_change_();
      return rest();
    }
    task_.log_info("the receiver's clock is {:+.1f} s off after a setting, so the next is moved by half a second",
                   *lead_s);
    // The check deafens the receiver for a moment, so one that keeps failing is made seldom.
    if (std::exchange(shifts_half_second_, !shifts_half_second_)) next_check_ = task_.now() + 60s;
    clock_.forget();
    plan_sync(0);
  });
}

// A period that is meant for a clock that follows pulses would let a free one drift out of trust.
void ReceiverSetup::rest() {
  const double period_s = uses_pps() ? *sync_period_s_ : std::min(*sync_period_s_, 10.0);
  plan_sync(period_s - to_seconds(task_.now() - mark_at_));
}

void ReceiverSetup::miss_acknowledgement() {
  if (uses_pps() && !has_pulse_input_) {
    ++unanswered_seconds_;
    choose_method();
    return plan_sync(0);
  }
  unanswered_seconds_ = 0;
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
