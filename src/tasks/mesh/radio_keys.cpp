#include "radio_keys.hpp"

#include <utility>

#include "devices/nrf24.hpp"
#include "kit/general_keys.hpp"
#include "runtime/claim.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

// The chip's interrupt pin is not wired, so it is polled every 3 ms. It holds three frames, which take 4 ms to arrive.
class Nrf24Radio final : public Radio {
public:
  Nrf24Radio(Task& task, std::unique_ptr<SpiDevice> spi, std::unique_ptr<GpioLine> enable,
             const devices::Nrf24::Settings& settings, RadioEvents events)
      : task_{task},
        spi_{std::move(spi)},
        enable_{std::move(enable)},
        events_{std::move(events)},
        chip_{{[this](ByteView out) { return spi_->transfer(out); }, [this](bool is_high) { enable_->set(is_high); }},
              settings} {
    chip_.configure();
    task.every(1s, [this] { chip_.check(); });
    timer_ = task.after(devices::Nrf24::power_up_time, [this] {
      is_ready_ = true;
      chip_.listen();
      poll();
    });
  }

  ~Nrf24Radio() override {
    storage::attempt([&] { chip_.power_down(); });
  }

  void send(std::uint16_t to, ByteView frame) override {
    if (!is_ready_) return events_.sent.answer(false, 0);
    // The delay between tries is random, so that two radios that have collided do not try again together.
    chip_.send(to, frame, static_cast<int>(task_.random().uniform(1, 8)));
    sent_at_ = task_.now();
    task_.cancel(timer_);
    timer_ = task_.after(1500us, [this] { poll(); });
  }

private:
  void poll() {
    devices::Nrf24::Events news = chip_.poll();
    for (Bytes& frame : news.frames) events_.received.offer(std::move(frame));
    if (news.outcome) events_.sent.answer(news.outcome->is_acknowledged, news.outcome->tries);
    if (chip_.is_sending() && task_.now() - sent_at_ > 200ms) throw Error{"the nRF24L01+ does not send; check CE"};
    timer_ = task_.after(chip_.is_sending() ? 500us : 3ms, [this] { poll(); });
  }

  Task& task_;
  std::unique_ptr<SpiDevice> spi_;
  std::unique_ptr<GpioLine> enable_;
  RadioEvents events_;
  devices::Nrf24 chip_;
  bool is_ready_ = false;
  Instant sent_at_;
  TimerId timer_{};
};

}  // namespace

RadioKeys::RadioKeys(Task* task)
    : task_{*task},
      kind_{task,
            "Radio",
            {.initial = "nRF24",
             .about = "In a simulation nRF24 is the driver before an emulated chip, and Simulated the bare medium",
             .choices = "nRF24, UDP, Simulated",
             .change = Change::never}},
      spi_device_{task, "SPI Device", {.initial = "/dev/spidev0.1", .about = "Of the nRF24", .change = Change::never}},
      gpio_chip_{task, "GPIO Chip", {.initial = "gpiochip0", .about = "That has its CE pin", .change = Change::never}},
      enable_pin_{task, "CE Pin", {.initial = 22, .about = "Its GPIO number", .min = 0, .change = Change::never}},
      channel_{
          task, "Channel", {.initial = 76, .about = "MHz above 2,400", .min = 0, .max = 125, .change = Change::never}},
      power_dbm_{
          task,
          "Power",
          {.unit = "dBm", .about = "Of the nRF24, in steps of 6", .min = -18, .max = 0, .change = Change::never}},
      port_{task, "Port", {.initial = 6011, .about = "For UDP", .min = 1, .max = 65535, .change = Change::never}},
      interfaces_{task,
                  "Interfaces",
                  {.about = "Those of the IP radios, for UDP", .change = Change::never, .per_profile = true}},
      addresses_{task,
                 "Addresses",
                 {.about = "ADDRESS:PORT of the nodes that may be in reach, where broadcast does not work",
                  .change = Change::never,
                  .check = kit::check_endpoints}} {
  if (*kind_ == "UDP") claim(*task, resource::udp_port(port_, interfaces_), port_);
  if (*kind_ != "nRF24") return;
  claim(*task, resource::spi_device(spi_device_), spi_device_);
  claim(*task, resource::gpio_lines(gpio_chip_, {enable_pin_}), enable_pin_);
}

std::unique_ptr<Radio> RadioKeys::open(RadioEvents events) const {
  const imc::SystemId id = task_.vessel().id;
  if (*kind_ == "Simulated") return task_.port<SimulatedAir>().open_radio(id, channel_, std::move(events));
  if (*kind_ == "UDP") {
    if (interfaces_->empty()) throw Error{"name the radio's network interface under Interfaces"};
    return open_udp_radio(task_, {port_, 1, interfaces_}, addresses_, std::move(events));
  }
  constexpr int clock_hz = 4'000'000;
  auto spi = task_.port<Devices>().open_spi(spi_device_, clock_hz);
  auto enable = task_.port<Devices>().open_gpio(gpio_chip_, enable_pin_, true);
  return std::make_unique<Nrf24Radio>(task_, std::move(spi), std::move(enable),
                                      devices::Nrf24::Settings{id, channel_, power_dbm_}, std::move(events));
}

}  // namespace lutra
