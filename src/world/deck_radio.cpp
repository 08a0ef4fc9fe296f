#include "world/deck_radio.hpp"

#include <utility>

#include "world/deck.hpp"

namespace lutra::world {
namespace {

class BareRadio final : public Radio {
public:
  BareRadio(Deck& deck, std::uint16_t address, int channel, const Random& random, RadioEvents events)
      : deck_{deck}, random_{random}, events_{std::move(events)} {
    deck.visit([&] {
      deck.transceiver.tuning = {channel};
      deck.transceiver.on_received = [this](int /*pipe*/, const Bytes& frame) { return events_.received.offer(frame); };
      deck.transceiver.listen({{0, on_air(everyone), false}, {1, on_air(address), true}});
    });
  }

  ~BareRadio() override {
    deck_.visit([&] { deck_.nrf24.reset(); });
  }

  void send(std::uint16_t to, ByteView frame) override {
    deck_.visit([&] {
      deck_.transceiver.send({on_air(to), Bytes{frame.begin(), frame.end()}, to != everyone, true, 2,
                              250us * static_cast<int>(random_.uniform(2, 9)), [this](bool is_acknowledged, int tries) {
                                events_.sent.answer(is_acknowledged, tries);
                              }});
    });
  }

private:
  static std::uint64_t on_air(std::uint16_t address) { return 0xC69B0000U | address; }

  Deck& deck_;
  Random random_;
  RadioEvents events_;
};

class RadioSpi final : public SpiDevice {
public:
  explicit RadioSpi(Deck& deck) : deck_{deck} {
    deck_.visit([&] { deck_.nrf24.reset(); });
  }

  Bytes transfer(ByteView out) override {
    return deck_.query([&] { return deck_.nrf24.transfer(out); });
  }

private:
  Deck& deck_;
};

class RadioEnable final : public GpioLine {
public:
  explicit RadioEnable(Deck& deck) : deck_{deck} { set(false); }
  ~RadioEnable() override { set(false); }

  void set(bool is_high) override {
    is_high_ = is_high;
    deck_.visit([&] { deck_.nrf24.set_enable(is_high); });
  }
  bool get() override { return is_high_; }

private:
  Deck& deck_;
  bool is_high_ = false;
};

}  // namespace

std::unique_ptr<Radio> open_bare_radio(Deck& deck, std::uint16_t address, int channel, const Random& random,
                                       RadioEvents events) {
  return std::make_unique<BareRadio>(deck, address, channel, random, std::move(events));
}

std::unique_ptr<SpiDevice> open_radio_spi(Deck& deck) { return std::make_unique<RadioSpi>(deck); }

std::unique_ptr<GpioLine> open_radio_enable(Deck& deck) { return std::make_unique<RadioEnable>(deck); }

}  // namespace lutra::world
