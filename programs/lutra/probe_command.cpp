#include <nlohmann/json.hpp>

#include "base/text_file.hpp"
#include "commands.hpp"
#include "devices/ais_decoder.hpp"
#include "devices/gnss_decoder.hpp"
#include "devices/range_decoder.hpp"
#include "devices/thelma.hpp"
#include "devices/thelma_listening.hpp"
#include "devices/torqeedo.hpp"
#include "imc/json.hpp"
#include "imc/msg/tbr_sensor.hpp"
#include "imc/reflection.hpp"
#include "kit/device_line.hpp"
#include "platform/linux_devices.hpp"
#include "platform/stop_signals.hpp"
#include "platform/threaded_executor.hpp"
#include "receiver_query.hpp"
#include "runtime/event_pump.hpp"

namespace lutra::cli {
namespace {

// The fields that say something, with angles in degrees.
std::string describe(const imc::Any& reading) {
  if (const auto* fix = reading.as<imc::GpsFix>();
      fix != nullptr && (fix->validity & imc::GpsFix::Validity::valid_pos) == 0)
    return "GpsFix: no fix";
  std::string text = reading.name();
  for (const imc::Field& field : reading.type()->fields) {
    const double number = imc::is_number(field.type) ? imc::number_in(reading, field) : 0;
    const bool is_angle = field.unit.starts_with("rad");
    std::string value = one_line(imc::text_in(reading, field.name).value_or(""));
    if (!field.values.empty()) {
      value = imc::value_name(reading, field.name);
    } else if (imc::is_number(field.type) && !std::isnan(number) && (number != 0 || field.name == "value")) {
      const std::string unit = is_angle                   ? "°" + std::string{field.unit.substr(3)}
                               : field.unit == "Bitfield" ? ""
                                                          : std::string{field.unit};
      value = fmt::format("{:.{}g}{}", is_angle ? degrees(number) : number, field.type == imc::FieldType::f32 ? 6 : 10,
                          unit);
    }
    if (!value.empty()) text += fmt::format(" {}={}", field.name, value);
  }
  return text;
}

// Counts sound sentences or frames, and keeps the names of their kinds.
struct KindCount {
  std::uint64_t count = 0;
  Names kinds;

  void add(std::string_view kind = {}) {
    constexpr std::size_t max_kinds = 24;
    constexpr std::size_t longest_kind = 8;
    ++count;
    kind = kind.substr(0, longest_kind);
    if (!kind.empty() && !contains(kinds, kind) && kinds.size() < max_kinds) kinds.emplace_back(kind);
  }

  std::string text(std::string_view what) const {
    return fmt::format("{} {}{}", count, what, kinds.empty() ? "" : " (" + join(kinds) + ")");
  }
};

// Listens to one device, and prints.
class Watcher {
public:
  explicit Watcher(const ProbeFlags& flags) : flags_{flags} {}
  ~Watcher() { events_.stop(); }

  int run() {
    if (flags_.asks && flags_.kind != "hydrophone") throw InputError{"--ask is only for a hydrophone"};
    if (flags_.kind == "torqeedo") {
      opened_ = devices_.open_can(flags_.path, 0,
                                  events_.callback<CanFrame>([this](const CanFrame& frame) { show_frame(frame); }));
    } else if (flags_.kind == "pps") {
      opened_ = devices_.open_pps(flags_.path,
                                  events_.callback<double>([this](double stamp_s) { show_pulse(stamp_s); }), lost());
    } else {
      open_line();
    }
    const Instant end = executor_.now() + from_seconds(flags_.seconds > 0 ? flags_.seconds : HUGE_VAL);
    while (opened_ && !is_over_ && executor_.now() < end && !signals_.wait_for(20ms)) {
      if (searches_ && !has_spoken_ && executor_.now() > opened_at_ + 2s) connect(search_.next());
    }
    events_.stop();
    if (!problem_.empty() && used_.count + recognised_.count + rejected_ == 0 && !knows_receiver_)
      throw InputError{"{}", problem_};
    fmt::print(stderr, "{}{}, {}, {} rejected.{}\n", problem_.empty() ? "" : problem_ + ". ", used_.text("used"),
               recognised_.text("only recognised"), rejected_, advice());
    return used_.count > 0 || knows_receiver_ ? exit_yes : exit_no;
  }

private:
  devices::GnssDecoder* gnss() const { return dynamic_cast<devices::GnssDecoder*>(decoder_.get()); }

