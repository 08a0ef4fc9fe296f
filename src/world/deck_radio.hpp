#pragma once

#include "base/random.hpp"
#include "runtime/radio_port.hpp"

namespace lutra::world {

class Deck;

/// A deck's transceiver as a radio, with the settings that the nRF24's driver gives the chip.
std::unique_ptr<Radio> open_bare_radio(Deck& deck, std::uint16_t address, int channel, const Random& random,
                                       RadioEvents events);

/// The SPI port and the CE pin of its emulated chip.
std::unique_ptr<SpiDevice> open_radio_spi(Deck& deck);
std::unique_ptr<GpioLine> open_radio_enable(Deck& deck);

}  // namespace lutra::world
