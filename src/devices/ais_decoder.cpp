#include "devices/ais_decoder.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/units.hpp"
#include "devices/fields.hpp"

namespace lutra::devices {
namespace {

constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
constexpr std::uint8_t undefined_status = 15;

// A payload's bits, as ITU-R M.1371 counts them.
class Bits {
public:
  Bits(std::string_view armoured, std::uint32_t fill_bits) {
    for (const char letter : armoured) {
      if (letter < '0' || letter > 'w' || (letter > 'W' && letter < '`'))
        throw InputError{"its payload holds a character that AIS does not use"};
      const int six = letter - (letter > 'W' ? 56 : 48);
      for (int bit = 5; bit >= 0; --bit) bits_.push_back((six >> bit & 1) != 0);
    }
    bits_.resize(bits_.size() - std::min<std::size_t>(fill_bits, bits_.size()));
  }

  std::int64_t number(std::size_t first, std::size_t count) const {
    if (first + count > bits_.size()) throw InputError{"its payload is too short for its type"};
    std::int64_t value = 0;
    for (std::size_t i = first; i < first + count; ++i) value = 2 * value + (bits_[i] ? 1 : 0);
    return value;
  }

  std::int64_t signed_number(std::size_t first, std::size_t count) const {
    return number(first, count) - (number(first, 1) << count);
  }

