#include "world/deck.hpp"

#include <atomic>
#include <thread>
#include <utility>

#include "base/error.hpp"
#include "world/deck_radio.hpp"

namespace lutra::world {
namespace {

class EmulatedLine final : public Line {
public:
  EmulatedLine(Deck& deck, SerialDevice& device) : deck_{deck}, device_{device} {}
  ~EmulatedLine() override {
    deck_.visit([&] { device_.close(); });
  }

  void write(std::string_view text) override {
    deck_.visit([&] { device_.write(text); });
  }

private:
  Deck& deck_;
  SerialDevice& device_;
};

class EmulatedCanBus final : public CanBus {
public:
  explicit EmulatedCanBus(Deck& deck) : deck_{deck} {}
  ~EmulatedCanBus() override {
    deck_.visit([&] { deck_.torqeedo.listener = {}; });
  }

  Sent send(const CanFrame& frame) override {
    return deck_.query([&] { return deck_.torqeedo.write(frame); });
  }
  bool is_bus_off() override {
    return deck_.query([&] { return deck_.torqeedo.is_bus_off(); });
  }

  bool restart() override {
    deck_.visit([&] { deck_.torqeedo.restart_controller(); });
    return true;
  }

private:
  Deck& deck_;
};

class EmulatedGpioLine final : public GpioLine {
public:
  EmulatedGpioLine(Deck& deck, int pin, bool is_output) : deck_{deck}, pin_{pin} {
    is_output ? set(false) : static_cast<void>(get());
  }

  void set(bool is_high) override {
    deck_.visit([&] { board().set(pin_, is_high); });
  }
  bool get() override {
    return deck_.query([&] { return board().get(pin_); });
  }

private:
  StratoPi& board() const {
    if (!deck_.strato_pi.is_present) throw Error{"cannot use GPIO{}: it is not there", pin_};
    return deck_.strato_pi;
  }

  Deck& deck_;
  int pin_;
};

class EmulatedWatchdog final : public WatchdogDevice {
public:
  EmulatedWatchdog(Deck& deck, Duration timeout) : deck_{deck}, timeout_{timeout} { feed(); }

  void feed() override {
    deck_.visit([&] { deck_.kernel_watchdog.wind(timeout_); });
  }
  void disarm() override {
    deck_.visit([&] { deck_.kernel_watchdog.stop(); });
  }

private:
  Deck& deck_;
  Duration timeout_;
};

template <class Function, class... Args>
void call_if_set(const Function& function, Args... args) {
  if (function) function(args...);
}

}  // namespace

class Deck::Ports final : public Devices, public SystemControl, public SimulatedAir {
public:
  explicit Ports(Deck& deck) : deck_{deck} {}

  std::unique_ptr<Line> open_line(const LineAddress& address, LineEvents events) override {
    const std::array<SerialDevice*, 4> by_kind{&deck_.gnss, &deck_.hydrophone, &deck_.ais, &deck_.sounder};
    SerialDevice& device = *by_kind.at(static_cast<std::size_t>(address.kind));
    awake([&] { device.open(events, address); });
    return std::make_unique<EmulatedLine>(deck_, device);
  }

  std::unique_ptr<CanBus> open_can(const std::string& /*interface*/, int /*bit_rate*/,
                                   Callback<CanFrame> received) override {
    awake([&] { deck_.torqeedo.listener = std::move(received); });
    return std::make_unique<EmulatedCanBus>(deck_);
  }

  std::unique_ptr<GpioLine> open_gpio(const std::string& /*chip*/, int line, bool is_output) override {
    // The radio's CE is wired to whichever pin its driver opens next after the SPI port.
    if (auto opener = std::this_thread::get_id(); spi_opener_.compare_exchange_strong(opener, {}))
      return open_radio_enable(deck_);
    return std::make_unique<EmulatedGpioLine>(deck_, line, is_output);
  }

  std::unique_ptr<SpiDevice> open_spi(const std::string& /*path*/, int /*clock_hz*/) override {
    spi_opener_ = std::this_thread::get_id();
    return open_radio_spi(deck_);
  }

  std::unique_ptr<Radio> open_radio(std::uint16_t address, int channel, RadioEvents events) override {
    return open_bare_radio(deck_, address, channel, deck_.random_.fork("radio"), std::move(events));
  }

  std::unique_ptr<Opened> open_pps(const std::string& path, Callback<double> pulse,
                                   Callback<std::string> lost) override {
    awake([&] {
      if (deck_.pulse_fault_ == Fault::unplugged) throw Error{"cannot open {}: it is not there", path};
      deck_.pulse_listener_ = std::move(pulse);
      deck_.pulse_lost_ = std::move(lost);
    });
    return std::make_unique<Opened>();
  }

