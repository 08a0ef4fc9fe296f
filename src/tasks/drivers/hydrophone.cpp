#include "devices/position_history.hpp"
#include "devices/thelma.hpp"
#include "imc/msg/dev_data_text.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_sensor.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "imc/msg/temperature.hpp"
#include "imc/positions.hpp"
#include "raw_log.hpp"
#include "receiver_setup.hpp"
#include "runtime/detection_recorder.hpp"

namespace lutra {
namespace {

imc::Boolean to_boolean(bool value) { return value ? imc::Boolean::true_ : imc::Boolean::false_; }

// Decodes the detections that go to the spare log because this task did not read them in time. They have no position.
HeldLine::Decode bare_decoder(imc::SystemId vessel, imc::EntityId entity) {
  const auto found = std::make_shared<std::vector<imc::Message>>();
  const auto decoder =
      std::make_shared<devices::ThelmaDecoder>(devices::Heard{.reading = [=](const imc::Any& reading, double time_s) {
        if (reading.as<imc::TBRFishTag>() != nullptr)
          found->push_back({{time_s, vessel, imc::no_system, entity}, reading});
      }});
  return [=](std::string_view text, double time_s) {
    decoder->hear(text, time_s);
    return std::exchange(*found, {});
  };
}

// It publishes detections at all times, even if setting up the receiver or its clock fails.
class Hydrophone final : public Task {
public:
  explicit Hydrophone(Context& context) : Task{context} {
    subscribe_batched<imc::EstimatedState>(
        [this](const imc::EstimatedState& state, const imc::Message& message) {
          history_.add(message.header.time_s, imc::position_of(state));
        },
        {.keep = Keep::queue, .capacity = 1024});
    subscribe<imc::ClockQuality>([this](const imc::ClockQuality& quality) {
      setup_.hear(quality);
      report_health();
    });
    every(5s, [this] {
      report_health();
      raw_.save();
    });
  }

  void on_start() override {
    line_.start({});
    report_health();
  }

  void on_stop() override { raw_.save(); }

private:
  std::unique_ptr<Line> open_line(const LineAddress& address, LineEvents events) {
    held_ = port<DetectionRecorder>().line(address, bare_decoder(vessel().id, entity()));
    return held_->open(port<Devices>(), address, std::move(events));
  }

  void hear(std::string_view text) {
    // Confirm first, so that text which makes the task fail is not given to it again after its restart.
    held_->confirm();
    raw_.add(text);
    setup_.hear(text);
    decoder_.hear(text, wall_time_s());
  }

  devices::Heard listener() {
    devices::Heard heard = line_.judge([this](const imc::Any& reading, double time_s) {
      if (const auto* tag = reading.as<imc::TBRFishTag>()) return publish_tag(*tag, time_s);
      publish(reading);
      publish(imc::Temperature{reading.as<imc::TBRSensor>()->temperature});
    });
    heard.sentence = [this](std::string_view sentence) {
      line_.note_valid_input();
      publish(imc::DevDataText{std::string{sentence}});
    };
    heard.rejected = [this, count_noise = heard.rejected](std::string_view text, std::string_view why) {
      // Replies to commands are not sentences, and some firmwares do not end them until the next sentence. They are not
      // noise.
      if (!text.starts_with('$') &&
          std::ranges::all_of(text, [](char character) { return character >= ' ' && character <= '~'; }))
        return;
      count_noise(text, why);
      setup_.clock().note_noise(now());
      if (text.starts_with('$')) publish(imc::DevDataText{std::string{text}});
    };
    return heard;
  }

  void publish_tag(imc::TBRFishTag tag, double read_at_s) {
    const double age_s = read_at_s - (tag.unix_timestamp + tag.millis / 1000.0);
    const bool is_plausible = devices::ReceiverClock::is_plausible(age_s);
    const auto [error_s, basis] = setup_.clock().bound(age_s, now());
    // The positions are stamped by the computer's clock. If only the receiver's clock is known to be right, the
    // detection's age may be wrong.
    const bool is_age_known = is_plausible && !(error_s < 0.5 && setup_.clock().computer_error_s(now()) > 0.5);
    const auto position = history_.at(read_at_s - (is_age_known ? age_s : transmission_s_));
    tag.lat = position.value_or(Position{}).lat_rad;
    tag.lon = position.value_or(Position{}).lon_rad;
    publish(imc::TBRTiming{tag.serial_no, tag.unix_timestamp, tag.millis, tag.trans_id, static_cast<float>(error_s),
                           to_boolean(error_s <= trust_limit_ms_ / 1000), to_boolean(position.has_value()), basis});
    publish(tag);
    if (!is_plausible) setup_.doubt_clock();
  }

  void report_health() {
    if (const auto trouble = line_.trouble()) return report_error("{}", *trouble);
    if (setup_.is_silent()) return report_error("the receiver on {} does not answer", line_.name());
    if (!setup_.has_answered()) return report_boot("waiting for the receiver on {}", line_.name());
    const ReceiverCommands& receiver = setup_.commands();
    const std::string listening =
        (receiver.listening() ? "listening at " + receiver.listening()->text() : "listening with unknown settings") +
        (receiver.unheard().empty() ? "" : ", so " + receiver.unheard());
    if (const auto& problem = receiver.problem())
      return report_fault("{}, though initialisation failed: {}", listening, *problem);
    const auto [error_s, basis] = setup_.clock().present_bound(now());
    if (error_s > trust_limit_ms_ / 1000) return report_fault("{}; its stamps are not trusted: {}", listening, basis);
    report_ok(fmt::format("{}; firmware {}, {}", listening,
                          receiver.firmware().empty() ? "unknown" : receiver.firmware(), basis));
  }

  kit::DeviceLine line_{
      this,
      {LineAddress::Kind::hydrophone, "/dev/ttyAMA0", 115200, [this] { setup_.follow_line(); },
       [this](std::string_view text) { hear(text); },
       [this] {
         if (!line_.is_open()) setup_.follow_line();
         report_health();
       },
       [this](const LineAddress& address, LineEvents events) { return open_line(address, std::move(events)); }}};
  std::shared_ptr<HeldLine> held_;
  devices::ThelmaDecoder decoder_{listener()};
  ReceiverSetup setup_{this, line_, decoder_, [this] { report_health(); }};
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
  RawLog raw_{this};
  devices::PositionHistory history_;
};
LUTRA_TASK(
    Hydrophone, "Sensors.ThelmaHydrophone, Sensors.TBR700RT",
    "A Thelma Biotel receiver: sets it up, keeps its clock, and publishes TBRFishTag with TBRTiming, and TBRSensor.");

}  // namespace
}  // namespace lutra
