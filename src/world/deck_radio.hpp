#pragma once

#include "base/random.hpp"
#include "runtime/radio_port.hpp"

namespace lutra::world {

class Deck;

/// Opens the deck's transceiver directly as a Radio, bypassing the emulated chip. It has the settings that the nRF24
/// driver would give the chip.
std::unique_ptr<Radio> open_bare_radio(Deck& deck, std::uint16_t address, int channel, const Random& random,
                                       RadioEvents events);

/// These two open the SPI port and the CE pin of the emulated nRF24 chip.
std::unique_ptr<SpiDevice> open_radio_spi(Deck& deck);
std::unique_ptr<GpioLine> open_radio_enable(Deck& deck);

}  // namespace lutra::world
