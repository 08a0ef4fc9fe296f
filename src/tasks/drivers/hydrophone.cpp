#include <utility>

#include "devices/position_history.hpp"
#include "devices/receiver_clock.hpp"
#include "devices/thelma.hpp"
#include "imc/msg/dev_data_text.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_sensor.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "imc/msg/temperature.hpp"
#include "imc/positions.hpp"
#include "kit/device_line.hpp"
#include "kit/paced_writer.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

imc::Boolean to_boolean(bool value) { return value ? imc::Boolean::true_ : imc::Boolean::false_; }

// It listens at all times, whatever else fails. Beside that it goes round: initialise where needed, set the clock,
// wait.
class Hydrophone final : public Task {
public:
  explicit Hydrophone(Context& context) : Task{context} {
    subscribe<imc::EstimatedState>(
        [this](const imc::EstimatedState& state, const imc::Message& message) {
          history_.add(message.header.time_s, imc::position_of(state));
        },
        {.keep = Keep::queue, .capacity = 1024, .unhurried = true});
    subscribe<imc::ClockQuality>([this](const imc::ClockQuality& quality) {
      clock_.hear(quality, now());
      if (is_resting_ && !clock_.knows_seconds() && clock_.computer_error_s(now()) < 0.05) plan_sync(0);
      report_health();
    });
    every(5s, [this] {
      report_health();
      save_raw();
    });
    clock_.settings = {uses_pps_, drift_ppm_};
  }

  void on_start() override {
    line_.start({});
    report_health();
  }

  void on_stop() override { save_raw(); }

private:
  void hear(std::string_view text) {
    constexpr std::size_t max_raw_bytes = 1 << 20;
    if (!raw_folder_->empty() && raw_.size() < max_raw_bytes) raw_ += text;
    dialogue_.hear(text);
    decoder_.hear(text, wall_time_s());
  }

  devices::Heard listener() {
    devices::Heard heard = line_.judge([this](const imc::Any& reading, double time_s) {
      if (const auto* tag = reading.as<imc::TBRFishTag>()) return publish_tag(*tag, time_s);
      publish(reading);
      publish(imc::Temperature{reading.as<imc::TBRSensor>()->temperature});
    });
    heard.sentence = [this](std::string_view sentence) {
      line_.note_sound();
      publish(imc::DevDataText{std::string{sentence}});
    };
    heard.rejected = [this, count_noise = heard.rejected](std::string_view text, std::string_view why) {
      // Replies are no sentences, and some firmwares leave them without an end until the next sentence comes.
      if (!text.starts_with('$') &&
          std::ranges::all_of(text, [](char letter) { return letter >= ' ' && letter <= '~'; }))
        return;
      count_noise(text, why);
      clock_.note_noise(now());
      if (text.starts_with('$')) publish(imc::DevDataText{std::string{text}});
    };
    return heard;
  }

  void publish_tag(imc::TBRFishTag tag, double read_at_s) {
    const double age_s = read_at_s - (tag.unix_timestamp + tag.millis / 1000.0);
    const bool is_plausible = devices::ReceiverClock::is_plausible(age_s);
    const auto position = history_.at(read_at_s - (is_plausible ? age_s : transmission_s_));
    tag.lat = position.value_or(Position{}).lat_rad;
    tag.lon = position.value_or(Position{}).lon_rad;
    const auto [error_s, basis] = clock_.bound(age_s, now());
    publish(imc::TBRTiming{tag.serial_no, tag.unix_timestamp, tag.millis, tag.trans_id, static_cast<float>(error_s),
                           to_boolean(error_s <= trust_limit_ms_ / 1000), to_boolean(position.has_value()), basis});
    publish(tag);
    // It may have lost power without the line showing it.
    if (!is_plausible && is_resting_ && clock_.knows_seconds() && now() - synced_at_ > 8s) start_over({});
  }

  void start_over(Duration delay) {
    dialogue_.cancel();
    clock_.forget();
    syncs_ = 0;
    is_initialised_ = false;
    next(delay, [this] { initialise(0); });
  }

  void next(Duration delay, std::function<void()> step) {
    is_resting_ = false;
    cancel(timer_);
    timer_ = after(delay, std::move(step));
  }

