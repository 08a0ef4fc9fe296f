#include "devices/thelma.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "devices/fields.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_sensor.hpp"

namespace lutra::devices {
namespace {

constexpr std::uint32_t any = 0xFFFFFFFF;

std::uint8_t byte_at(const Fields& fields, std::size_t index) {
  return static_cast<std::uint8_t>(fields.whole(index, 255));
}

// The sentence's counter, or 0 for firmware 1.0.2, which has none. It may be a flash address; only the low 16 bits are
// kept.
std::uint16_t counter_of(const Fields& fields, std::size_t index) {
  std::size_t size = fields.size();
  if (size >= index + 2 && fields.text(size - 1).find('.') != std::string_view::npos) {
    fields.number(size - 2, -90, 90);
    fields.number(size - 1, -180, 180);
    size -= 2;
  }
  if (size != index && size != index + 1) throw InputError{"it has {} fields, not {} or {}", size, index, index + 1};
  return size == index ? 0 : static_cast<std::uint16_t>(fields.whole(index, any));
}

// A protocol that the message has no number for is 0.
imc::TBRFishTag::TransProtocol protocol_of(std::string_view name) {
  if (name.size() < 3 || name.size() > 6 || std::isupper(static_cast<unsigned char>(name[0])) == 0 ||
      !std::ranges::all_of(name, [](unsigned char letter) { return std::isalnum(letter) != 0; })) {
    throw InputError{"field 3 is not a tag protocol"};
  }
  for (const imc::NamedValue& known : imc::TBRFishTag::message_type.field("trans_protocol")->values) {
    if (known.name == name) return static_cast<imc::TBRFishTag::TransProtocol>(known.value);
  }
  return {};
}

}  // namespace

void ThelmaDecoder::read(std::string_view sentence, double time_s) {
  const Fields fields{trim(sentence.substr(1))};
  if (fields.text(2) == "TBR Sensor" || fields.text(2) == "Live Sensor") {
    const std::uint16_t counter = counter_of(fields, 7);
    const float temperature_c = (static_cast<float>(fields.whole(3, 2000)) - 50) / 10;
    return heard_.reading(imc::TBRSensor{fields.whole(0, any), fields.whole(1, any), temperature_c, byte_at(fields, 4),
                                         byte_at(fields, 5), byte_at(fields, 6), counter},
                          time_s);
  }
  const std::uint16_t counter = counter_of(fields, 8);
  heard_.reading(
      imc::TBRFishTag{.serial_no = fields.whole(0, any),
                      .unix_timestamp = fields.whole(1, any),
                      .millis = static_cast<std::uint16_t>(fields.whole(2, 999)),
                      .trans_protocol = protocol_of(fields.text(3)),
                      .trans_id = fields.whole(4, any),
                      .trans_data = static_cast<std::uint16_t>(fields.text(5).empty() ? 0 : fields.whole(5, 0xFFFF)),
                      .snr = byte_at(fields, 6),
                      .trans_freq = byte_at(fields, 7),
                      .recv_mem_addr = counter},
      time_s);
}

void ThelmaDecoder::tidy(std::string& line) {
  for (const std::string_view reply : {"ack01\r", "ack02\r", "ack03\r"}) {
    if (line.ends_with(reply)) line.erase(line.size() - reply.size());
  }
}

std::string thelma_set_clock_command(std::int64_t unix_time_s) {
  const std::string tens = fmt::format("{:09}", unix_time_s / 10);
  int sum = 0;
  for (std::size_t i = 0; i < tens.size(); ++i) {
    const int digit = (tens[tens.size() - 1 - i] - '0') * (i % 2 == 0 ? 2 : 1);
    sum += digit > 9 ? digit - 9 : digit;
  }
  return fmt::format("(+){}{}", tens, 9 * sum % 10);
}

void check_thelma_command(const std::string& command) {
  for (const char* forbidden : {"fs!", "uf!"}) {
    if (to_lower(command).find(forbidden) != std::string::npos)
      throw InputError{"'{}' would erase the receiver or leave it in its bootloader", command};
  }
}

}  // namespace lutra::devices