  std::string advice() const {
    if (knows_receiver_) return {};
    if (used_.count == 0) {
      return recognised_.count > 0 ? " Is it that kind of device, and set to send the right sentences?"
             : rejected_ > 0       ? " Is it that kind of device, and the baud rate right?"
                                   : " Has it power, and is the cable in?";
    }
    std::string text;
    if (gnss() != nullptr && !has_heading_)
      text += " It gives no heading, which takes a valid HDT, THS, PSAT,HPR or PASHR.";
    if (gnss() != nullptr && gnss()->has_seen_old_date()) {
      text += gnss()->keeps_old_dates ? " Its dates are before 2020, which a boat would correct as a week rollover."
                                      : " Its dates are before 2020, and are corrected as a week rollover.";
    }
    if (channel_khz_ > 0) text += fmt::format(" It reports from {} kHz.", channel_khz_);
    if (flags_.kind == "hydrophone" && opened_ && !flags_.asks)
      text += " With --ask it tells its frequencies and protocols.";
    return text;
  }

  void count(std::string_view sentence) {
    if (!has_spoken_.exchange(true) && searches_) {
      rejected_ = 0;
      fmt::print(stderr, "The compass is at {} baud.\n", baud_.load());
    }
    if (flags_.kind == "hydrophone") return used_.add();
    (decoder_->uses(sentence) ? used_ : recognised_).add(devices::Fields::of_nmea(sentence).kind());
  }

  // A hydrophone's replies to commands are no sentences, and no noise either.
  bool is_reply(std::string_view text) const {
    const auto begins = [&](std::string_view start) { return text.starts_with(start); };
    return flags_.kind == "hydrophone" &&
           std::ranges::any_of(split("LIVECM TBRC FV= FC= LM= LI= UT= SN= EX!", " "), begins);
  }

  void show_receiver(std::string_view replies) {
    const auto listening = devices::find_listening(replies);
    if (!listening) return;
    knows_receiver_ = true;
    const std::string firmware = devices::find_firmware(replies);
    print(flags_.as_json ? imc::to_line({{"firmware", firmware},
                                         {"frequencies_khz", listening->frequencies_khz()},
                                         {"protocols", listening->protocols()}})
                         : fmt::format("listening at {}; firmware {}", listening->text(),
                                       firmware.empty() ? "unknown" : firmware));
  }

  Callback<std::string> lost() {
    return events_.callback<std::string>([this](const std::string& why) {
      problem_ = why;
      is_over_ = true;
    });
  }

  void open_line() {
    devices::Heard heard{[this](const imc::Any& reading, double time_s) { show(reading, time_s); },
                         [this](std::string_view sentence) { count(sentence); },
                         [this](std::string_view text, std::string_view why) {
                           if (!is_reply(text)) reject(printable(text.substr(0, 100)), printable(why));
                         }};
    const auto choose = [&]<class Decoder>(std::type_identity<Decoder>, int usual_baud) {
      decoder_ = std::make_unique<Decoder>(heard);
      return flags_.baud > 0 ? flags_.baud : usual_baud;
    };
    const int baud = flags_.kind == "gnss"    ? choose(std::type_identity<devices::GnssDecoder>{}, 19200)
                     : flags_.kind == "ais"   ? choose(std::type_identity<devices::AisDecoder>{}, 38400)
                     : flags_.kind == "range" ? choose(std::type_identity<devices::RangeDecoder>{}, 4800)
                                              : choose(std::type_identity<devices::ThelmaDecoder>{}, 115200);
    std::error_code ignored;
    if (std::filesystem::is_regular_file(flags_.path, ignored)) return read_recording();
    address_ = kit::parse_line_address(flags_.path, {}, baud);
    // A rate in a uart:// address is as firm as one in the flag.
    searches_ = gnss() != nullptr && flags_.baud == 0 && address_.path == flags_.path;
    search_ = {baud, devices::compass_bauds()};
    Line& line = connect(address_.baud);
    if (!flags_.asks) return;
    // The line opens on another thread.
    if (signals_.wait_for(300ms)) is_over_ = true;
    if (is_over_) return;
    query_.ask(line);
    show_receiver(query_.replies());
    if (!knows_receiver_) fmt::print(stderr, "The receiver does not tell its settings.\n");
  }