  // The firmwares differ in how command mode is entered. The first way gets a second try, as the receiver may have
  // been slow to wake. Its echo is not relied on, and command mode is always left again.
  void initialise(int attempt) {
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

  void leave_command_mode(const std::optional<std::string>& problem) {
    is_initialised_ = !problem;
    initialisation_problem_ = problem;
    initialised_at_ = now();
    dialogue_.start({{"", "", 100ms}, {"EX!", "", 200ms}}, [this](const auto&) { plan_sync(0); });
  }

  // With pulses only the second has to be named, which is done a little into it. Without, the moment itself counts.
  void plan_sync(double rest_s) {
    constexpr double lead_s = 0.02;
    const double grid_s = uses_pps_ ? 1 : 10;
    const double into_s = uses_pps_ ? 0.1 : *offset_s_;
    next(from_seconds(std::max(0.0, rest_s - grid_s)), [=, this] {
      const double second = std::ceil((wall_time_s() + 2 * lead_s - into_s) / grid_s) * grid_s;
      next(from_seconds(second + into_s - lead_s - wall_time_s()),
           [=, this] { sync(static_cast<std::int64_t>(second), second + into_s); });
    });
    is_resting_ = rest_s > grid_s;
  }

  void sync(std::int64_t second, double due_s) {
    // The line is half duplex, and the computer's clock may have been set during the wait.
    const double early_s = due_s - wall_time_s();
    const bool is_busy = decoder_.is_in_sentence() && !std::exchange(has_yielded_, true);
    if (is_busy || early_s < 0 || early_s > 0.1) return plan_sync(0);
    has_yielded_ = false;

    const bool is_whole = uses_pps_ || !clock_.knows_seconds() || syncs_++ % (short_syncs_ + 1) == 0;
    const std::string command = uses_pps_  ? fmt::format("UT={}", second)
                                : is_whole ? devices::thelma_set_clock_command(second)
                                           : "(+)";
    first_letter_at_ = now() + from_seconds(early_s) - 2 * kit::PacedWriter::step;
    const double computer_error_s = clock_.computer_error_s(now());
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

  void go_on_after_sync() {
    constexpr Duration retry_period = 300s;
    const bool was_silent = std::exchange(is_silent_, false);
    const bool is_first = !std::exchange(has_answered_, true);
    line_.note_sound();
    synced_at_ = now();
    report_health();
    // It hears no tags in command mode, so an initialisation that keeps failing is tried seldom.
    if (!is_initialised_ && (was_silent || is_first || now() - initialised_at_ > retry_period)) return initialise(0);
    plan_sync(sync_period_s_ - to_seconds(now() - mark_at_));
  }

  void miss_acknowledgement() {
    is_silent_ = true;
    start_over({});
    report_health();
  }

  void send_letter(char letter) {
    line_.write({&letter, 1});
    if (letter != ')' && letter != '=') return;
    mark_at_ = now();
    mark_time_s_ = wall_time_s();
  }

  void report_health() {
    if (const auto trouble = line_.trouble()) return report_error("{}", *trouble);
    if (is_silent_) return report_error("the receiver on {} does not answer", line_.name());
    if (!has_answered_) return report_boot("waiting for the receiver on {}", line_.name());
    if (initialisation_problem_)
      return report_fault("listening, though initialisation failed: {}", *initialisation_problem_);
    const auto [error_s, basis] = clock_.bound(0, now());
    if (error_s > trust_limit_ms_ / 1000) return report_fault("listening, with stamps that are not trusted: {}", basis);
    report_ok(fmt::format("firmware {}, {}", firmware_, basis));
  }

  void save_raw() {
    if (raw_.empty() || !can_offload()) return;
    const auto file = vessel().writable(*raw_folder_) /
                      fmt::format("{}-hydrophone-{}.txt", vessel().name, format_utc(wall_time_s(), "%Y%m%d"));
    offload(
        [file, text = std::exchange(raw_, {})] {
          return storage::attempt([&] {
            storage::make_folders(file.parent_path());
            storage::File raw{file, storage::File::Mode::append};
            raw.append(as_bytes(text));
            raw.sync();
          });
        },
        [this](const std::optional<std::string>& problem) {
          if (std::exchange(raw_problem_, problem) != problem && problem) log_warning("no raw log: {}", *problem);
        });
  }

  kit::DeviceLine line_{
      this,
      {LineAddress::Kind::hydrophone, "/dev/ttyAMA0", 115200, [this] { start_over(from_seconds(power_up_s_)); },
       [this](std::string_view text) { hear(text); },
       [this] {
         if (!line_.is_open()) start_over(Duration{24h});
         report_health();
       }}};
  kit::InitialisationKeys initialisation_{this, devices::check_thelma_command};
  Parameter<double> power_up_s_{
      this, "Power Up Time", {.initial = 5, .unit = "s", .about = "Wait before the first command", .min = 0}};
  Parameter<double> reply_timeout_s_{
      this, "Input Timeout", {.initial = 4, .unit = "s", .about = "Longest wait for a command's reply", .min = 0.2}};
  Parameter<bool> uses_pps_{
      this,
      "Use PPS",
      {.about = "The receiver gets the pulse per second, so only the second is sent", .change = Change::restart}};
  Parameter<double> sync_period_s_{this,
                                   "Sync Period",
                                   {.initial = 10,
                                    .unit = "s",
                                    .about = "Time between settings of its clock, which also show that it is there",
                                    .min = 1}};
  Parameter<double> ack_timeout_s_{
      this,
      "Sync Period Ack Timeout",
      {.initial = 5, .unit = "s", .about = "Longest wait for a setting's acknowledgement", .min = 0.2}};
  Parameter<int> short_syncs_{
      this,
      "Write full timestamp divider",
      {.initial = 6, .about = "Without PPS: how many short settings come between whole ones", .min = 0, .max = 100000}};
  Parameter<double> offset_s_{
      this,
      "Sync Offset",
      {.unit = "s",
       .about = "Without PPS: how long after the ten seconds a setting is sent; 0.5 if the receiver adds that",
       .min = 0,
       .max = 0.9}};
  Parameter<double> drift_ppm_{
      this,
      "Clock Drift",
      {.initial = 30, .unit = "ppm", .about = "The most that its clock drifts", .min = 0, .change = Change::restart}};
  Parameter<double> trust_limit_ms_{
      this,
      "Trust Limit",
      {.initial = 0.5, .unit = "ms", .about = "A stamp whose clock may be further off is not trusted", .min = 0}};
  Parameter<double> transmission_s_{this,
                                    "Transmission Time",
                                    {.initial = 3,
                                     .unit = "s",
                                     .about = "The age assumed for a detection's position while its stamp is of no use",
                                     .min = 0,
                                     .max = 30}};
  Parameter<std::string> raw_folder_{
      this,
      "Rawlogfile folder",
      {.about = "Also keeps all that it sends there, in a file for each day", .change = Change::never}};

  devices::ThelmaDecoder decoder_{listener()};
  devices::ReceiverClock clock_;
  devices::PositionHistory history_;
  kit::PacedWriter writer_{this, [this](char letter) { send_letter(letter); }};
  std::optional<Instant> first_letter_at_;
  Dialogue dialogue_{
      this, [this](const std::string& text) { writer_.write(text, std::exchange(first_letter_at_, std::nullopt)); }};
  TimerId timer_{};
  bool is_resting_ = false;
  bool is_firmware_102_ = false;
  bool is_initialised_ = false;
  bool is_silent_ = false;
  bool has_answered_ = false;
  bool has_yielded_ = false;
  int syncs_ = 0;
  Instant initialised_at_;
  Instant synced_at_;
  Instant mark_at_;
  double mark_time_s_ = 0;
  std::string firmware_;
  std::optional<std::string> initialisation_problem_;
  std::string raw_;
  std::optional<std::string> raw_problem_;
};
LUTRA_TASK(
    Hydrophone, "Sensors.ThelmaHydrophone, Sensors.TBR700RT",
    "A Thelma Biotel receiver: sets it up, keeps its clock, and publishes TBRFishTag with TBRTiming, and TBRSensor.");

}  // namespace
}  // namespace lutra
