#include <nlohmann/json.hpp>

#include "base/text_file.hpp"
#include "commands.hpp"
#include "devices/ais_decoder.hpp"
#include "devices/gnss_decoder.hpp"
#include "devices/range_decoder.hpp"
#include "devices/thelma.hpp"
#include "devices/torqeedo.hpp"
#include "imc/json.hpp"
#include "imc/reflection.hpp"
#include "kit/device_line.hpp"
#include "platform/linux_devices.hpp"
#include "platform/stop_signals.hpp"
#include "platform/threaded_executor.hpp"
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

// Listens to one device, and prints.
class Watcher {
public:
  explicit Watcher(const ProbeFlags& flags) : flags_{flags} {}
  ~Watcher() { events_.stop(); }

  int run() {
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
    }
    events_.stop();
    if (!problem_.empty() && understood_ + rejected_ == 0) throw InputError{"{}", problem_};

    const char* advice = understood_ > 0 ? ""
                         : rejected_ > 0 ? " Is it that kind of device, and the baud rate right?"
                                         : " Has it power, and is the cable in?";
    fmt::print(stderr, "{}{} understood, {} rejected.{}\n", problem_.empty() ? "" : problem_ + ". ", understood_,
               rejected_, advice);
    return understood_ > 0 ? exit_yes : exit_no;
  }

private:
  Callback<std::string> lost() {
    return events_.callback<std::string>([this](const std::string& why) {
      problem_ = why;
      is_over_ = true;
    });
  }

  void open_line() {
    devices::Heard heard{[this](const imc::Any& reading, double time_s) { show(reading, time_s); },
                         [this](std::string_view) { ++understood_; },
                         [this](std::string_view text, std::string_view why) {
                           reject(printable(text.substr(0, 100)), printable(why));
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
    const auto received = events_.callback<Bytes>(
        [this](const Bytes& bytes) { decoder_->hear(as_text(bytes), executor_.wall_time_s()); });
    opened_ = devices_.open_line(kit::parse_line_address(flags_.path, {}, baud), {{}, received, lost()});
  }

  // A recording may have been through an editor, or may be the line's own bytes with all their noise.
  void read_recording() {
    constexpr std::size_t max_bytes = std::size_t{1} << 30;
    const std::string raw = read_file(flags_.path, max_bytes);
    const bool is_marked =
        raw.starts_with("\xFF\xFE") || raw.starts_with("\xFE\xFF") || raw.starts_with("\xEF\xBB\xBF");
    decoder_->hear(is_marked ? decode_text(raw) : raw, 0);
    decoder_->finish(0);
  }

  void show(const imc::Any& reading, double time_s, const std::string& source = {}) {
    print(flags_.as_json ? imc::to_line(imc::to_json({{time_s}, reading})) : source + describe(reading));
  }

  void show_frame(const CanFrame& frame) {
    try {
      const auto report = devices::torqeedo::read_frame(frame);
      if (!report) return;
      ++understood_;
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
    ++understood_;
    print(flags_.as_json ? imc::to_line({{"time", stamp_s}})
                         : fmt::format("pulse at {}: {:+.0f} µs from this computer's second", format_iso_time(stamp_s),
                                       1e6 * std::remainder(stamp_s, 1.0)));
  }

  void print(const std::string& line) {
    if (std::puts(line.c_str()) < 0 || std::fflush(stdout) != 0) is_over_ = true;
  }

  void reject(std::string_view text, std::string_view why) {
    ++rejected_;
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
  std::uint64_t understood_ = 0;
  std::uint64_t rejected_ = 0;
};

}  // namespace

int probe(const ProbeFlags& flags) { return Watcher{flags}.run(); }

}  // namespace lutra::cli