  Line& connect(int baud) {
    opened_.reset();
    baud_ = address_.baud = baud;
    opened_at_ = executor_.now();
    const auto received = events_.callback<Bytes>([this](const Bytes& bytes) {
      if (flags_.asks) query_.hear(as_text(bytes));
      decoder_->hear(as_text(bytes), executor_.wall_time_s());
    });
    std::unique_ptr<Line> line = devices_.open_line(address_, {{}, received, lost()});
    Line& opened = *line;
    opened_ = std::move(line);
    return opened;
  }

  // A recording may have been through an editor, or may be the line's own bytes with all their noise.
  void read_recording() {
    constexpr std::size_t max_bytes = std::size_t{1} << 30;
    const std::string raw = read_file(flags_.path, max_bytes);
    const bool is_marked =
        raw.starts_with("\xFF\xFE") || raw.starts_with("\xFE\xFF") || raw.starts_with("\xEF\xBB\xBF");
    const std::string text = is_marked ? decode_text(raw) : raw;
    if (devices::GnssDecoder* compass = gnss()) compass->keeps_old_dates = true;
    if (flags_.kind == "hydrophone") show_receiver(text);
    decoder_->hear(text, 0);
    decoder_->finish(0);
  }

  void show(const imc::Any& reading, double time_s, const std::string& source = {}) {
    has_heading_ = has_heading_ || reading.as<imc::EulerAngles>() != nullptr;
    if (const auto* sensor = reading.as<imc::TBRSensor>()) channel_khz_ = sensor->recv_listen_freq;
    print(flags_.as_json ? imc::to_line(imc::to_json({{time_s}, reading})) : source + describe(reading));
  }

  void show_frame(const CanFrame& frame) {
    try {
      const auto report = devices::torqeedo::read_frame(frame);
      if (!report) return;
      used_.add();
      constexpr std::array parts{"board", "motor", "supply of motor", "battery", "rail"};
      const std::string source =
          fmt::format("{} {}: ", parts.at(static_cast<std::size_t>(report->part)), report->index);
      for (const imc::Any& reading : report->readings) show(reading, executor_.wall_time_s(), source);
      if (flags_.as_json) return;
      if (!report->text.empty()) print(source + report->text);
      if (report->output_bits) print(fmt::format("{}outputs {:08b}", source, *report->output_bits));
      if (report->errors && !report->errors->empty()) print(source + devices::torqeedo::describe(*report->errors));
      if (report->uptime_s) print(fmt::format("{}up for {} s", source, *report->uptime_s));
    } catch (const InputError& error) {
      reject(fmt::format("{:08X}", frame.id), error.what());
    }
  }

  void show_pulse(double stamp_s) {
    used_.add();
    print(flags_.as_json ? imc::to_line({{"time", stamp_s}})
                         : fmt::format("pulse at {}: {:+.0f} µs from this computer's second", format_iso_time(stamp_s),
                                       1e6 * std::remainder(stamp_s, 1.0)));
  }

  void print(const std::string& line) {
    if (std::puts(line.c_str()) < 0 || std::fflush(stdout) != 0) is_over_ = true;
  }

  void reject(std::string_view text, std::string_view why) {
    ++rejected_;
    // At a wrong rate, all is noise.
    if (searches_ && !has_spoken_) return;
    fmt::print(stderr, "rejected '{}': {}\n", text, why);
  }

  const ProbeFlags& flags_;
  platform::StopSignals signals_;
  platform::ThreadedExecutor executor_;
  platform::LinuxDevices devices_;
  EventPump events_{executor_};
  std::unique_ptr<devices::Decoder> decoder_;
  std::unique_ptr<Opened> opened_;
  std::atomic<bool> is_over_ = false;
  std::string problem_;
  KindCount used_;
  KindCount recognised_;
  std::uint64_t rejected_ = 0;

  LineAddress address_;
  devices::BaudSearch search_;
  Instant opened_at_;
  bool searches_ = false;
  std::atomic<int> baud_ = 0;
  std::atomic<bool> has_spoken_ = false;
  bool has_heading_ = false;

  ReceiverQuery query_;
  bool knows_receiver_ = false;
  int channel_khz_ = 0;
};

}  // namespace

int probe(const ProbeFlags& flags) { return Watcher{flags}.run(); }

}  // namespace lutra::cli
