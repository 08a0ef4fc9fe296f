#include "history/line_protocol.hpp"

#include <algorithm>
#include <bit>

#include <nlohmann/json.hpp>

#include "base/geodesy.hpp"
#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "storage/digest.hpp"
#include "study/tag.hpp"

namespace lutra::history {
namespace {

std::string escaped(std::string_view text, std::string_view special) {
  std::string out;
  for (const char letter : one_line(text)) {
    if (special.find(letter) != std::string_view::npos) out += '\\';
    out += letter;
  }
  return out;
}

// A backslash cannot be escaped in a name or a tag, and would swallow what follows it.
std::string tag_text(std::string text) {
  std::ranges::replace(text, '\\', '/');
  return escaped(text.substr(0, 200), ", =");
}

// Bytes that are not UTF-8 become U+FFFD on the way.
std::string valid_text(const imc::Json& text) { return imc::Json::parse(imc::to_line(text)).get<std::string>(); }

double number_in(const imc::Json& fields, const char* name) {
  return fields.contains(name) && fields[name].is_number() ? fields[name].get<double>() : NAN;
}

std::string degrees_of(const imc::MessageType& type, const imc::Json& fields) {
  Position place{number_in(fields, "lat"), number_in(fields, "lon")};
  if (type.name == "StateReport")
    place = Position::from_degrees(number_in(fields, "latitude"), number_in(fields, "longitude"));
  // Zero is how IMC says that there is no position.
  if (!place.is_valid() || place == Position{}) return {};
  const NorthEast offset_m{number_in(fields, "x"), number_in(fields, "y")};
  if ((type.name == "EstimatedState" || type.name == "SimulatedState") && offset_m.length() > 0 &&
      offset_m.length() < 1e7)
    place = displaced(place, offset_m);
  return fmt::format(",latdeg={:.8f},londeg={:.8f}", degrees(place.lat_rad), degrees(place.lon_rad));
}

std::string fish_tag_of(const imc::Frame& frame) {
  if (frame.id != imc::TBRFishTag::message_id) return {};
  return fmt::format(",tag=\"{}\"", study::tag_of(*imc::decode(frame).body.as<imc::TBRFishTag>()).name());
}

}  // namespace

std::string to_point(const imc::Frame& frame, const imc::Schema& schema) {
  constexpr double last_time_s = 9e9;
  const imc::MessageType* type = schema.find(frame.id);
  const imc::Header& header = frame.header;
  if (type == nullptr || !(header.time_s >= 0 && header.time_s < last_time_s)) return {};
  const imc::Json message = imc::to_json(frame, schema);
  const imc::Json& fields = message["fields"];
  std::string tags =
      fmt::format("{},src={},ent={}", tag_text(std::string{type->name}), header.source, header.source_entity);
  std::string values;
  for (const imc::Field& field : type->fields) {
    const auto value = fields.find(field.name);
    if (value == fields.end()) continue;
    std::string text;
    if (field.type == imc::FieldType::text) text = valid_text(*value);
    // All numbers are floats, as NTNU's are, or its tables would refuse them.
    if (value->is_number() && std::isfinite(value->get<double>()))
      text = field.type == imc::FieldType::f32 ? fmt::format("{}", value->get<float>())
                                               : fmt::format("{}", value->get<double>());
    if (text.empty()) continue;
    if (field.name == "id" || (type->name == "LinkState" && field.name == "peer")) {
      tags += fmt::format(",{}={}", field.name, tag_text(text));
      continue;
    }
    const std::string name = field.name == "time" ? "device_time" : tag_text(std::string{field.name});
    values += field.type == imc::FieldType::text ? fmt::format(",{}=\"{}\"", name, escaped(text, "\"\\"))
                                                 : fmt::format(",{}={}", name, text);
  }
  if (values.empty()) return {};
  // The database keeps one point for each series and time. So the digits under the millisecond come from the message.
  const Bytes digest =
      storage::sha256(as_bytes(fmt::format("{:x}{}", std::bit_cast<std::uint64_t>(header.time_s), values)));
  const std::int64_t nanoseconds =
      (std::int64_t{digest[0]} << 24 | digest[1] << 16 | digest[2] << 8 | digest[3]) % 1'000'000;
  const auto milliseconds = static_cast<std::int64_t>(std::floor(header.time_s * 1000 + 1e-3));
  return fmt::format("{} {}{}{} {}\n", tags, values.substr(1), fish_tag_of(frame), degrees_of(*type, fields),
                     milliseconds * 1'000'000 + nanoseconds);
}

std::string to_point(const imc::Message& message) {
  try {
    const Bytes packet = imc::encode(message);
    return to_point(imc::FrameScanner{packet}.next().value(), imc::Schema::built_in());
  } catch (const InputError&) {
    return {};  // It is too long for a packet.
  }
}

}  // namespace lutra::history