  // Up to the padding, or the payload's end.
  std::string text(std::size_t first, std::size_t letters) const {
    std::string result;
    for (; letters > 0 && first + 6 <= bits_.size() && number(first, 6) != 0; --letters, first += 6) {
      const auto six = static_cast<char>(number(first, 6));
      result += static_cast<char>(six < 32 ? six + 64 : six);
    }
    return result;
  }

private:
  std::vector<bool> bits_;
};

// False if the sender does not know where it is.
bool read_position(imc::AisInfo& info, const Bits& bits, std::size_t first, std::size_t lon_bits = 28,
                   double per_degree = 600000) {
  const double lon_deg = static_cast<double>(bits.signed_number(first, lon_bits)) / per_degree;
  const double lat_deg = static_cast<double>(bits.signed_number(first + lon_bits, lon_bits - 1)) / per_degree;
  info.lat = radians(lat_deg);
  info.lon = radians(lon_deg);
  return std::abs(lat_deg) <= 90 && std::abs(lon_deg) <= 180;
}

float measure(std::int64_t count, std::int64_t not_available, float unit) {
  return count >= not_available ? unknown : static_cast<float>(count) * unit;
}

bool read_motion(imc::AisInfo& info, const Bits& bits, std::size_t first, float knots_per_count = 0.1F) {
  info.speed = measure(bits.number(first, 10), 1023, knots_per_count);
  info.course = measure(bits.number(first + 66, 12), 3600, 0.1F);
  return read_position(info, bits, first + 11);
}

void read_size(imc::AisInfo& info, const Bits& bits, std::size_t first) {
  info.a = static_cast<float>(bits.number(first, 9));
  info.b = static_cast<float>(bits.number(first + 9, 9));
  info.c = static_cast<float>(bits.number(first + 18, 6));
  info.d = static_cast<float>(bits.number(first + 24, 6));
}

std::uint8_t byte_at(const Bits& bits, std::size_t first, std::size_t count = 8) {
  return static_cast<std::uint8_t>(bits.number(first, count));
}

void read_class_b_statics(imc::AisInfo& info, const Bits& bits) {
  if (bits.number(38, 2) == 0) {
    info.name = bits.text(40, 20);
    return;
  }
  info.type_and_cargo = byte_at(bits, 40);
  info.callsign = bits.text(90, 7);
  // A ship's boat gives its mother ship's number in place of a size.
  if (!info.mmsi.starts_with("98")) read_size(info, bits, 132);
}

// False if the report says nothing that AisInfo holds.
bool read_report(imc::AisInfo& info, const Bits& bits, std::int64_t type) {
  switch (type) {
    case 1:
    case 2:
    case 3: info.nav_status = byte_at(bits, 38, 4); return read_motion(info, bits, 50);
    case 4:
    case 11: return read_position(info, bits, 79);
    case 5:
      info.callsign = bits.text(70, 7);
      info.name = bits.text(112, 20);
      info.type_and_cargo = byte_at(bits, 232);
      read_size(info, bits, 240);
      info.draught = static_cast<float>(bits.number(294, 8)) / 10;
      return true;
    case 9: return read_motion(info, bits, 50, 1);
    case 18: return read_motion(info, bits, 46);
    case 19:
      info.name = bits.text(143, 20);
      info.type_and_cargo = byte_at(bits, 263);
      read_size(info, bits, 271);
      return read_motion(info, bits, 46);
    case 21:
      info.name = bits.text(43, 20);
      if (info.name.size() == 20) info.name += bits.text(272, 14);
      read_size(info, bits, 219);
      return read_position(info, bits, 164);
    case 24: read_class_b_statics(info, bits); return true;
    case 27:
      info.nav_status = byte_at(bits, 40, 4);
      info.speed = measure(bits.number(79, 6), 63, 1);
      info.course = measure(bits.number(85, 9), 360, 1);
      return read_position(info, bits, 44, 18, 600);
    default: return false;
  }
}

}  // namespace

bool AisDecoder::uses(std::string_view sentence) const { return reads(Fields::of_nmea(sentence).kind()); }

void AisDecoder::read(std::string_view sentence, double time_s) {
  const Fields fields = Fields::of_nmea(sentence);
  if (!reads(fields.kind())) return;
  fields.require(7);
  const std::uint32_t parts = fields.whole(1, 9);
  const std::uint32_t part = fields.whole(2, parts);
  const std::uint32_t fill_bits = fields.whole(6, 5);
  if (parts == 1) return read_payload(fields.text(5), fill_bits, time_s);

  constexpr std::size_t max_unfinished = 32;
  constexpr double longest_wait_s = 10;
  const std::string key = fmt::format("{} {} {} {}", fields.text(0), parts, fields.text(3), fields.text(4));
  unfinished_.remove_if([&](const Unfinished& old) {
    return (old.key == key && old.next_part != part) || std::abs(time_s - old.time_s) > longest_wait_s;
  });
  if (part == 1) {
    if (unfinished_.size() == max_unfinished) unfinished_.pop_front();
    unfinished_.push_back({key, 1, "", time_s});
  }
  const auto message = std::ranges::find(unfinished_, key, &Unfinished::key);
  if (message == unfinished_.end()) throw InputError{"the part before it is missing"};
  message->payload += fields.text(5);
  if (message->next_part++ < parts) return;
  const Unfinished whole = std::move(*message);
  unfinished_.erase(message);
  read_payload(whole.payload, fill_bits, whole.time_s);
}

void AisDecoder::read_payload(std::string_view payload, std::uint32_t fill_bits, double time_s) {
  const Bits bits{payload, fill_bits};
  const std::int64_t type = bits.number(0, 6);
  const std::int64_t mmsi = bits.number(8, 30);
  imc::AisInfo info{.mmsi = fmt::format("{:09}", mmsi),
                    .nav_status = undefined_status,
                    .lat = unknown,
                    .lon = unknown,
                    .course = unknown,
                    .speed = unknown,
                    .dist = unknown};
  if (known_.contains(mmsi)) info = known_.at(mmsi).info;
  if (!read_report(info, bits, type)) return;
  info.msg_type = std::to_string(type);
  info.name = std::string{trim(info.name)};
  info.callsign = std::string{trim(info.callsign)};

  constexpr std::size_t max_known = 2048;
  known_[mmsi] = {info, ++report_count_};
  if (known_.size() > max_known)
    known_.erase(std::ranges::min_element(known_, {}, [](const auto& entry) { return entry.second.heard_as; }));
  heard_.reading(std::move(info), time_s);
}

}  // namespace lutra::devices