  std::unique_ptr<WatchdogDevice> open_watchdog(const std::string& /*path*/, int timeout_s) override {
    return std::make_unique<EmulatedWatchdog>(deck_, std::chrono::seconds{timeout_s});
  }

  void step_clock(double seconds) override { call_if_set(deck_.computer.step_clock, seconds); }
  void trim_clock(double rate_ppm) override { call_if_set(deck_.computer.trim_clock, rate_ppm); }

  void run(const Names& words) override {
    constexpr std::size_t max_commands = 16;
    deck_.visit([&] {
      if (deck_.commands.size() == max_commands) deck_.commands.erase(deck_.commands.begin());
      deck_.commands.push_back(join(words, " "));
    });
  }

  void power_off(const Names& words) override {
    run(words);
    deck_.visit([&] { deck_.scheduler_.after(1s, [&deck = deck_] { call_if_set(deck.computer.shut_down); }); });
  }

private:
  void awake(const std::function<void()>& action) {
    deck_.visit([&] {
      deck_.wake();
      action();
    });
  }

  Deck& deck_;
  std::atomic<std::thread::id> spi_opener_;
};

Deck::Deck(Scheduler& scheduler, std::shared_ptr<Boat> boat, const Random& random, Gate gate)
    : scheduler_{scheduler}, boat_{std::move(boat)}, random_{random}, gate_{std::move(gate)} {}

const Names& Deck::device_names() {
  static const Names names{"torqeedo", "gnss", "hydrophone", "ais", "sounder", "pps", "gpio", "nrf24"};
  return names;
}

void Deck::set_fault(const std::string& device, Fault fault) {
  const std::map<std::string, SerialDevice*> serial{
      {"gnss", &gnss}, {"hydrophone", &hydrophone}, {"ais", &ais}, {"sounder", &sounder}};
  if (serial.contains(device)) return serial.at(device)->set_fault(fault);
  if (device == "torqeedo") return torqeedo.set_fault(fault);
  if (device == "nrf24") {
    nrf24.is_present = fault == Fault::none;
    return nrf24.reset();
  }
  if (device == "gpio") {
    strato_pi.is_present = fault == Fault::none;
    return;
  }
  if (device != "pps") throw InputError{"there is no device '{}'{}", device, suggestion(device, device_names())};
  if (std::exchange(pulse_fault_, fault) != fault && fault == Fault::garbled) send_false_pulses();
  if (fault != Fault::unplugged) return;
  pulse_listener_ = {};
  std::exchange(pulse_lost_, {}).answer("the source of pulses has gone");
}

std::shared_ptr<Devices> Deck::devices() { return std::make_shared<Ports>(*this); }

std::shared_ptr<SystemControl> Deck::system_control() { return std::make_shared<Ports>(*this); }

std::shared_ptr<SimulatedAir> Deck::air() { return std::make_shared<Ports>(*this); }

void Deck::wake() {
  if (std::exchange(is_awake_, true)) return;
  gnss.start();
  hydrophone.start();
  ais.start();
  sounder.start();
  torqeedo.start();
  scheduler_.after(next_multiple(scheduler_, 1).second, [this] { pulse(); });
}

// One wire takes the receiver's pulse to both the hydrophone and the computer.
void Deck::pulse() {
  if ((pulse_fault_ == Fault::none || pulse_fault_ == Fault::garbled) && boat_->truth().conditions.has_gnss) {
    hydrophone.pulse();
    stamp_pulse();
  }
  scheduler_.after(next_multiple(scheduler_, 1).second, [this] { pulse(); });
}

// Noise on the pulse line, which reaches the computer but not the hydrophone.
void Deck::send_false_pulses() {
  if (pulse_fault_ != Fault::garbled) return;
  stamp_pulse();
  scheduler_.after(from_seconds(random_.uniform(0.01, 0.6)), [this] { send_false_pulses(); });
}

void Deck::stamp_pulse() {
  constexpr double longest_interrupt_delay_s = 8e-6;
  const double time_s = computer.wall_time_s ? computer.wall_time_s() : scheduler_.unix_time_s();
  pulse_listener_.offer(time_s + random_.uniform(0, longest_interrupt_delay_s));
}

void Deck::cycle_power() {
  ++power_cycles;
  call_if_set(computer.cycle_power);
}

}  // namespace lutra::world
