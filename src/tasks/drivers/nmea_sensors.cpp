#include <utility>

#include "devices/ais_decoder.hpp"
#include "devices/ais_filter.hpp"
#include "devices/gnss_decoder.hpp"
#include "devices/range_decoder.hpp"
#include "imc/msg/boat_track.hpp"
#include "imc/msg/dev_data_text.hpp"
#include "imc/msg/device_state.hpp"
#include "imc/msg/state_report.hpp"
#include "kit/device_line.hpp"
#include "kit/own_position.hpp"
#include "runtime/claim.hpp"

namespace lutra {
namespace {

using Kind = LineAddress::Kind;

// What the NMEA drivers share: a line, its initialisation, and a decoder that starts afresh with each connection.
class NmeaSensor : public Task {
public:
  void on_start() override {
    line_.start(from_seconds(timeout_s_), fixed_address());
    report_health();
  }

protected:
  NmeaSensor(Context& context, Kind kind, const std::string& path, int baud, double timeout_s,
             std::vector<int> other_bauds = {})
      : Task{context},
        line_{this,
              {kind,
               path,
               baud,
               [this] { begin(); },
               [this](std::string_view text) { hear(text); },
               [this] { report_health(); },
               {},
               std::move(other_bauds)}},
        timeout_s_{this,
                   "Input Timeout",
                   {.initial = timeout_s,
                    .unit = "s",
                    .about = "Longest time without a sound sentence; 0 means any",
                    .min = 0,
                    .change = Change::restart}} {}

  virtual std::unique_ptr<devices::Decoder> make_decoder(devices::Heard heard) = 0;
  virtual void use(imc::Any reading, double time_s) = 0;
  virtual std::optional<LineAddress> fixed_address() const { return std::nullopt; }
  virtual std::string greeting() const { return {}; }

  /// What is wrong with what the device says, though it does speak.
  virtual std::optional<std::string> complaint() const { return std::nullopt; }

  void report_health() {
    if (const auto trouble = line_.trouble()) return report_error("{}", *trouble);
    if (!line_.has_spoken()) return report_boot("listening on {}", line_.name());
    const auto problem = setup_problem_ ? setup_problem_ : complaint();
    if (problem) return report_fault("{}", *problem);
    if (line_.baud() == line_.configured_baud()) return report_ok();
    report_ok(fmt::format("found at {} baud, not at {}", line_.baud(), line_.configured_baud()));
  }

  /// Called for each sound sentence that comes after the initialisation strings have been sent.
  virtual void on_heard(kit::DeviceLine& /*line*/) {}

private:
  void begin() {
    devices::Heard heard = line_.judge([this](imc::Any reading, double time_s) { use(std::move(reading), time_s); });
    heard.sentence = [this](std::string_view sentence) {
      line_.note_valid_input();
      if (!dialogue_.is_running()) on_heard(line_);
      if (logs_sentences_) publish(imc::DevDataText{std::string{sentence}});
    };
    decoder_ = make_decoder(std::move(heard));
    line_.write(greeting());
    dialogue_.start(initialisation_.exchanges(2s), [this](const std::optional<std::string>& problem) {
      setup_problem_ = problem ? std::optional{"initialisation failed: " + *problem} : std::nullopt;
      report_health();
    });
  }

  void hear(std::string_view text) {
    dialogue_.hear(text);
    decoder_->hear(text, wall_time_s());
  }

  kit::DeviceLine line_;
  Parameter<double> timeout_s_;
  kit::InitialisationKeys initialisation_{this};
  Parameter<bool> logs_sentences_{this, "Log Sentences", {.about = "Also publishes each sentence as DevDataText"}};
  Dialogue dialogue_{this, [this](const std::string& text) { line_.write(text); }};
  std::unique_ptr<devices::Decoder> decoder_;
  std::optional<std::string> setup_problem_;
};

class Gps : public NmeaSensor {
public:
  explicit Gps(Context& context) : NmeaSensor{context, Kind::gnss, "/dev/ttyUSB0", 19200, 3, devices::compass_bauds()} {
    ignore_keys("Novatel SBAS", "to switch it on, send SBASCONTROL ENABLE AUTO as an Initialization String");
  }

private:
  // A slow line has no room for five fixes and headings a second, so a Hemisphere is asked for the configured rate.
  // Any other compass ignores that, and is found again where it was.
  void on_heard(kit::DeviceLine& line) override {
    constexpr int enough_baud = 19200;
    if (line.baud() >= std::min(enough_baud, line.configured_baud())) {
      has_asked_for_baud_ = false;
    } else if (!std::exchange(has_asked_for_baud_, true)) {
      log_info("the compass is at {} baud, and is asked for {}", line.baud(), line.configured_baud());
      line.write(fmt::format("$JBAUD,{}\r\n", line.configured_baud()));
      after(300ms, [&line] { line.reset_baud(); });
    }
  }

  std::unique_ptr<devices::Decoder> make_decoder(devices::Heard heard) override {
    has_fix_.reset();
    auto decoder = std::make_unique<devices::GnssDecoder>(std::move(heard), order_);
    gnss_ = decoder.get();
    return decoder;
  }

  void use(imc::Any reading, double time_s) override {
    if (const auto* fix = reading.as<imc::GpsFix>()) {
      has_fix_ = (fix->validity & imc::GpsFix::Validity::valid_pos) != 0;
      report_health();
      if (*has_fix_ && gnss_->has_seen_old_date() && !std::exchange(has_told_rollover_, true))
        log_warning("the compass gives a date before 2020, which is corrected as a rollover of the GPS week");
    }
    publish(std::move(reading), {.time_s = time_s});
  }

