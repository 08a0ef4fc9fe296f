#pragma once

#include <cstdint>
#include <string>

#include "devices/decoder.hpp"

/// @file The Thelma Biotel TBR700RT and TB Live receivers.

namespace lutra::devices {

/// Reads the sentences of each firmware into TBRFishTag, with no position yet, and TBRSensor. Two further fields, as
/// NTNU's replay files have, are passed over. An acknowledgement that landed inside a sentence is taken out of it.
class ThelmaDecoder final : public Decoder {
public:
  explicit ThelmaDecoder(Heard heard) : Decoder{std::move(heard), "$"} {}

private:
  void read(std::string_view sentence, double time_s) override;
  void tidy(std::string& line) override;
};

/// The command that sets the clock to a multiple of ten seconds: "(+)", the tens, and their Luhn digit.
std::string thelma_set_clock_command(std::int64_t unix_time_s);

/// @throws InputError for the commands that erase the receiver or leave it in its bootloader.
void check_thelma_command(const std::string& command);

}  // namespace lutra::devices