  std::optional<std::string> complaint() const override {
    return has_fix_ == false ? std::optional<std::string>{"no fix"} : std::nullopt;
  }

  Parameter<Names> order_{
      this,
      "Sentence Order",
      {.about = "The sentences to use, from any talker, in the order that they come; empty means all",
       .change = Change::restart}};
  const devices::GnssDecoder* gnss_ = nullptr;
  std::optional<bool> has_fix_;
  bool has_asked_for_baud_ = false;
  bool has_told_rollover_ = false;
};
LUTRA_TASK(Gps, "Sensors.GPS, Sensors.GPSOtter",
           "A GNSS compass: GGA, RMC, VTG, ZDA, GST, HDT, THS, HDM, ROT, PSAT,HPR and PASHR. It finds the baud rate if "
           "the keys' is wrong.");

class GpsThroughGpsd final : public Gps {
public:
  explicit GpsThroughGpsd(Context& context) : Gps{context} {
    ignore_keys("GPSD - Data Timeout", "gpsd is not polled; see Input Timeout");
    drop_claims(*this);
  }

private:
  std::optional<LineAddress> fixed_address() const override { return LineAddress{Kind::gnss, host_, 0, port_}; }
  std::string greeting() const override { return "?WATCH={\"enable\":true,\"nmea\":true};\n"; }

  Parameter<std::string> host_{
      this,
      "GPSD - Host",
      {.initial = "localhost", .about = "Where gpsd runs; the serial keys have no effect", .change = Change::never}};
  Parameter<int> port_{
      this, "GPSD - Port", {.initial = 2947, .about = "Its port", .min = 1, .max = 65535, .change = Change::never}};
};
LUTRA_TASK(GpsThroughGpsd, "Sensors.GPSDraw, Sensors.GPSD", "As Sensors.GPS, with the sentences passed on by gpsd.");

class Ais final : public NmeaSensor {
public:
  explicit Ais(Context& context) : NmeaSensor{context, Kind::ais, "/dev/ttyUSB1", 38400, 600} {
    const Listening from_boats{.from = From::anyone, .keep = Keep::latest};
    subscribe_batched<imc::StateReport>(
        [this](const imc::StateReport& boat, const imc::Message& message) {
          filter_.note_boat(message.header.source, Position::from_degrees(boat.latitude, boat.longitude), now());
        },
        from_boats);
    subscribe_batched<imc::BoatTrack>(
        [this](const imc::BoatTrack& boat, const imc::Message& message) {
          filter_.note_boat(message.header.source, Position::from_degrees(boat.lat * 1e-7, boat.lon * 1e-7), now());
        },
        from_boats);
  }

private:
  std::unique_ptr<devices::Decoder> make_decoder(devices::Heard heard) override {
    return std::make_unique<devices::AisDecoder>(std::move(heard), reads_own_);
  }

  void use(imc::Any reading, double time_s) override {
    imc::AisInfo ship = *reading.as<imc::AisInfo>();
    const auto own = position_.fresh();
    if (own) filter_.note_boat(vessel().id, *own, now());
    if (range_m_ > 0 && !filter_.passes(ship, range_m_, now())) return;
    const Position there = imc::position_of(ship);
    ship.dist =
        own && there.is_valid() ? static_cast<float>(distance_m(*own, there)) : std::numeric_limits<float>::quiet_NaN();
    publish(std::move(ship), {.time_s = time_s});
  }

  Parameter<bool> reads_own_{
      this, "Report Own Ship", {.about = "Also publishes the transponder's own reports", .change = Change::restart}};
  Parameter<double> range_m_{
      this,
      "Range",
      {.unit = "m",
       .about = "Publishes only ships this near a boat of the fleet, and the far ones seldom; 0 publishes all",
       .min = 0,
       .for_operators = true}};
  kit::OwnPosition position_{this};
  devices::AisFilter filter_;
};
LUTRA_TASK(Ais, "Sensors.AIS", "An AIS receiver or feed, as AisInfo.");

class RangeSensor final : public NmeaSensor {
public:
  explicit RangeSensor(Context& context) : NmeaSensor{context, Kind::range, "/dev/ttyUSB2", 4800, 5} {}

private:
  std::unique_ptr<devices::Decoder> make_decoder(devices::Heard heard) override {
    return std::make_unique<devices::RangeDecoder>(std::move(heard));
  }

  void use(imc::Any reading, double time_s) override {
    const auto metres = [this](std::size_t axis) { return static_cast<float>(position_m_->at(axis)); };
    const auto angle = [this](std::size_t axis) { return static_cast<float>(radians(orientation_deg_->at(axis))); };
    imc::Distance distance = *reading.as<imc::Distance>();
    distance.location = {imc::DeviceState{metres(0), metres(1), metres(2), angle(0), angle(1), angle(2)}};
    publish(std::move(distance), {.time_s = time_s});
  }

  Parameter<Numbers> position_m_{
      this,
      "Position",
      {.initial = {0, 0, 0}, .unit = "m", .about = "Of the transducer: ahead, to starboard and down", .size = 3}};
  Parameter<Numbers> orientation_deg_{
      this,
      "Orientation",
      {.initial = {0, -90, 0}, .unit = "°", .about = "Its roll, pitch and yaw; 0, 0, 0 looks ahead", .size = 3}};
};
LUTRA_TASK(RangeSensor, "Sensors.EchoSounder, Sensors.RangeSensor",
           "An echo sounder or range sensor that sends DBT or DPT, as Distance.");

}  // namespace
}  // namespace lutra
